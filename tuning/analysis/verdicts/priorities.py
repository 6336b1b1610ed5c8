"""Which neighbours get the next runs: those where a verdict is cheapest, parameters before values."""

import numpy as np
from scipy import special

from .judging import BETTER, FEWEST_RUNS, RANK_SHARE, SAME, WORSE, Verdicts, thorough
from .ranks import inert_parameters
from .runs import Design

# What a neighbour of a tuned configuration does, in standard deviations of a run, and how often.
_SIZES = np.array([-0.8, -0.3, 0, 0.15, 0.3, 0.5, 0.8, 1.2, 2])
_PRIOR = np.array([0.01, 0.04, 0.4, 0.13, 0.12, 0.1, 0.08, 0.06, 0.06])
# The log-odds of a clear loss differ by this between the model's worst neighbour and its best.
_TRUST, _CLEAR = 3.0, 0.8
# The further runs that are considered, and the statistic beyond which more makes no difference.
_MORE, _SURE = np.array([1, 2, 3, 5, 8, 12, 20, 32, 64, 128]), 6
# A statistic counts as a sign of a gain below this; above it, the rank test is the better guide.
_GAINING = -1.5
# Optimism, in standard errors, when predicting the runs to equivalence, and the attempts it takes.
_OPTIMISM, _TRIES = 0.5, 2
# A verdict is worth so many times less if its parameter has one, if it is on a value between ends
# that are open, and if it is on a value of an inert one.
_SETTLED, _INNER, _INERT = 6, 8, 20
# One value settles its parameter, so the price grows by this share with each better one.
_RIVAL = 0.5
# The price of confirming a verdict. A few runs cannot show a change that strikes on one instance.
_CONFIRMING = {BETTER: 30, SAME: 150, WORSE: 300}
# An attempt under way counts as this many, and none is surer than this to succeed.
_DOUBLING, _SUREST = 3, 0.99
# A few unlucky runs can hide a large change. So a value catches up, at about this price, once another has
# so many times its runs.
_CATCHING_UP, _BEHIND = 40, 3
# A value that is worse gets spare runs up to this number, which makes a box.
FULL_BOX = 10
# A neighbour's runs grow in one round by at most this factor of those so far.
_GROWTH = 1.5


def next_steps(
    design: Design, verdicts: Verdicts, expected: np.ndarray, width: int, coming: np.ndarray
) -> dict[int, int]:
    """About `width` further runs, by neighbour and the most useful first.

    Each neighbour has so many `coming`, whose costs are not known yet.
    """
    made, settled = verdicts.runs, design.any_value(verdicts.differs)
    price, step = _prices(verdicts, expected)
    # Another attempt is of use only if those under way fail.
    chance = np.clip(np.nan_to_num(step / price), 0, _SUREST)
    price = price / (1 - chance) ** (_DOUBLING * coming / np.maximum(1, step))
    waiting = ~design.extreme & design.any_value(design.extreme & (verdicts.needed > 0))
    price *= np.where(settled, _SETTLED, np.where(waiting, _INNER, 1))
    price *= np.where(inert_parameters(design, verdicts), _INERT, 1)
    behind = settled & (_BEHIND * np.maximum(made, FULL_BOX) < made.max())
    price = np.where(behind, np.minimum(price, _CATCHING_UP + made), price)
    price[verdicts.needed == 0] = np.inf
    rivals = (design.parameter[:, None] == design.parameter) & (price < price[:, None])
    price *= 1 + _RIVAL * rivals.sum(axis=1) * ~settled
    step = np.clip(step, 1 + made // 4, np.maximum(FEWEST_RUNS, _GROWTH * made)).astype(int)

    wanted = np.where(verdicts.verdict == WORSE, FULL_BOX, thorough(design))
    missing = (design.instances if design.deterministic else wanted) - made - coming
    # Runs that fail or end at their cap are dear, and show nothing new.
    confirming = (verdicts.needed == 0) & (missing > 0) & (verdicts.high < np.inf)
    for place in np.flatnonzero(confirming):
        price[place] = _CONFIRMING.get(verdicts.verdict[place], np.inf) * (
            1 + made[place] / FULL_BOX
        )
        step[place] = min(missing[place], made[place])

    order = np.argsort(price, kind="stable")[: np.count_nonzero(price < np.inf)]
    if 0 < (total := step[order].sum()) < width:
        widened = np.minimum(-(-step * width // total), np.maximum(step, made))
        step = np.where(confirming, missing, widened)
    before = np.cumsum(step[order]) - step[order]
    return {int(place): int(step[place]) for place in order[before < width]}


def _prices(verdicts: Verdicts, expected: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The runs that a verdict is expected to take, failed attempts included, and those of one attempt."""
    found, made = verdicts.estimates, verdicts.runs[:, None]
    t, rank_z = found.statistic, np.nan_to_num(found.rank_z)
    seen = np.select([t < _GAINING, t > 0], [t, np.maximum(t, rank_z)], rank_z)
    seen = np.clip(seen, -_SURE, _SURE)[:, None]
    promise = np.argsort(np.argsort(expected)) / len(expected) - 0.5 if expected.any() else expected
    prior = np.log(_PRIOR) + _TRUST * promise[:, None] * np.clip(_SIZES / _CLEAR, 0, 1)
    posterior = special.softmax(prior - (seen - _SIZES * np.sqrt(made)) ** 2 / 2, axis=1)

    more = np.maximum(1, made // 8) * _MORE
    bar = -special.ndtri(verdicts.level * RANK_SHARE) * np.sqrt(made + more)
    reached = (seen * np.sqrt(made))[..., None] + more[..., None] * _SIZES
    passes = special.ndtr((abs(reached) - bar[..., None]) / np.sqrt(more)[..., None])
    chance = (passes * posterior[:, None]).sum(axis=2) * (made + more >= FEWEST_RUNS)
    with np.errstate(divide="ignore"):
        prices = more / chance
    to_differ, attempt = prices.min(axis=1), more[np.arange(len(more)), prices.argmin(axis=1)]

    # Three ties make a neighbour inert, unless ties are common.
    tying = found.tied & (verdicts.runs < 2 * FEWEST_RUNS)
    to_same = np.where(
        tying, np.maximum(1, FEWEST_RUNS - verdicts.runs), verdicts.runs_to_be_same(_OPTIMISM)
    )
    same = _TRIES * (to_same + 1)
    sooner = found.tied | (same < to_differ)
    return np.where(sooner, same, to_differ), np.where(sooner, to_same, attempt)
