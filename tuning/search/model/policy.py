"""The search by the model: what each round runs."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...history.table import History
from ...space import Configuration, distinct, identity_of
from ..base import Problem, Search, Trial
from .allocation import Allocation, leading_instances
from .axes import is_among
from .design import informative
from .optimiser import winners
from .process import MOST_ROWS, Objective, Process
from .surrogate import GaussianProcess
from .threads import one_thread

# There are about so many rounds, since each costs a fit. Exact costs teach more, so they get more.
_ROUNDS, _EXACT_ROUNDS, _SMALLEST_ROUND = 24, 50, 2
# This share of the search samples uniformly.
_UNIFORM_SHARE = 0.2
# At the end, this share of a round runs the predicted best. It grows with the square of the progress.
_INCUMBENT_SHARE = 0.5
# From this share on, rounds measure slopes from afar if the surface is this smooth. On a rugged one
# far points only mislead, and rounds go on sampling the good ones.
_DESIGN_FROM, _SMOOTH = 0.4, 0.45
# Uniform samples are drawn so many times over, since rules may forbid most.
_SPARE_SAMPLES, _FEWEST_SAMPLES = 20, 1000
# A slope is measured better from a little way off, so the posterior's deviations count as larger.
_POSTERIOR_STD_SCALE = 1.25
# While costs look exact, the incumbent is repeated once in so many runs, up to so many times.
_RUNS_A_PROBE, _MOST_PROBES = 20, 20
# A run is capped at this multiple of the time that the incumbent is expected to take.
_CAP = 2.0
_CANDIDATES = 6

# A configuration, and an instance by its place in the problem's list.
Assignment = tuple[Configuration, int]


class ModelSearch(Search):
    """Uniform samples, and then Thompson sampling with more and more runs of the predicted best."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.surrogate: GaussianProcess = GaussianProcess(problem)

    @one_thread()
    def ask(self, history: History, pending: Sequence[Trial], runs_left: int) -> list[Trial]:
        if not runs_left:
            return []
        return _Round(self.problem, self.surrogate, history, pending, runs_left).trials()

    def candidates(self, history: History) -> list[Configuration]:
        if history.failed.all():
            return []
        favourites = self.surrogate.favourites(history, _CANDIDATES)
        if not self.problem.is_exact(history):
            return favourites
        return distinct([*_best_of_the_whole(self.problem, history), *favourites])


def _best_of_the_whole(problem: Problem, history: History) -> list[Configuration]:
    """Of those with an exact cost on every instance; none if there is no such."""
    runs = problem.settled(history).distinct(deterministic=True)
    runs = runs.where(~runs.failed)
    weighted = runs.cost * history.weights(problem.goal, runs.instances)[runs.instance_numbers()]
    is_whole = np.bincount(runs.configuration_numbers) == len(problem.instances)
    totals = np.where(is_whole, np.bincount(runs.configuration_numbers, weighted), np.inf)
    return [runs.configurations[totals.argmin()]] if is_whole.any() else []


