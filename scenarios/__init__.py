"""The irace files of the built-in scenarios; `catalogue` derives each scenario from them."""
