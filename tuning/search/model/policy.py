"""The search by the model: what each round runs."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count as count_up
from itertools import islice

import numpy as np

from ...history.limits import violations
from ...history.table import History
from ...space import Configuration, distinct, identity_of
from ..base import Problem, Search, Trial
from .allocation import Allocation
from .axes import is_among
from .branches import other_branch
from .design import informative
from .optimiser import Optimiser, winners
from .process import MOST_ROWS, Process
from .sampling import hypercube_rows, uniform_points
from .surrogate import GaussianProcess
from .threads import one_thread

# There are about so many rounds, since each costs a fit and keeps workers waiting.
_ROUNDS, _SMALLEST_ROUND = 36, 2
# This share of the search goes to the default and to samples of the whole space.
_INITIAL_SHARE = 0.17
# Those runs hang on no cost, so even a small search asks for so many at once, unless it caps them.
_SMALLEST_INITIAL_ROUND = 8
# At the end, this share of a round runs the incumbent. It grows with the square of the progress.
_INCUMBENT_SHARE = 0.35
# This share of a round tries another branch, up to this point of the search.
_BRANCH_SHARE, _BRANCHES_UNTIL = 0.25, 0.75
# From this point on, rounds run the most informative points, however poor, if the surface is this smooth.
# On a rugged one they mislead, and in fewer than so many runs a rugged one often looks smooth.
_DESIGN_FROM, _SMOOTH, _RUNS_TO_TELL_SMOOTH = 0.4, 0.5, 400
# A slope is measured better from a little way off, so the posterior's deviations count as larger.
_POSTERIOR_STD_SCALE = 1.25
# Configurations share an instance's seed, in case it acts alike on all. It changes so many times, so
# that the answer is not fitted to it.
_SEED_PERIODS = 3
# While costs look exact, a run is repeated once in so many, up to so many times.
_RUNS_A_PROBE, _MOST_PROBES = 20, 20
# A run is capped at this multiple of the time that the incumbent is expected to take.
_CAP = 2.0
_CANDIDATES = 6

# A configuration, and an instance by its place in the problem's list.
Assignment = tuple[Configuration, int]


class ModelSearch(Search):
    """Samples of the space, and then Thompson sampling with more and more runs of the incumbent."""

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
        whole = _known_whole(self.problem, history)
        # Exact costs on all instances overrule the model, unless it prefers one that lacks some.
        return distinct([*favourites[: favourites[0] not in whole], *whole[:1], *favourites])


def _known_whole(problem: Problem, history: History) -> list[Configuration]:
    """Those with an exact cost on every instance, and within the limits, best first."""
    runs = problem.settled(history).distinct(deterministic=True)
    runs = runs.where(~runs.failed)
    weighted = runs.cost * history.weights(problem.goal, runs.instances)[runs.instance_numbers()]
    is_whole = np.bincount(runs.configuration_numbers) == len(problem.instances)
    is_whole &= violations(history, problem.limits, runs.configurations) == 0
    order = np.argsort(np.bincount(runs.configuration_numbers, weighted), kind="stable")
    return [runs.configurations[place] for place in order[is_whole[order]]]


class _Round:
    def __init__(
        self,
        problem: Problem,
        surrogate: GaussianProcess,
        history: History,
        pending: Sequence[Trial],
        runs_left: int,
    ) -> None:
        self._problem, self._surrogate = problem, surrogate
        self._history, self._pending, self._runs_left = history, pending, runs_left
        self._asked = len(history) + len(pending)
        self._total = self._asked + runs_left
        self._progress = self._asked / self._total
        self._rng = problem.generator(f"round after {self._asked} runs")
        self._is_exact = problem.is_exact(history)
        self._place_of = places = {label: place for place, label in enumerate(problem.instances)}
        self._places = np.array([places[label] for label in history.instances], int)
        self._met = Counter(
            (identity_of(run.configuration), places[run.instance])
            for run in (*problem.settled(history), *pending)
        )
        earlier = np.array([places[run.instance] for run in (*history, *pending)], int)
        order = problem.generator("instances").permutation(len(places))
        self._allocation = Allocation(order, self._total, earlier, self._rng, bool(problem.limits))

    def trials(self) -> list[Trial]:
        size = min(self._runs_left, max(_SMALLEST_ROUND, math.ceil(self._total / _ROUNDS)))
        initial = round(_INITIAL_SHARE * self._total)
        starts = self._starts() if self._asked <= initial else []
        if starts and self._problem.may_cap:
            return self._as_trials(starts)
        if starts or self._asked < initial:
            wanted = max(size, _SMALLEST_INITIAL_ROUND * (not self._problem.may_cap))
            count = min(wanted, initial - self._asked) - len(starts)
            chosen = starts + (self._samples(initial, count) if count > 0 else [])
            chosen = list(self._without_repeats(chosen)) or chosen  # costs may prove to be exact
        elif self._history.failed.all():
            chosen = [] if self._pending else self._uniform(size)
        else:
            chosen = self._suspects()[: size // 2]
            chosen += self._guided(size - len(chosen))
        if self._is_exact:  # once nothing is new, the space has been tried whole
            chosen = list(self._without_repeats(chosen)) or self._uniform(size)
        return self._as_trials([*self._probes(), *chosen])

    def _starts(self) -> list[Assignment]:
        """The default on each instance of the pool, which gives their levels, and the others once."""
        starts, pool = self._problem.starts, self._allocation.pool.tolist()
        runs = Counter(identity for identity, _ in self._met)
        new = [start for start in starts[1:] if not runs[identity_of(start)]]
        chosen = list(zip(new, self._allocation.evenly(len(new)).tolist(), strict=True))
        if starts and runs[default := identity_of(starts[0])] < min(2, len(pool)):
            return [(starts[0], place) for place in pool if not self._met[default, place]] + chosen
        return chosen

    def _samples(self, rows: int, count: int) -> list[Assignment]:
        starts = self._problem.starts
        first = sum(run.configuration not in starts for run in (*self._history, *self._pending))
        points = hypercube_rows(self._problem, self._surrogate, rows, first, count)
        pool = self._allocation.pool
        found = self._assigned(points, np.resize(pool[::-1], len(points)))
        return found + self._uniform(count - len(found))

    def _uniform(self, count: int) -> list[Assignment]:
        def drawn() -> Iterator[Assignment]:
            points = uniform_points(self._surrogate, count, self._rng)
            for first in range(0, len(points), 4 * count):
                part = points[first : first + 4 * count]
                yield from self._assigned(part, self._allocation.evenly(len(part)))

        return list(islice(self._without_repeats(drawn()) if self._is_exact else drawn(), count))

    def _probes(self) -> list[Assignment]:
        """Runs made again with a new seed, to find out whether that matters.

        The best shows a rare disaster, and the worst of the later runs may have been one.
        """
        history = self._history
        runs = history.where(~history.failed & ~history.capped)
        is_open = self._is_exact or len(history.distinct(deterministic=True)) == len(history)
        is_due = history.equal_repeats < min(_MOST_PROBES, 1 + len(history) // _RUNS_A_PROBE)
        pairs = (
            (identity_of(run.configuration), self._place_of[run.instance]) for run in self._pending
        )
        is_under_way = any(self._met[pair] > 1 for pair in pairs)
        if self._problem.deterministic or is_under_way or not (runs and is_open and is_due):
            return []
        later = History(runs.rows[len(runs) // 2 :])
        relative = later.cost / later.sizes()[later.instance_numbers()]
        row = later[int(relative.argmax() if history.equal_repeats % 2 else relative.argmin())]
        return [(row.configuration, self._place_of[row.instance])]

    @cached_property
    def _optimiser(self) -> Optimiser:
        return self._surrogate.optimiser(self._history)

    @property
    def _process(self) -> Process:
        return self._optimiser.objective.process

    def _suspects(self) -> list[Assignment]:
        """Runs that may have been rare disasters, for another seed to tell."""
        found = self._process.disasters
        rows = [self._history[row] for row in found.suspects] if found else []
        pairs = [(row.configuration, self._place_of[row.instance]) for row in rows]
        return [pair for pair in pairs if self._met[identity_of(pair[0]), pair[1]] == 1]

    def _guided(self, size: int) -> list[Assignment]:
        optimiser, rng = self._optimiser, self._rng
        checks = int(size * _INCUMBENT_SHARE * self._progress**2 + rng.random())
        if self._is_exact and len(self._problem.instances) == 1:  # a check is then a greedy step
            checks = 1
        parts = [np.tile(optimiser.best(rng), (checks, 1))] if checks else []
        # Beyond what the process can hold, a configuration runs several times on its instance.
        each = 1 if self._is_exact else math.ceil(self._total / MOST_ROWS)
        count = math.ceil((size - checks) / each)
        aside = int(_BRANCH_SHARE * count + rng.random()) * (self._progress < _BRANCHES_UNTIL)
        if aside and (branch := other_branch(self._surrogate, self._history, rng)):
            parts.append(self._sampled(branch, aside))
            count -= aside
        if count and self._wants_a_design():
            parts.append(informative(optimiser, count, rng))
        elif count:
            parts.append(self._sampled(optimiser, count))
        points = np.vstack(parts)
        chosen = self._assigned(points, self._allocation.by_stakes(len(points), self._stakes()))
        return chosen[:checks] + [pair for pair in chosen[checks:] for _ in range(each)]

    def _wants_a_design(self) -> bool:
        """A design compares rivals by their goals, and would learn nothing of where a limit lies."""
        return (
            self._asked > max(_RUNS_TO_TELL_SMOOTH, _DESIGN_FROM * self._total)
            and not (self._is_exact or self._problem.limits)
            and self._process.smoothness > _SMOOTH
        )

    def _stakes(self) -> np.ndarray:
        """How far the goal moves with each instance's score. One that has not been met has the mean,
        and under a limit none has less, since each counts in a measure's mean.

        Where time is the cost and the budget, a large stake is also a dear run, and its root counts.
        """
        slopes = self._process.goal.slopes
        stakes = np.full(len(self._problem.instances), slopes.mean())
        stakes[self._places] = np.maximum(slopes, slopes.mean() * bool(self._problem.limits))
        return np.sqrt(stakes) if self._problem.may_cap else stakes

    def _sampled(self, optimiser: Optimiser, count: int) -> np.ndarray:
        """Thompson sampling: each point is the best of one draw from the posterior."""
        pool, draws = optimiser.contenders(count, self._rng, _POSTERIOR_STD_SCALE)
        if self._is_exact:
            history = self._history
            is_whole = np.bincount(history.configuration_numbers) >= len(self._problem.instances)
            whole = self._surrogate.encoding.encode(history.configurations)[is_whole]
            draws[is_among(pool, whole)] = np.inf
        return pool[winners(draws, count)]

    def _assigned(self, points: np.ndarray, places: np.ndarray) -> list[Assignment]:
        pairs = zip(self._surrogate.configurations(points), places.tolist(), strict=True)
        return [(made, place) for made, place in pairs if made is not None]

    def _without_repeats(self, chosen: Iterable[Assignment]) -> Iterator[Assignment]:
        """Each on its instance, or else on another that it has not met, or not at all."""
        taken = set(self._met)
        for configuration, wanted in chosen:
            identity, order = identity_of(configuration), self._allocation.order.tolist()
            for place in islice((k for k in (wanted, *order) if (identity, k) not in taken), 1):
                taken.add((identity, place))
                yield configuration, place

    def _as_trials(self, chosen: list[Assignment]) -> list[Trial]:
        problem, trials, period = self._problem, [], int(_SEED_PERIODS * self._progress)
        used = {(identity_of(r.configuration), r.seed) for r in (*self._history, *self._pending)}
        for configuration, place in chosen[: self._runs_left]:
            identity = identity_of(configuration)
            seeds = (problem.seeds(f"rounds {period} {place} {k}", 1)[0] for k in count_up())
            used.add((identity, seed := next(s for s in seeds if (identity, s) not in used)))
            trials.append(
                Trial(configuration, problem.instances[place], seed, self._caps.get(place))
            )
        return trials

    @cached_property
    def _caps(self) -> dict[int, float]:
        """By instance. At first little is known of each, so the others have a say."""
        if not self._problem.may_cap or self._history.failed.all():
            return {}
        process = self._process
        times = process.costs_at(process.seen_scores[self._optimiser.ranking[:1]])[0]
        if self._progress < _INITIAL_SHARE:
            times = np.sqrt(times * times.mean())
        return dict(zip(self._places.tolist(), (_CAP * times).tolist(), strict=True))
