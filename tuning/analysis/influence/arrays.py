"""Turns the runs around one elite into the arrays that the statistics take."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...history.costs import compared
from ...history.table import History
from ..verdicts import Design, Runs
from .neighbours import Neighbour


def design_of(
    neighbours: Sequence[Neighbour],
    instances: int,
    deterministic: bool,
    measure: str,
    in_rounds: bool,
) -> Design:
    """Parameters are numbered in the order of their first neighbours."""
    return Design(
        parameter=pd.factorize(np.array([n.parameter for n in neighbours], object))[0],
        offset=np.array([n.offset for n in neighbours], float),
        instances=instances,
        deterministic=deterministic,
        relative=measure != "uHV",
        sequential=in_rounds,
        ceiling=0 if measure == "uHV" else np.inf,
    )


def sampled_runs(sampled: History, instances: Sequence[str], measure: str) -> Runs:
    """Those on `instances`, which give the instances their numbers."""
    number, costs = sampled.instance_numbers(instances), compared(sampled.cost, measure)
    return Runs(sampled.configuration_numbers, number, 0 * number, costs).where(number >= 0)
