"""Decides, in rounds, whether each neighbour of an elite is better, worse or the same.

`run_rounds` chooses the runs, `judge` gives the verdicts and `rank_parameters` the ranks.
docs/method.md states the model and the error rates.
"""

from .judging import BETTER, SAME, UNCLEAR, WORSE, Verdicts, judge
from .ranks import Ranks, rank_parameters
from .rounds import first_round
from .runs import ELITE, Design, Runs
from .sampling import run_rounds

__all__ = [
    "BETTER",
    "ELITE",
    "SAME",
    "UNCLEAR",
    "WORSE",
    "Design",
    "Ranks",
    "Runs",
    "Verdicts",
    "first_round",
    "judge",
    "rank_parameters",
    "run_rounds",
]
