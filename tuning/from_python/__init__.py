"""A scenario that is given as Python's values, in place of irace's files."""
