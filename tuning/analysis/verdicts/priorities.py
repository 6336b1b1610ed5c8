"""Which neighbours get the next runs: those that look better, boxes, and the cheapest verdicts."""

import numpy as np
from scipy import special

from .judging import BETTER, FEWEST_RUNS, RANK_SHARE, SAME, UNCLEAR, WORSE, Verdicts, thorough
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
_SETTLED, _INNER, _INERT = 20, 8, 80
# One value settles its parameter, so the price grows by this share with each better one.
_RIVAL = 0.5
# The price of confirming a verdict. A few runs cannot show a change that strikes on one instance.
_CONFIRMING = {BETTER: 30, SAME: 150, WORSE: 300}
# An attempt under way counts as this many, and none is surer than this to succeed.
_DOUBLING, _SUREST = 3, 0.99
# A few unlucky runs can hide a large change. So a value catches up, at about this price, once another has
# so many times its runs.
_CATCHING_UP, _BEHIND = 200, 3
# A box takes so many runs. Spare ones bring each to the second number, at the price below.
BOX, FULL_BOX = 8, 10
_TOPPING_UP = 40
# The boxes of so many parameters that matter get up to this share of each round, whatever else is open.
# A parameter with more values than the last number would leave the others no runs.
_FIRST_PANELS, _BOX_SHARE, _MOST_BOXES = 3, 0.6, 6
# The price of any other box, by whether its parameter matters and then whether its value has been tried.
_BOX_PRICES = np.array([[500, 400], [300, 200]])
# Until every neighbour has its box, runs beyond one come to at most this share of all boxes.
BEYOND_BOXES = 0.25
# So many neighbours go first in a round, if they look better by so many standard errors.
_HOPEFUL, _HOPE = 2, 1.0
# A neighbour's runs grow in one round by at most this factor of those so far.
_GROWTH = 1.5


def next_steps(
    design: Design, verdicts: Verdicts, expected: np.ndarray, width: int, coming: np.ndarray
) -> dict[int, int]:
    """About `width` further runs, by neighbour and the most useful first.

    Each neighbour has so many `coming`, whose costs are not known yet.
    """
    price, step, most = _for_verdicts(design, verdicts, expected, coming)
    asked, box = verdicts.runs + coming, box_size(design)
    lost = np.minimum(verdicts.failures, box) * (not design.deterministic)
    owed = np.maximum(0, box + lost - asked) * ~verdicts.rejected
    of_box = _box_prices(design, verdicts, owed, width)
    spare = BEYOND_BOXES * box * len(asked) - np.maximum(0, asked - box).sum()
    if owed.sum() > width:
        # A further verdict on a parameter that has one is worth less than a box of one that matters.
        is_boxed = design.any_value(verdicts.differs) & (owed == 0)
        price = np.where(is_boxed, np.maximum(price, _BOX_PRICES[1, 0]), price)
        for place in np.argsort(price, kind="stable")[: np.count_nonzero(price < np.inf)]:
            step[place] = most[place] = min(step[place], owed[place] + max(0, int(spare)))
            spare -= max(0, step[place] - owed[place])
        price[step == 0] = np.inf
    elif spare <= 0:  # the last boxes, and then whatever keeps the round wide
        of_box[owed > 0] = 0
    # A box is filled at once, so that a small budget gives fewer boxes and no thin ones.
    is_decided = design.any_value(verdicts.differs) | (verdicts.verdict == SAME)
    is_filled = (of_box < price) | (is_decided & (owed > 0))
    price, step = np.minimum(price, of_box), np.where(is_filled, owed, step)
    most = np.maximum(most * ~is_filled, step)
    for place in _hopeful(verdicts, owed, coming):
        price[place], step[place] = -np.inf, min(owed[place], max(step[place], 2))

    order = np.argsort(price, kind="stable")[: np.count_nonzero(price < np.inf)]
    if 0 < (total := step[order].sum()) < width:
        step = np.minimum(-(-step * width // total), np.maximum(step, most))
    before = np.cumsum(step[order]) - step[order]
    return {int(place): int(step[place]) for place in order[before < width]}


def box_size(design: Design) -> int:
    """The runs that a box takes. Exact costs are not measured twice."""
    return min(BOX, design.instances) if design.deterministic else BOX


def _box_prices(design: Design, verdicts: Verdicts, owed: np.ndarray, width: int) -> np.ndarray:
    """Of filling each box. Parameters go by their effect, discounted by the boxes that they need."""
    matters, tried = design.any_value(verdicts.differs), verdicts.runs > 0
    sizes = np.where(verdicts.differs, np.nan_to_num(abs(verdicts.estimates.effect)), 0)
    largest = np.zeros(design.parameter.max() + 1)
    np.maximum.at(largest, design.parameter, sizes)
    boxes = np.bincount(design.parameter, tried)
    worth = largest / np.maximum(1, boxes) * (boxes <= _MOST_BOXES)
    turn = np.argsort(np.argsort(-worth, kind="stable"))[design.parameter]
    price = _BOX_PRICES[matters * 1, tried * 1] + turn / len(worth)
    first = np.argsort(price, kind="stable")
    first = first[(tried & (turn < _FIRST_PANELS) & (worth > 0)[design.parameter])[first]]
    price[first[np.cumsum(owed[first]) - owed[first] < _BOX_SHARE * width]] -= _BOX_PRICES[1, 1]
    # A parameter's surest verdict may rest on three instances, so it is put to the test on more.
    p_value = np.where(verdicts.differs, verdicts.p_value, np.inf)
    surest = np.full(len(largest), np.inf)
    np.minimum.at(surest, design.parameter, p_value)
    price[verdicts.differs & (p_value == surest[design.parameter])] = -1
    return np.where(owed > 0, price, np.inf)


def _hopeful(verdicts: Verdicts, owed: np.ndarray, coming: np.ndarray) -> np.ndarray:
    """The best-looking neighbours that have no box yet."""
    found, baseline = verdicts.estimates, verdicts.baseline
    noise = (baseline.noise / (1 if baseline.ratios else baseline.spread))[baseline.count > 0]
    # A single run has no error of its own, so it gets the elite's noise.
    error = np.where(np.isnan(found.error), np.median(noise) if len(noise) else 0, found.error)
    is_open = np.isin(verdicts.verdict, [UNCLEAR, BETTER]) & (owed > 0) & (coming == 0)
    places = np.flatnonzero(is_open & (found.effect < -_HOPE * error))
    return places[np.argsort(found.effect[places], kind="stable")[:_HOPEFUL]]


def _for_verdicts(
    design: Design, verdicts: Verdicts, expected: np.ndarray, coming: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The price in runs of each neighbour's verdict, its next step, and the most that it could use."""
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
    thin = (price < np.inf) & (made.min() >= BOX) & (made + coming < FULL_BOX)
    price = np.where(thin, np.minimum(price, _TOPPING_UP), price)
    return price, step, np.where(confirming, missing, made)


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
