"""A file for each figure, or for two that share their axes. Each returns a finished `Sheet`."""
