"""Chooses the runs of the next round, from the costs so far and nothing else.

No choice depends on the budget. A round lists its runs with the most useful first, and the caller cuts
it short where the budget ends. So a larger budget repeats the runs of a smaller one, and goes on.
"""

import math

import numpy as np

from .failures import ALWAYS
from .judging import BETTER, FEWEST_RUNS, SAME, UNCLEAR, Verdicts, thorough
from .runs import ELITE, Design, Runs

# The elite starts with whole passes over the instances, between these numbers of runs.
_ELITE_LEAST, _ELITE_MOST = 12, 24
# A round is this wide, or this share of the runs so far, if the open neighbours can use as many.
_WIDTH, _GROWTH = 32, 0.1
# A neighbour that needs more runs than this must not keep the verdicts from being confirmed.
_FAR = 40
# A change that seems to exceed the tolerance has this many times as much at stake.
_BEYOND = 2

Round = list[tuple[int, int]]


def first_round(design: Design) -> Round:
    """Pairs of member and instance: the elite's, then a few of each neighbour.

    The parameters take turns, farthest values first, so that a round cut short has thinner grids.
    """
    each = min(FEWEST_RUNS, design.instances) if design.deterministic else FEWEST_RUNS
    passes = 1 if design.deterministic else math.ceil(_ELITE_LEAST / design.instances)
    wanted = [(ELITE, min(_ELITE_MOST, passes * design.instances))]
    wanted += [(1 + neighbour, each) for neighbour in np.argsort(turns(design), kind="stable")]
    counts = np.zeros((design.members, design.instances), int)
    return _placed(wanted, counts, np.ones(design.instances), design)


def turns(design: Design) -> np.ndarray:
    """Each neighbour's place among its parameter's values, from 0, farthest from the others first."""
    turn = np.zeros(len(design.parameter), int)
    for parameter in np.unique(design.parameter):
        own = np.flatnonzero(design.parameter == parameter)
        offset = np.nan_to_num(design.offset[own])
        distance = abs(offset)
        for place in range(len(own)):
            pick = distance.argmax()
            turn[own[pick]] = place
            distance = np.minimum(distance, abs(offset - offset[pick]))
            distance[pick] = -1
    return turn


def next_round(runs: Runs, design: Design, verdicts: Verdicts) -> Round:
    """Pairs of member and instance, where the answer is still open. Empty if nothing is left to do."""
    counts = runs.counts(design.members, design.instances)
    failures = runs.where(verdicts.failed).counts(*counts.shape)
    if retries := _retries(counts, failures, design):
        return retries
    if (failures[ELITE] == counts[ELITE]).all():
        return []
    width = max(_WIDTH, int(_GROWTH * len(runs)))
    steps = _open_steps(design, verdicts, width)
    if sum(steps.values()) < width or min(verdicts.soonest[list(steps)]) > _FAR:
        confirming = _confirming_steps(design, verdicts)
        steps |= _first(confirming, max(width - sum(steps.values()), width // 2))
    if not steps:
        return []
    wanted = [(1 + neighbour, step) for neighbour, step in steps.items()]
    elite = _elite_runs(design, verdicts, steps) - counts[ELITE].sum()
    return _placed([(ELITE, elite), *wanted], counts, verdicts.noise, design)


def _retries(counts: np.ndarray, failures: np.ndarray, design: Design) -> Round:
    """More runs of the elite where it has only failed, to tell bad luck from a rule."""
    doubtful = (failures[ELITE] == counts[ELITE]) & (counts[ELITE] > 0) & (not design.deterministic)
    return [
        (ELITE, int(i)) for i in np.flatnonzero(doubtful) for _ in range(counts[ELITE, i], ALWAYS)
    ]


def _open_steps(design: Design, verdicts: Verdicts, width: int) -> dict[int, int]:
    """Further runs by neighbour: first for those nearest to a verdict, or with most at stake."""
    room = design.instances - verdicts.runs if design.deterministic else np.inf
    unclear = np.flatnonzero(verdicts.soonest > 0)
    stake = np.maximum(abs(verdicts.low), abs(np.where(verdicts.high < np.inf, verdicts.high, 0)))
    known = stake[unclear][stake[unclear] > 0].tolist() or [1.0]
    stake = np.nan_to_num(stake, nan=max(known)) + np.median(known)
    stake[abs(verdicts.change) > verdicts.tolerance] *= _BEYOND
    price = (verdicts.soonest + 2) / stake**2
    order = unclear[np.argsort(price[unclear], kind="stable")]
    most = np.maximum(2, verdicts.runs // 2)
    step = np.clip(verdicts.soonest, np.maximum(2, verdicts.runs // 4), most)
    if step[order].sum() < width:
        step = np.maximum(most, np.minimum(verdicts.runs, -(-width // max(1, len(order)))))
    return _first({int(n): int(np.minimum(step, room)[n]) for n in order}, width)


def _confirming_steps(design: Design, verdicts: Verdicts) -> dict[int, int]:
    """A few runs cannot show a change that strikes on one instance, so spare runs go to the others."""
    if design.deterministic:
        missing = (design.instances - verdicts.runs) * ~verdicts.rejected
    else:
        missing = thorough(design) - verdicts.runs
        missing *= np.isin(verdicts.verdict, [BETTER, SAME])
    order = np.lexsort([verdicts.runs, verdicts.verdict != SAME, verdicts.verdict != BETTER])
    return {int(n): int(missing[n]) for n in order if missing[n] > 0}


def _first(steps: dict[int, int], width: int) -> dict[int, int]:
    before = np.cumsum([0, *steps.values()])
    return {n: step for (n, step), used in zip(steps.items(), before, strict=False) if used < width}


def _elite_runs(design: Design, verdicts: Verdicts, steps: dict[int, int]) -> int:
    """The elite enters every difference, so it is best run the root of the others' summed squares."""
    after = verdicts.runs.copy()
    after[list(steps)] += list(steps.values())
    wanted = max(after.max(), math.hypot(*after[verdicts.verdict == UNCLEAR]))
    if design.deterministic:
        return int(after.max())
    passes = design.instances if design.instances <= wanted else 1
    return max(int(after.max()), passes * round(wanted / passes))


def _placed(
    wanted: list[tuple[int, int]], counts: np.ndarray, noise: np.ndarray, design: Design
) -> Round:
    """Give each run an instance. A member meets them all before it repeats one, noisy ones more often.

    A neighbour stays on instances that the elite has met, and prefers those that the other values of
    its parameter have not.
    """
    placed, used = [], counts.sum(axis=0)
    for member, number in wanted:
        group = 1 + np.flatnonzero(design.parameter == design.parameter[member - 1])
        for _ in range(number):
            own = counts[member]
            gain = np.where(own > 0, noise / np.maximum(1, own * (own + 1)), np.inf)
            if member == ELITE:
                instance = gain.argmax()
            else:
                gain[counts[ELITE] == 0] = -1
                instance = np.lexsort([used, counts[group].sum(axis=0), -gain])[0]
            counts[member, instance] += 1
            used[instance] += 1
            placed.append((int(member), int(instance)))
    return placed
