"""The model at work in a study: it is told the runs so far, and asked what to run."""

import math
import zlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...execution.experiments import Experiments
from ...history.costs import GOALS
from ...history.table import ROUNDS, History
from ...irace.rules import Rules
from ...records.model_view import Check
from ...scenario import Scenario
from ...space import Configuration, Parameter, Space, distinct
from .allocation import Allocation, leading_instances
from .checking import cross_validate
from .design import informative
from .encoding import Encoding
from .optimiser import Optimiser, winners
from .process import MOST_ROWS, Belief, Objective, Process
from .threads import one_thread
from .validity import ByRules

# Of all the configurations that the search will have met, the first are uniform samples. Those up
# to the second share are sought for the leading instances, and the rest for the goal.
UNIFORM_UNTIL, _LEADS_UNTIL = 0.17, 0.65
# From this share on, rounds measure slopes from afar if the surface is this smooth. On a rugged one
# far points only mislead, and rounds go on sampling the good ones.
_DESIGN_FROM, _SMOOTH = 0.4, 0.45
# Uniform samples are drawn so many times over, since rules may forbid most.
_SPARE_SAMPLES = 20
# The samples that show how far dependent bounds reach.
_SAMPLES_OF_BOUNDS = 100
# The model's deviations count as this many times larger: for the goal, since a slope is measured
# better from a little way off, and for neighbours, which are there to test the model.
_GOAL_DOUBT, _NEIGHBOURS_DOUBT = 1.25, 2.0
# A reduced space is taken from so many draws. It keeps the values that win this share of them.
_DRAWS, _LEAST_CHANCE = 100, 0.03
# Of a range, on each side of the values kept, since the optimum lies between the values tried.
_MARGIN = 0.05
# Two goals differ clearly if each prefers its own pick by so many deviations.
_CLEAR = 3.0

# A configuration, and an instance by its place in the scenario's list.
Assignment = tuple[Configuration, int]


