"""A run, its cost, the store, and the workers that compute what the store lacks."""
