"""Says which parameters matter, ranks them by how far they move the cost, and how sure each rank is."""

import numpy as np
import pandas as pd

from .judging import FEWEST_RUNS, SAME, UNCLEAR, Verdicts
from .runs import Design

_DRAWS = 1000


def inert_parameters(design: Design, verdicts: Verdicts) -> np.ndarray:
    """By neighbour: no category of its parameter, or neither end of its range, changed any cost."""
    found, shown = verdicts.estimates, verdicts.verdict == SAME
    untied = (verdicts.runs > 0) & (~found.tied | (verdicts.failures > 0))
    return ~design.any_value(untied | (design.extreme & ~(found.inert & shown)))


def rank_parameters(design: Design, verdicts: Verdicts) -> pd.DataFrame:
    """By parameter number. Those that matter rank first and the idle ones last, and then by spread.

    A parameter is idle if it is inert or every value is the same. `matters` is None where that is open.
    A spread is the gap between a parameter's best and worst values, the elite's among them. It leaves
    out values that failed or have too few runs, and in a parameter that matters the unclear ones;
    it is NaN if none is left. The 95 % range of a rank comes from drawing the effects anew within
    their errors.
    """
    numbers, firsts = np.unique(design.parameter, return_index=True)
    matters, inert = design.any_value(verdicts.differs), inert_parameters(design, verdicts)
    idle = inert | ~design.any_value(verdicts.verdict != SAME)
    found, unclear = verdicts.estimates, verdicts.verdict == UNCLEAR
    known = np.isfinite(found.error) & ~(unclear & (matters | (verdicts.runs < FEWEST_RUNS)))
    effect, error = np.where(known, found.effect, 0), np.where(known, found.error, 0)
    draws = np.random.default_rng(0).standard_normal((_DRAWS, len(effect)))
    changes = verdicts.scale.change(np.vstack([effect, effect + error * draws]))
    by_parameter = [changes[:, design.parameter == number] for number in numbers]
    spreads = np.array(
        [c.max(axis=1, initial=0) - c.min(axis=1, initial=0) for c in by_parameter]
    ).T
    rank = 1 + np.argsort(np.lexsort([-spreads[0], idle[firsts], ~matters[firsts]]))
    above = (spreads[1:, None, :] > spreads[1:, :, None]).sum(axis=2)
    not_below = (spreads[1:, None, :] >= spreads[1:, :, None]).sum(axis=2)
    first = np.minimum(rank, 1 + np.quantile(above, 0.025, axis=0, method="lower"))
    last = np.maximum(rank, np.quantile(not_below, 0.975, axis=0, method="higher"))
    measured = design.any_value(known)[firsts]
    return pd.DataFrame(
        {
            "rank": rank,
            "spread": np.where(measured, spreads[0], np.nan),
            "matters": np.where(matters | idle, matters, np.array(None))[firsts],
            "rank_first": np.where(measured, first, 1),
            "rank_last": np.where(measured, last, len(numbers)),
            "no_effect": inert[firsts],
        }
    )