class Guide:
    """Every answer follows from the scenario's seed, and from what it was told and asked before.

    It need not be told a round's runs before it is asked for the next.
    """

    def __init__(
        self, scenario: Scenario, rules: Rules, labels: Sequence[str], goal: str, runs: History
    ) -> None:
        """`labels` are those of the scenario's instances."""
        self._scenario, self._rules, self._labels, self._goal = scenario, rules, list(labels), goal
        self._rng = np.random.default_rng([zlib.crc32(str(scenario.seed).encode()), len(runs)])
        drawn = (
            [Configuration()]
            * _SAMPLES_OF_BOUNDS
            * any(p.dependent for p in scenario.space.parameters)
        )
        sampled = rules.complete(drawn, lambda own, bounds: own.at(self._rng.random(), bounds))
        self._encoding = Encoding(scenario.space, [*runs.configurations, *filter(None, sampled)])
        self._settle = ByRules(self._encoding, rules)
        # A race runs few configurations often, while a round's repeats stand for runs of as many.
        asked = np.array([row.stage == ROUNDS for row in runs], bool)
        self._met = int(asked.sum()) + len(runs.where(~asked).configurations)
        self._allocation: Allocation | None = None
        self._process: Process | None = None
        self._fitted = 0
        self.tell(runs)

    @classmethod
    def of(cls, experiments: Experiments, runs: History | None = None) -> "Guide":
        """Told these runs, or else the job's so far."""
        labels = [own.label for own in experiments.instances]
        runs = experiments.tuning_runs if runs is None else runs
        return cls(experiments.scenario, experiments.rules, labels, experiments.goal, runs)

    def tell(self, runs: History) -> None:
        """All the runs so far, which begin with those told before."""
        self._runs = runs.where(runs.instance_numbers(self._labels) >= 0)

    @property
    def is_informed(self) -> bool:
        """Whether any run has given a cost. Until then it can only be asked for rounds."""
        return not self._runs.failed.all()

    def ask(self, runs: int, to_come: int) -> list[Assignment]:
        """A round of at most so many runs, out of the `to_come` that the search still has."""
        progress = self._met / (self._met + to_come)
        self._met += runs
        # Beyond what the process can hold, a configuration runs several times on its instance.
        each = 1 if self._scenario.deterministic else math.ceil((self._met + to_come) / MOST_ROWS)
        count = math.ceil(runs / each)
        self._allocation = self._allocation or Allocation(
            len(self._labels), self._met + to_come, self._rng
        )
        with one_thread():
            if progress < UNIFORM_UNTIL or not self.is_informed:
                points = self._uniform(count)
                places = self._allocation.evenly(self._places_run, len(points))
            elif progress > _DESIGN_FROM and self._fit().smoothness > _SMOOTH:
                points = informative(self._search(), count, self._rng)
                places = self._allocation.evenly(self._places_run, count)
            elif progress < _LEADS_UNTIL:
                points, places = self._for_leads(count)
            else:
                points = self._sampled(self._fit().goal, count, _GOAL_DOUBT)
                places = self._for_goal(count)
        return [own for own in self._assigned(points, places) for _ in range(each)][:runs]

    def neighbours(self, runs: int) -> list[Assignment]:
        """A round of the best configuration's neighbours at Hamming distance 1, that may beat it."""
        with one_thread():
            search = self._search()
            pool = search.neighbours(search.best(self._rng))
            draws = Belief(search.objective, pool).draws(runs, self._rng, _NEIGHBOURS_DOUBT)
            return self._assigned(pool[winners(draws, runs)], self._for_goal(runs))

    def favourites(self, count: int) -> list[Configuration]:
        """Good configurations that differ, and have not failed. The first is the best, and may be new."""
        with one_thread():
            return distinct(
                filter(None, self._completed(self._search().favourites(count, self._rng)))
            )

    def predict(self, configurations: Sequence[Configuration]) -> np.ndarray:
        """The expected goal of each."""
        with one_thread():
            return self._fit().goal.mean(self._encoding.encode(configurations))

    def check(self) -> Check:
        with one_thread():
            return cross_validate(self._fit())

    def estimates(
        self, entrants: Sequence[Configuration], means: np.ndarray, runs: float
    ) -> np.ndarray:
        """The entrants' goals, but for a constant: the model's belief, updated by measured `means`.

        Each is the plain mean of so many paired runs, of which the model was not told. A disaster
        among them thus counts in full, while near ties go by all that the model has seen.
        """
        with one_thread():
            process = self._fit()
            belief = Belief(process.goal, self._encoding.encode(entrants))
            noise = process.goal.noise / runs
            centring = np.eye(len(entrants)) - 1 / len(entrants)
            prior = centring @ belief.covariance @ centring
            surprise = np.linalg.solve(
                prior + noise * np.eye(len(prior)), centring @ (means - belief.mean)
            )
            return belief.mean + prior @ surprise

    def reduced(self, kept: Configuration) -> Space:
        """The space of the values that may be best, and of those in `kept`."""
        with one_thread():
            pool, draws = self._search().contenders(_DRAWS, self._rng)
        columns = zip(self._encoding.parameters, pool[draws.argmin(axis=0)].T, strict=True)
        narrow = {p.name: self._narrowed(p, own[~np.isnan(own)], kept) for p, own in columns}
        space = self._scenario.space
        return replace(space, parameters=tuple(narrow.get(p.name, p) for p in space.parameters))

    def other_pick(self, answer: Configuration) -> Configuration | None:
        """The best configuration run by the other goal, if that is clearly not the answer."""
        (other,) = set(GOALS) - {self._goal}
        with one_thread():
            process = self._fit()
            objective = process.under(self._runs.weights(other))
            pick = self._runs[process.rows[objective.ranking[0]]].configuration
            points = self._encoding.encode([answer, pick])
            for own, order in ((process.goal, points), (objective, points[::-1])):
                belief = Belief(own, order)
                if belief.mean[1] - belief.mean[0] <= _CLEAR * belief.deviation_from_first[1]:
                    return None
        return pick if pick != answer and self.check().predicts else None

    def _fit(self) -> Process:
        if self._process is None or self._fitted != len(self._runs):
            runs = self._encoding.runs(self._runs, self._scenario.deterministic)
            weights, self._fitted = self._runs.weights(self._goal), len(runs)
            self._process = Process(self._encoding.axes, runs, weights, self._process)
        return self._process

    def _search(self) -> Optimiser:
        return Optimiser(self._fit().goal, self._settle)

    @property
    def _places_run(self) -> np.ndarray:
        return self._runs.instance_numbers(self._labels)

    @property
    def _places(self) -> np.ndarray:
        """Of the process's instances, in the scenario's list."""
        return np.array(list(dict.fromkeys(self._places_run.tolist())))

    def _uniform(self, count: int) -> np.ndarray:
        points = self._settle(self._encoding.axes.sample(_SPARE_SAMPLES * count, self._rng))
        return points[~np.isnan(points).all(axis=1)][:count]

    def _sampled(self, objective: Objective, count: int, doubt: float = 1.0) -> np.ndarray:
        """Thompson sampling: each point is the best of one draw from the model."""
        pool, draws = Optimiser(objective, self._settle).contenders(count, self._rng, doubt)
        return pool[winners(draws, count)]

    def _for_leads(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Each leading instance gets the points that may be best for it alone."""
        process = self._fit()
        shares = Counter(
            np.resize(self._rng.permutation(leading_instances(process)), count).tolist()
        )
        points = [self._sampled(process.on(lead), share) for lead, share in shares.items()]
        return np.vstack(points), self._places[list(shares.elements())]

    def _for_goal(self, count: int) -> np.ndarray:
        self._allocation = self._allocation or Allocation(len(self._labels), self._met, self._rng)
        return self._allocation.for_goal(self._fit(), self._places, self._places_run, count)

    def _assigned(self, points: np.ndarray, places: np.ndarray) -> list[Assignment]:
        pairs = zip(self._completed(points), places.tolist(), strict=True)
        return [
            (configuration, place) for configuration, place in pairs if configuration is not None
        ]

    def _completed(self, points: np.ndarray) -> list[Configuration | None]:
        return self._rules.complete([self._encoding.decode(point) for point in points])

    def _narrowed(self, whole: Parameter, shares: np.ndarray, kept: Configuration) -> Parameter:
        """`shares` are its values in the winners of the draws in which it was active."""
        if whole.dependent or not len(shares):
            return whole
        values = [kept[whole.name]] if whole.name in kept else []
        if not whole.numeric:
            wins = Counter(self._encoding.value(whole, share) for share in shares)
            values += [own for own in wins if wins[own] >= _LEAST_CHANCE * len(shares)]
            return replace(
                whole, domain=tuple(own for own in whole.domain if own in values) or whole.domain
            )
        ends = np.quantile(shares, [_LEAST_CHANCE, 1 - _LEAST_CHANCE]) + np.array(
            [-_MARGIN, _MARGIN]
        )
        values += [self._encoding.value(whole, end) for end in ends.clip(0, 1)]
        low, high = min(values, key=float), max(values, key=float)
        return replace(whole, domain=(low, high)) if float(low) < float(high) else whole
