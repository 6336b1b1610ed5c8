"""Decides, in rounds, whether each neighbour of an elite is better, worse or the same.

`Rounds` chooses the runs, `judge` gives the verdicts and `rank_parameters` the ranks.
docs/method.md states the model and the error rates.
"""

from .judging import BETTER, FEWEST_RUNS, SAME, UNCLEAR, WORSE, Verdicts, judge, thorough
from .ranks import Ranks, rank_parameters
from .rounds import FIRST_INSTANCES, LEAST_NEWS, Round, Rounds, first_look
from .runs import ELITE, Design, Runs

__all__ = [
    "BETTER",
    "ELITE",
    "FEWEST_RUNS",
    "FIRST_INSTANCES",
    "LEAST_NEWS",
    "SAME",
    "UNCLEAR",
    "WORSE",
    "Design",
    "Ranks",
    "Round",
    "Rounds",
    "Runs",
    "Verdicts",
    "first_look",
    "judge",
    "rank_parameters",
    "thorough",
]
