"""Each file brings a store of one format up to the next. Runs and their keys never change."""
