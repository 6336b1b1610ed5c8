"""Chooses the runs, a round at a time, from the costs so far and nothing else.

The values of a parameter work through one list of instances and seeds, the elite ahead, so they can be
compared run by run. Each parameter enters that list at another place. No choice depends on the budget:
a round is cut short where the budget ends. So a larger budget repeats the runs of a smaller one, and
goes on.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ...history.costs import instance_weights
from ..failures import ALWAYS
from .baseline import costs_multiply, spreads
from .judging import FEWEST_RUNS, judge
from .priorities import BEYOND_BOXES, BOX, next_steps
from .runs import ELITE, Design, Runs

# A round has this many runs of neighbours, or this share of all so far, if they can use as many.
_WIDTH, _GROWTH = 25, 0.1
# A round that looks ahead waits for at least so many costs.
LEAST_NEWS = 25
# The elite starts on so many instances, and with so many repeats, from which its noise is known.
FIRST_INSTANCES, _ELITE_REPEATS = 6, 16
# A screen shows most on the few instances where the elite's level is known best.
_SCREENING = 4
# Further runs spread over so many instances, or one for so many runs if that is more: the elite must meet
# each of them too.
_LEAST_SPREAD, _RUNS_AN_INSTANCE = 12, 10
# No more instances than this are put in order one by one; each takes a pass over all.
_MOST_ORDERED = 200
# It runs at least this often for each run of a neighbour, and at least once in so many runs, so that a
# change in the machine's speed shows.
_ELITE_SHARE, _LONGEST_GAP = 0.3, 16
# Steps of the golden ratio leave the most even gaps, wherever they stop.
_GOLDEN = (5**0.5 - 1) / 2
# The factor on the stake of an instance that is to come after all others.
_LAST = 1e-9
# An instance's chance to come next grows with this power of its stake.
_PREFERENCE = 5

# Member, instance and the number of the seed.
Round = list[tuple[int, int, int]]
# It ends the study by making only the first few runs of a round.
Measure = Callable[[Round], Runs]
# It hears of all runs that are chosen and not yet measured, may begin them, and says whether to go on.
Start = Callable[[Round], bool]


def first_look(design: Design) -> int:
    """The runs with which every category and both ends of every range could have a verdict."""
    each = min(FEWEST_RUNS, design.instances) if design.deterministic else FEWEST_RUNS
    elite = each if design.deterministic else FIRST_INSTANCES + _ELITE_REPEATS
    return elite + each * int(design.extreme.sum())


def runs_for_boxes(neighbours: int) -> int:
    """The runs within which so many neighbours all get a box."""
    # The round that fills the last box has other runs too.
    own = neighbours * BOX * (1 + BEYOND_BOXES) * (1 + _GROWTH) + _WIDTH
    return FIRST_INSTANCES + _ELITE_REPEATS + BOX + math.ceil(own * (1 + _ELITE_SHARE))


@dataclass(frozen=True)
class Rounds:
    """`known` are the members' earlier runs.

    `expected` is each neighbour's change as a model sees it, or 0; it only decides who goes first.
    A round is chosen while up to `ahead` runs of earlier ones are under way.
    """

    design: Design
    known: Runs
    expected: np.ndarray
    ahead: int = 0

    @cached_property
    def order(self) -> np.ndarray:
        """The instances with most at stake tend to come first; where stakes are alike, all kinds do.

        The elite's own runs do not size them, or those where it was unlucky would be chosen.
        """
        design = self.design
        sizes = design.sizes(Runs.none())
        weights = instance_weights(design.goal, sizes)
        ratios = costs_multiply(self.known.where(~self.known.failed), design)
        spread = spreads(design, weights, ratios)
        # A difference is scaled to the instances that it met. A ratio is not, so it needs typical ones.
        stake = weights * (sizes * np.sqrt(spread) if ratios else spread)
        stake /= stake.max()
        # An instance that nothing has met may cost pilots, and has no known level.
        stake[np.setdiff1d(np.arange(design.instances), design.others.instance)] *= _LAST
        left, order = np.arange(design.instances), []
        for turn in range(1, min(design.instances, _MOST_ORDERED) + 1):
            reach = np.cumsum(stake[left] ** _PREFERENCE)
            order.append(left[place := np.searchsorted(reach, turn * _GOLDEN % 1 * reach[-1])])
            left = np.delete(left, place)
        return np.append(order, np.random.default_rng(0).permutation(left))

    def _order_of(self, neighbour: int, spread: int) -> np.ndarray:
        """Each parameter begins elsewhere among the screening instances, and then among `spread`."""
        phase = self.design.parameter[neighbour - 1] * _GOLDEN % 1
        screening, boxes, rest = np.split(self.order, [_SCREENING, spread])
        rolled = (np.roll(own, -int(phase * len(own))) for own in (screening, boxes))
        return np.concatenate([*rolled, rest])

    def run(
        self,
        measure: Measure,
        tolerance: float | Runs,
        start: Start = lambda _: True,
        decided: Callable[[Callable[[], Round]], Round] = lambda choose: choose(),
    ) -> Runs:
        """Go on until all is decided, or `measure` or `start` stops. Returns all runs with a cost.

        Each round is chosen through `decided`, which may know it already.
        """
        runs, queue = self.known, decided(self.first)
        while queue and start(queue):
            due = max(len(queue) - self.ahead, min(len(queue), LEAST_NEWS))
            runs += (made := measure(queue[:due]))
            if len(made) < due:
                break
            queue = queue[due:]
            queue += decided(partial(self._next, runs, tolerance, Runs.asked(queue)))
        return runs

    def first(self) -> Round:
        """A first look at each category and at both ends of each range, the parameters in turn."""
        design, known = self.design, self.known.counts(self.design)
        far = np.lexsort([-np.nan_to_num(abs(design.offset)), -self.expected])
        extremes = far[design.extreme[far]]
        parameter = design.parameter[extremes]
        turn = np.tril(parameter[:, None] == parameter, -1).sum(axis=1)
        each = int(np.clip(max(_WIDTH, self.ahead) // len(extremes), 1, FEWEST_RUNS))
        each = max(each, min(BOX, self.ahead // 2 // len(extremes)))
        extremes, made = extremes[np.argsort(turn, kind="stable")], known[1:].sum(axis=1)
        steps = {int(place): int(each - made[place]) for place in extremes if made[place] < each}
        repeats = np.maximum(0, known[ELITE] - 1).sum()
        least = FIRST_INSTANCES + max(0, _ELITE_REPEATS - repeats)
        return self.placed(self.known, steps, least)

    def _next(self, runs: Runs, tolerance: float | Runs, pending: Runs) -> Round:
        """Empty if nothing is left to do but to wait for the `pending` runs."""
        design, asked = self.design, runs + pending
        failures = runs.failures(design)
        doubtful = np.flatnonzero(failures.always[ELITE] & (failures.runs[ELITE] < ALWAYS))
        if len(doubtful) and not design.deterministic:
            # More runs of the elite where it has only failed tell bad luck from a rule.
            tried = asked.counts(design)[ELITE]
            again = [(ELITE, int(own)) for own in doubtful for _ in range(tried[own], ALWAYS)]
            return self._with_seeds(asked, again)
        width = max(_WIDTH, int(_GROWTH * np.count_nonzero(~runs.earlier)))
        width = max(width, int((self.ahead + LEAST_NEWS - len(pending)) / (1 + _ELITE_SHARE)))
        coming = pending.counts(design)[1:].sum(axis=1)
        steps = next_steps(design, judge(runs, design, tolerance), self.expected, width, coming)
        if not steps or (failures.runs == failures.failed)[ELITE].all():
            return []
        return self.placed(asked, steps, round(_ELITE_SHARE * sum(steps.values())))

    def placed(self, runs: Runs, steps: dict[int, int], least: int = 0) -> Round:
        """So many further runs of each neighbour, and at least `least` of the elite, all mixed.

        A member meets every instance before it repeats one, unless it has only failed there.
        The elite has each seed first.
        """
        design, wanted = self.design, []
        counts, seeded = (
            runs.counts(design),
            runs.where(~runs.earlier | design.deterministic).counts(design),
        )
        retries = runs.failures(design).suspect * (ALWAYS - 1) * (not design.deterministic)
        turns = [(k / step, 1 + place) for place, step in steps.items() for k in range(step)]
        spread = max(_LEAST_SPREAD, seeded[1:].sum() // _RUNS_AN_INSTANCE)
        orders = {1 + place: self._order_of(1 + place, spread) for place in steps}
        for _, neighbour in sorted(turns, key=lambda turn: turn[0]):
            due = np.where(retries[neighbour] > 0, -1, counts[neighbour])
            instance = int(orders[neighbour][due[orders[neighbour]].argmin()])
            retries[neighbour, instance] -= 1
            if design.deterministic and counts[neighbour, instance]:
                continue
            behind = seeded[ELITE, instance] <= seeded[neighbour, instance]
            for member in [ELITE] * int(behind) + [neighbour]:
                wanted.append((member, instance))
                counts[member, instance] += 1
                seeded[member, instance] += 1
        if not design.deterministic:
            use = counts[1:].sum(axis=0)
            use[self.order[:FIRST_INSTANCES]] += 1 + len(steps)
            _add_elite(wanted, least, use, counts[ELITE])
        return self._with_seeds(runs, wanted)

    def _with_seeds(self, runs: Runs, pairs: list[tuple[int, int]]) -> Round:
        """A member's new runs on an instance have the seed numbers 0, 1, ..."""
        counts, wanted = runs.where(~runs.earlier).counts(self.design), []
        for pair in pairs:
            wanted.append((*pair, int(counts[pair])))
            counts[pair] += 1
        return wanted


def _add_elite(
    wanted: list[tuple[int, int]], least: int, use: np.ndarray, made: np.ndarray
) -> None:
    """Put runs of the elite into the widest gaps, until it has `least` and no gap is long.

    By instance, the comparisons make so much `use` of its level, for which it has `made` so many runs.
    Each goes where it takes most from their variance.
    """
    while True:
        ends = np.array([-1, *(k for k, run in enumerate(wanted) if run[0] == ELITE), len(wanted)])
        gaps = np.diff(ends)
        if len(gaps) > least and gaps.max() <= _LONGEST_GAP:
            return
        instance = int((use / np.maximum(0.5, made * (made + 1))).argmax())
        wanted.insert(ends[gaps.argmax()] + 1 + gaps.max() // 2, (ELITE, instance))
        made[instance] += 1