@dataclass
class _Round:
    problem: Problem
    surrogate: GaussianProcess
    history: History
    pending: Sequence[Trial]
    runs_left: int

    def __post_init__(self) -> None:
        problem, history = self.problem, self.history
        made = [*history, *self.pending]
        self.asked, self.total = len(made), len(made) + self.runs_left
        self.rng = problem.generator(f"round after {self.asked} runs")
        self.is_exact = problem.is_exact(history)
        places = {label: place for place, label in enumerate(problem.instances)}
        self.places_asked = np.array([places[run.instance] for run in made], int)
        self.known = {
            (identity_of(run.configuration), places[run.instance])
            for run in (*problem.settled(history), *self.pending)
        }
        order = problem.generator("instances").permutation(len(places))
        self.allocation = Allocation(order, self.total, self.places_asked, self.rng)

    def trials(self) -> list[Trial]:
        if opening := self._opening():
            return self._as_trials(opening)
        rounds = _EXACT_ROUNDS if self.is_exact and self.total < 300 else _ROUNDS
        size = min(self.runs_left, max(_SMALLEST_ROUND, math.ceil(self.total / rounds)))
        uniform_left = round(_UNIFORM_SHARE * self.total) - self.asked
        if self.history.failed.all():
            if self.pending and uniform_left <= 0:
                return []
            return self._as_trials(self._uniform(size))
        probes = self._probes()
        chosen = self._spread(min(size, uniform_left)) if uniform_left > 0 else self._guided(size)
        if self.is_exact:
            chosen = self._without_repeats(chosen)
            chosen = chosen or self._uniform(size)
        return self._as_trials([*probes, *chosen])

    def _opening(self) -> list[Assignment]:
        """The default on every instance in use, which gives them their levels, and the other starts."""
        starts, size = self.problem.starts, self.allocation.size
        if (
            not starts
            or self.asked > _UNIFORM_SHARE * self.total
            or self.history.of(starts[0]).failed.any()
        ):
            return []
        met = Counter(identity for identity, _ in self.known)
        new = [start for start in starts[1:] if not met[identity_of(start)]]
        pool = self.allocation.order[:size].tolist() if met[identity_of(starts[0])] < size else []
        wanted = [
            (starts[0], place)
            for place in pool
            if (identity_of(starts[0]), place) not in self.known
        ]
        return wanted + list(zip(new, self.allocation.evenly(len(new)).tolist(), strict=True))

    def _probes(self) -> list[Assignment]:
        """A good run once more, to find out whether the seed matters. Rare noise takes many."""
        history, problem = self.history, self.problem
        is_open = self.is_exact or len(history.distinct(deterministic=True)) == len(history)
        due = min(_MOST_PROBES, 1 + len(history) // _RUNS_A_PROBE) - history.equal_repeats
        if problem.deterministic or not is_open or due <= 0 or self.pending:
            return []
        runs = history.where(~history.failed & ~history.capped)
        best = history[self.process.rows[self.process.goal.ranking[0]]].configuration
        rows = (runs.of(best) or runs).rows[-1:]
        return [(row.configuration, problem.instances.index(row.instance)) for row in rows] * due

    @cached_property
    def process(self) -> Process:
        return self.surrogate.fit(self.history)

    @cached_property
    def places_fitted(self) -> np.ndarray:
        """Of the process's instances, in the problem's list."""
        return np.array(list(map(self.problem.instances.index, self.history.instances)))

    def _spread(self, count: int) -> list[Assignment]:
        """The next rows of one Latin hypercube, so that each value is tried, and on several instances."""
        axes, size = self.surrogate.encoding.axes, self.allocation.size
        rows = max(count, round(_UNIFORM_SHARE * self.total))
        rng = self.problem.generator("hypercube")
        strata = rng.permuted(np.tile(np.arange(rows), (len(axes), 1)), axis=1).T
        shares = np.roll(strata + rng.random(strata.shape), -self.asked, axis=0)[:count] / rows
        points = self.surrogate.settle(axes.at(shares))
        allowed = ~np.isnan(points).all(axis=1)
        places = self.allocation.order[(self.asked + np.arange(count)) % size]
        found = self._assigned(points[allowed], places[allowed])
        return found + (self._uniform(count - len(found)) if len(found) < count else [])

    def _uniform(self, count: int) -> list[Assignment]:
        """With exact costs, each is new on its instance, and none are left once all have run."""
        axes = self.surrogate.encoding.axes
        points = axes.sample(max(_FEWEST_SAMPLES * self.is_exact, _SPARE_SAMPLES * count), self.rng)
        points = self.surrogate.settle(points)
        points = points[~np.isnan(points).all(axis=1)]
        found: list[Assignment] = []
        for first in range(0, len(points), 4 * count):
            part = points[first : first + 4 * count]
            assigned = self._assigned(part[:count], self.allocation.evenly(len(part[:count])))
            assigned += self._assigned(part[count:], self.allocation.evenly(len(part[count:])))
            found += self._without_repeats(assigned) if self.is_exact else assigned
            if len(found) >= count:
                break
        return found[:count]

    def _guided(self, size: int) -> list[Assignment]:
        process, progress = self.process, self.asked / self.total
        optimiser = self.surrogate.optimiser(process.goal)
        checks = int(size * _INCUMBENT_SHARE * progress**2 + self.rng.random())
        if self.is_exact and len(self.problem.instances) == 1:
            checks = 1
        best = [optimiser.best(self.rng)] * checks if checks else np.zeros((0, len(process.axes)))
        chosen = self._assigned(np.array(best), self.allocation.evenly(checks))
        # Beyond what the process can hold, a configuration runs several times on its instance.
        each = 1 if self.is_exact else math.ceil(self.total / MOST_ROWS)
        if not (count := math.ceil((size - checks) / each)):
            return chosen
        if progress > _DESIGN_FROM and process.smoothness > _SMOOTH and not self.is_exact:
            points, places = informative(optimiser, count, self.rng), self.allocation.evenly(count)
        elif progress < 0.0 and len(self.places_fitted) > 1:
            leads = self.rng.permutation(leading_instances(process))
            shares = Counter(np.resize(leads, count).tolist())
            points = np.vstack([self._sampled(process.on(k), n, 1) for k, n in shares.items()])
            places = self.places_fitted[list(shares.elements())]
        else:
            points = self._sampled(process.goal, count, _POSTERIOR_STD_SCALE)
            places = self.allocation.for_goal(process, self.places_fitted, count)
        return chosen + [pair for pair in self._assigned(points, places) for _ in range(each)]

    def _sampled(self, objective: Objective, count: int, doubt: float) -> np.ndarray:
        """Thompson sampling: each point is the best of one draw from the posterior."""
        pool, draws = self.surrogate.optimiser(objective).contenders(count, self.rng, doubt)
        if self.is_exact:
            numbers = self.history.configuration_numbers
            is_whole = np.bincount(numbers) >= len(self.problem.instances)
            whole = self.surrogate.encoding.encode(self.history.configurations)[is_whole]
            draws[is_among(pool, whole)] = np.inf
        return pool[winners(draws, count)]

    def _assigned(self, points: np.ndarray, places: np.ndarray) -> list[Assignment]:
        pairs = zip(self.surrogate.configurations(points), places.tolist(), strict=True)
        return [(made, place) for made, place in pairs if made is not None]

    def _without_repeats(self, chosen: list[Assignment]) -> list[Assignment]:
        """Each on its instance, or else on another that it has not met, or not at all."""
        found = []
        for configuration, wanted in chosen:
            identity = identity_of(configuration)
            for place in (wanted, *self.allocation.order.tolist()):
                if (identity, place) not in self.known:
                    self.known.add((identity, place))
                    found.append((configuration, place))
                    break
        return found

    def _as_trials(self, chosen: list[Assignment]) -> list[Trial]:
        """Configurations share a round's seed on an instance, in case the seed acts alike on all."""
        problem, repeats, trials = self.problem, Counter[object](), []
        for configuration, place in chosen[: self.runs_left]:
            repeats[pair := (identity_of(configuration), place)] += 1
            (seed,) = problem.seeds(f"after {self.asked} runs {place} {repeats[pair]}", 1)
            trials.append(
                Trial(configuration, problem.instances[place], seed, self.caps.get(place))
            )
        return trials

    @cached_property
    def caps(self) -> dict[int, float]:
        """By instance. One run of the incumbent says little, so its other instances have a say."""
        if not self.problem.may_cap or self.history.failed.all():
            return {}
        process = self.process
        times = process.costs_at(process.seen_scores[process.goal.ranking[:1]])[0]
        if self.asked < _UNIFORM_SHARE * self.total:
            times = np.sqrt(times * times.mean())
        return dict(zip(self.places_fitted.tolist(), (_CAP * times).tolist(), strict=True))
