"""Decides, in rounds, whether each neighbour of an elite is better, worse or the same.

`Rounds` chooses the runs, `judge` gives the verdicts and `rank_parameters` the ranks.
docs/method.md states the model and the error rates.
"""
