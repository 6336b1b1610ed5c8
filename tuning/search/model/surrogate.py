"""The surrogate: a problem's runs as a Gaussian process, and what that says of configurations."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...history.costs import GOALS, MEAN
from ...history.limits import violations
from ...history.table import History
from ...space import Configuration, Parameter, Space, distinct
from ..base import Prediction, Problem
from .axes import distinct_rows
from .checking import cross_validate
from .encoding import Encoding
from .kernel import Kernel
from .optimiser import Optimiser
from .penalty import constraints_of
from .process import Belief, Process, fitted_kernel
from .scores import Runs
from .threads import one_thread
from .transfer import Transfer, trusted
from .validity import ByRules

# The kernel is fitted again, from the last one, whenever the runs have grown by this factor.
_FIRST_FIT, _REFIT_GROWTH = 6, 1.15
# The samples that show how far dependent bounds reach.
_SAMPLES_OF_BOUNDS = 300
# A reduced space is taken from so many draws. It keeps the values that win this share of them.
_DRAWS, _LEAST_CHANCE = 100, 0.03
# Of a range, on each side of the values kept, since the optimum lies between the values tried.
_MARGIN = 0.05
# Two goals differ clearly if each prefers its own pick by so many deviations.
_CLEAR = 3.0
# Squares of larger costs would overflow.
_HUGE = 1e50


class GaussianProcess:
    """The model's `Surrogate`. What it says depends on the history that it is given alone."""

    @one_thread()
    def __init__(self, problem: Problem) -> None:
        self._problem, space = problem, problem.rules.space
        count = _SAMPLES_OF_BOUNDS * any(parameter.dependent for parameter in space.parameters)
        rng = problem.generator("bounds")
        ends = problem.rules.complete(
            [{}] * count, lambda p, bounds: p.at(round(rng.random()), bounds)
        )
        seen = [*filter(None, ends), *problem.samples(count, rng)]
        self.encoding = Encoding(space, seen, problem.starts)
        self.settle = ByRules(self.encoding, problem.rules)
        self.transfers = [
            Transfer(self.encoding, self.settle, known, problem.goal) for known in problem.known
        ]
        self._axes = replace(
            self.encoding.axes, trends=tuple(each.trend for each in self.transfers)
        )
        of_a_measure = replace(problem, goal=MEAN, known=(), limits=())
        self._measures = {limit.name: GaussianProcess(of_a_measure) for limit in problem.limits}
        self._kernels: dict[int, Kernel] = {}
        self._last: tuple[History, Process] | None = None

    def fit(self, history: History) -> Process:
        """Hold `one_thread` around this, and around all work with the result."""
        if self._last is None or self._last[0] != history:
            kernel, arrays = self._kernel_of(history), self._arrays(history)
            process = Process(self._axes, *arrays, kernel)
            if (axes := trusted(process)) is not self._axes:
                process = Process(axes, *arrays, process.kernel)
            self._last = history, process
        return self._last[1]

    def _kernel_of(self, history: History) -> Kernel | None:
        """Fits are made at fixed numbers of runs, so they do not depend on when they were asked for."""
        kernel, size, mark = None, _FIRST_FIT, 0
        while size <= len(history):
            first = History(history.rows[:size])
            mark = hash((mark, *((row.key, row.status) for row in first)))
            if mark not in self._kernels and not first.failed.all():
                self._kernels[mark] = fitted_kernel(self._axes, *self._arrays(first), kernel)
            kernel, size = self._kernels.get(mark), math.ceil(size * _REFIT_GROWTH)
        return kernel

    def _arrays(self, history: History) -> tuple[Runs, np.ndarray]:
        runs = self.encoding.runs(history, self._problem.deterministic)
        return replace(runs, costs=runs.costs / _unit(history)), history.weights(self._problem.goal)

    def optimiser(self, history: History) -> Optimiser:
        """Of the goal, within the problem's limits."""
        constraints = constraints_of(
            self._problem.limits, history, lambda name, runs: self._measures[name].fit(runs)
        )
        return Optimiser(self.fit(history).goal, self.settle, constraints)

    def configurations(self, points: np.ndarray) -> list[Configuration | None]:
        return self._problem.rules.complete([self.encoding.decode(point) for point in points])

    @one_thread()
    def favourites(self, history: History, count: int) -> list[Configuration]:
        """Good configurations that differ, and have not failed. The first has run, and is the surest."""
        rng = self._problem.generator(f"favourites after {len(history)} runs")
        past = self.encoding.encode(history.configurations)
        past = past[violations(history, self._problem.limits) > 0]
        points = self.optimiser(history).favourites(count, rng, past[distinct_rows(past)[0]])
        return distinct(filter(None, self.configurations(points)))

    @one_thread()
    def predict(self, history: History, configurations: Sequence[Configuration]) -> Prediction:
        process, points = self.fit(history), self.encoding.encode(configurations)
        belief, unit = Belief(process.goal, points), _unit(history)
        noise = process.goal.noise + (process.disasters.variance if process.disasters else 0)
        risk = process.goal.risk(points) * np.ones(len(points))
        return Prediction(belief.mean * unit, belief.covariance, noise, risk * unit)

    @one_thread()
    def predicts(self, history: History) -> bool:
        """Whether cross-validation supports it."""
        return not history.failed.all() and cross_validate(self.fit(history)).predicts

    @one_thread()
    def reduced(self, history: History, kept: Configuration) -> Space:
        rng = self._problem.generator(f"reduction after {len(history)} runs")
        pool, draws = self.optimiser(history).contenders(_DRAWS, rng)
        columns = zip(self.encoding.parameters, pool[draws.argmin(axis=0)].T, strict=True)
        narrow = {p.name: self._narrowed(p, won[~np.isnan(won)], kept) for p, won in columns}
        space = self.encoding.space
        return replace(space, parameters=tuple(narrow.get(p.name, p) for p in space.parameters))

    @one_thread()
    def other_pick(self, history: History, answer: Configuration) -> Configuration | None:
        (other,) = set(GOALS) - {self._problem.goal}
        process = self.fit(history)
        objective = process.under(history.weights(other))
        ranking = replace(self.optimiser(history), objective=objective).ranking
        pick = history[process.rows[ranking[0]]].configuration
        points = self.encoding.encode([answer, pick])
        for goal, order in ((process.goal, points), (objective, points[::-1])):
            belief = Belief(goal, order)
            if belief.mean[1] - belief.mean[0] <= _CLEAR * belief.deviation_from_first[1]:
                return None
        return pick if pick != answer and self.predicts(history) else None

    def _narrowed(self, whole: Parameter, shares: np.ndarray, kept: Configuration) -> Parameter:
        """`shares` are its values in the winners of the draws in which it was active."""
        if whole.dependent or not len(shares):
            return whole
        values = [kept[whole.name]] if whole.name in kept else []
        if not whole.numeric:
            wins = Counter(self.encoding.value(whole, share) for share in shares)
            values += [value for value in wins if wins[value] >= _LEAST_CHANCE * len(shares)]
            domain = tuple(value for value in whole.domain if value in values)
            return replace(whole, domain=domain or whole.domain)
        first, last = np.quantile(shares, [_LEAST_CHANCE, 1 - _LEAST_CHANCE])
        ends = max(0, first - _MARGIN), min(1, last + _MARGIN)
        values += [self.encoding.value(whole, end) for end in ends]
        low, high = min(values, key=float), max(values, key=float)
        return replace(whole, domain=(low, high)) if float(low) < float(high) else whole


def _unit(history: History) -> float:
    usual = float(np.median(abs(history.cost[~history.failed])))
    return usual if usual > _HUGE else 1.0
