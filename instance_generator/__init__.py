"""Tuning instances: Uchoa et al. (2017) for the places and loads, Solomon (1987) for the times."""
