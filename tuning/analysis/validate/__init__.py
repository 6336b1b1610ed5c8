"""`validate`: the default and the elites on runs that no race saw."""
