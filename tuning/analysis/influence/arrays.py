"""Turns the runs around one elite into the arrays that the statistics take."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...records.influence import SampledRuns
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


def compared(costs: Sequence[float] | np.ndarray, measure: str) -> np.ndarray:
    """The costs that are compared. Every front that scores 0 has the same uHV, however far off."""
    costs = np.asarray(costs, float)
    return np.where(np.isfinite(costs), np.minimum(costs, 0), costs) if measure == "uHV" else costs


def sampled_runs(sampled: SampledRuns, instances: Sequence[str], measure: str) -> Runs:
    """Those on `instances`, which give the instances their numbers."""
    number = pd.Index(instances).get_indexer(pd.Index(sampled.instance, dtype=object))
    member = pd.factorize(np.array(sampled.configuration, object))[0]
    return Runs(member, number, 0 * number, compared(sampled.cost, measure)).where(number >= 0)
