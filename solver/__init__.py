"""The bi-objective VRPTW and its algorithms."""
