"""The model at work in a study: it is refitted as runs come in, and says what to run."""

import math
import zlib
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...execution.experiments import Experiments
from ...space import Configuration, Space, distinct
from .allocation import allocate
from .checking import Check, cross_validate
from .design import next_points
from .encoding import Encoding
from .fitting import configurations_of, exact_after, fit
from .scores import exactness
from .search import Search
from .threads import one_thread
from .validity import ByRules
from .widening import widened

# Fewer runs a configuration would leave the instances' levels in doubt, and more would waste them.
_RUNS_EACH = 4
_MOST_CONFIGURATIONS = 100
# With very many instances, rounds keep to so few that each is met about this often.
_RUNS_AN_INSTANCE, _FEWEST_INSTANCES = 25, 12

# A configuration, and the instances to run it on, by their place in the scenario's list.
Assignment = tuple[Configuration, list[int]]


class Guide:
    """Every answer follows from the scenario's seed and the job's runs so far, in their order."""

    def __init__(self, experiments: Experiments, total: int) -> None:
        """`total` is about how many runs there will be in the end."""
        self._experiments, self._scenario = experiments, experiments.scenario
        self._rules = rules = experiments.rules
        self._encoding = Encoding(self._scenario.space, experiments.tuning_runs.configurations)
        self._settle = ByRules(self._encoding, rules)
        self._most_instances = max(_FEWEST_INSTANCES, total // _RUNS_AN_INSTANCE)
        self._fitted: tuple[int, Search] | None = None

    def check(self) -> Check:
        """Cross-validate the model on the runs so far."""
        with one_thread():
            return cross_validate(self._search().process)

    def peaks(self) -> list[Configuration]:
        """The configurations expected to be best, each in its region, best first. Some may be new."""
        with one_thread():
            return distinct(self._completed(self._search().peaks()))

    def best_run(self) -> Configuration:
        """The best of the configurations that were run and never rejected."""
        with one_thread():
            search = self._search()
            scores = search.process.scores
            merits = search.merit(scores.points) + np.where(scores.rejected, 1e9, 0)
            return configurations_of(search.process, self._experiments.tuning_runs)[
                int(merits.argmin())
            ]

    def informative(self, count: int, runs_each: int) -> list[Configuration]:
        """Up to `count` configurations whose runs would tell most. One can come several times."""
        weight = runs_each * float(exactness(np.array(runs_each), exact_after(self._scenario)))
        with one_thread():
            return self._completed(next_points(self._search(), count, weight, self._rng()))

    def round(self, runs: int) -> list[Assignment]:
        """At most so many runs, where they tell most."""
        each = max(_RUNS_EACH, math.ceil(runs / _MOST_CONFIGURATIONS))
        each = min(each, runs, exact_after(self._scenario) or runs)
        return self.assigned(self.informative(min(runs // each, _MOST_CONFIGURATIONS), each), each)

    def assigned(self, configurations: Sequence[Configuration], each: int) -> list[Assignment]:
        """Spread `each` runs of each configuration over the instances."""
        if not configurations:
            return []
        instances = self._instances()
        barred = np.zeros((len(configurations), len(instances)), bool)
        if self._scenario.deterministic:
            labels = [self._experiments.instances[place].label for place in instances]
            met = [self._experiments.tuning_runs.of(own).instances for own in configurations]
            barred[:] = [np.isin(labels, own) for own in met]
        sweeps, rest = divmod(each, len(instances))
        with one_thread():
            points = self._encoding.encode(configurations)
            chosen = allocate(self._search().process, points, rest, barred)
        return [
            (configuration, instances * sweeps + [instances[k] for k in own])
            for configuration, own in zip(configurations, chosen, strict=True)
        ]

    def widened(self, reduced: Space) -> Space:
        """The reduced space, with the values added that the model thinks may be best."""
        with one_thread():
            return widened(reduced, self._encoding, self._search(), self._rng())

    def _search(self) -> Search:
        runs = self._experiments.tuning_runs
        if self._fitted is None or self._fitted[0] != len(runs.cost):
            earlier = self._fitted[1].process if self._fitted else None
            process = fit(self._scenario, self._encoding, runs, earlier)
            self._fitted = len(runs.cost), Search(process, self._settle)
        return self._fitted[1]

    def _rng(self) -> np.random.Generator:
        seed = zlib.crc32(str(self._scenario.seed).encode())
        return np.random.default_rng([seed, len(self._experiments.tuning_runs)])

    def _instances(self) -> list[int]:
        """Those met most often, in an order that changes from round to round."""
        labels = [instance.label for instance in self._experiments.instances]
        met, rng = (
            Counter(self._experiments.tuning_runs.instance_numbers(labels).tolist()),
            self._rng(),
        )
        shuffled = rng.permutation(len(self._scenario.instances)).tolist()
        kept = set(sorted(shuffled, key=lambda index: -met[index])[: self._most_instances])
        return [index for index in shuffled if index in kept]

    def _completed(self, points: np.ndarray) -> list[Configuration]:
        made = self._rules.complete([self._encoding.decode(point) for point in points])
        return [configuration for configuration in made if configuration is not None]
