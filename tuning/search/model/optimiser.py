"""Evolutionary search of the model, for the points expected to be best and for those that may be."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .axes import Settle, distinct_rows, is_among
from .penalty import Constraint, Penalty
from .process import Belief, Objective

# The best point minimises the mean plus so many deviations, which keeps it near the runs.
CAUTION = 0.25
# The first favourite is among the best so many points that were run, by its mean plus so many deviations.
_MOST_RANKED, _CAUTION_OF_THE_ANSWER = 500, 2.0
# The search for the best point: generations, the children of each, and the points that survive.
_CLIMBS, _CLIMBERS, _SURVIVORS = 8, 200, 12
# Thompson sampling breeds from the winners of draws, so many times, with so many children a winner.
_GENERATIONS, _LITTER, _FEWEST_DRAWS = 3, 5, 32
# A child differs from its parents in at least the first and on average the sum of these numbers of
# parameters. A change of an ordered one is mostly a step of about this share of its range.
_FEWEST_CHANGES, _MORE_CHANGES = 0.5, 3.0
_STEP, _STEP_VARIETY, _JUMPS = 0.12, 1.0, 0.2
# Favourites lie at least so many of the kernel's lengths apart, or a race could not tell them apart.
_APART = 0.4
# The values at which an ordered parameter has neighbours.
_GRID = 7


@dataclass(frozen=True)
class Optimiser:
    """Moves among valid points that have not failed. Only the axes marked in `free` change."""

    objective: Objective
    settle: Settle
    constraints: Sequence[Constraint] = ()
    free: np.ndarray | bool = True

    @cached_property
    def ranking(self) -> np.ndarray:
        """The places of the process's points, best first, and those that failed last."""
        process = self.objective.process
        merits = self.objective.seen_values + self._penalty.expected(process.points)
        return np.lexsort((merits, process.failed))

    @property
    def seen(self) -> np.ndarray:
        """The points that were run, best first."""
        return self.objective.process.points[self.ranking]

    @property
    def sound_points(self) -> np.ndarray:
        """Those that were run and never failed, best first. If all failed, the best of them."""
        return self.seen[: max(1, (~self.objective.process.failed).sum())]

    @cached_property
    def _penalty(self) -> Penalty:
        return Penalty(self.objective, self.constraints)

    def best(self, rng: np.random.Generator, caution: float = CAUTION) -> np.ndarray:
        """The best point by mean and caution. It may be new."""
        pool = self.sound_points[:_SURVIVORS]
        anchor = pool[:1]
        for _ in range(_CLIMBS):
            pool = _distinct(anchor, pool, self._children(pool, _CLIMBERS, rng))
            if caution:
                belief = Belief(self.objective, pool)
                merits = belief.mean + caution * belief.deviation_from_first
            else:
                merits = self.objective.mean(pool)
            merits += self._penalty.cautious(pool)
            pool = pool[np.argsort(merits, kind="stable")[:_SURVIVORS]]
        return pool[0]

    def favourites(
        self, count: int, rng: np.random.Generator, barred: np.ndarray | None = None
    ) -> np.ndarray:
        """The surest point that was run, the best point, and then good ones that lie apart from those.

        Those that are `barred` count only if all are.
        """
        process, sound = self.objective.process, self.sound_points
        if barred is not None and not (is_barred := is_among(sound, barred)).all():
            sound = sound[~is_barred]
        sound = sound[:_MOST_RANKED]
        belief, penalty = Belief(self.objective, sound), self._penalty.cautious(sound)
        merits = belief.shifted(_CAUTION_OF_THE_ANSWER * belief.deviation) + penalty
        if process.disasters:
            merits += process.disasters.doubt(self.objective.risk(sound))
        first = _distinct(sound[merits.argmin()][None], self.best(rng)[None])
        pool = _distinct(first, sound[penalty + np.zeros(len(sound)) == 0])
        places, chosen = process.kernel.features(pool).places, list(range(len(first)))[:count]
        apart = np.linalg.norm(places - places[0], axis=1) >= _APART
        while len(chosen) < count:
            apart &= np.linalg.norm(places - places[chosen[-1]], axis=1) >= _APART
            if not apart.any():
                break
            chosen.append(int(apart.argmax()))
        return pool[chosen]

    def contenders(
        self, count: int, rng: np.random.Generator, doubt: float = 1.0
    ) -> tuple[np.ndarray, np.ndarray]:
        """Points bred for their chance of being best, and at least `count` draws of their values."""
        seen, count = self.sound_points, max(count, _FEWEST_DRAWS)
        # Half are the best so far and a third come from anywhere, which keeps other families alive.
        anywhere = rng.integers(len(seen), size=count // 3)
        parents = np.vstack([seen[: count // 6], seen[: count // 2], seen[anywhere]])
        for _ in range(_GENERATIONS):
            pool = _distinct(seen[:1], parents, self._children(parents, _LITTER * count, rng))
            draws = Belief(self.objective, pool).draws(count, rng, doubt)
            draws += self._penalty.draws(pool, count, rng, doubt)
            parents = pool[draws.argmin(axis=0)]
        return pool, draws

    def neighbours(self, point: np.ndarray) -> np.ndarray:
        """The point, and the valid ones that differ from it in one active parameter."""
        axes, changed = self.objective.process.axes, []
        for axis in np.flatnonzero(~np.isnan(point)).tolist():
            changed.append(self.along(point, axis, axes.grid(axis, _GRID)))
        return _distinct(point[None], *changed)

    def along(self, point: np.ndarray, axis: int, shares: np.ndarray) -> np.ndarray:
        """The valid points that the point becomes with these shares of one axis."""
        points = np.repeat(self.filled(point[None]), len(shares), axis=0)
        points[:, axis] = shares
        return self.valid(points)

    def valid(self, points: np.ndarray) -> np.ndarray:
        """The distinct valid points that these become, without those that failed."""
        process = self.objective.process
        settled = _distinct(self.settle(process.axes.snap(points)))
        return settled[~np.isnan(settled).all(axis=1) & ~process.has_failed(settled)]

    def filled(self, points: np.ndarray) -> np.ndarray:
        """Give inactive parameters the values that they have in the best points that use them."""
        axes = self.objective.process.axes
        ranked = np.vstack([self.seen, axes.snap(np.full((1, len(axes)), 0.5))])
        spare = ranked[np.isnan(ranked).argmin(axis=0), np.arange(len(axes))]
        return np.where(np.isnan(points), spare, points)

    def _children(self, parents: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
        """Half have two parents. A parameter that wakes up has its best value so far, or any."""
        axes = self.objective.process.axes
        one, other = (rng.choice(parents, count) for _ in range(2))
        toss = rng.random((2, *one.shape)) < 0.5
        crossed = toss[0] & (np.arange(count) % 2 == 0)[:, None] & ~np.isnan(other) & self.free
        children, uniform = np.where(crossed, other, one), axes.sample(count, rng)
        inactive = np.isnan(children)
        children = np.where(inactive & toss[1] & self.free, uniform, self.filled(children))
        sizes = _STEP * rng.lognormal(0, _STEP_VARIETY, (count, 1))
        jumps = np.array(axes.unordered) | (rng.random(one.shape) < _JUMPS)
        moved = np.where(jumps, uniform, children + sizes * rng.normal(size=one.shape))
        changes = _FEWEST_CHANGES + rng.exponential(_MORE_CHANGES, (count, 1))
        changed = rng.random(one.shape) * (~inactive).sum(axis=1, keepdims=True) < changes
        return self.valid(np.where(changed & self.free, moved, children))


def winners(draws: np.ndarray, count: int) -> np.ndarray:
    """The row that wins each of the first draws. No row wins again before all have won."""
    taken, chosen = np.zeros(len(draws), bool), []
    for column in draws.T[:count]:
        taken &= not taken.all()
        chosen.append(int(np.where(taken, np.inf, column).argmin()))
        taken[chosen[-1]] = True
    return np.array(chosen, int)


def _distinct(*parts: np.ndarray) -> np.ndarray:
    points = np.vstack(parts)
    return points[distinct_rows(points)[0]]
