"""`tune`: irace's race, and its test phase."""
