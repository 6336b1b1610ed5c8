"""`study`: the whole protocol."""
