"""`influence`: what each one-parameter change of an elite does."""
