"""The answer is earned: the model's favourites and their rivals race on the same instances and seeds."""

import math
import random
from collections.abc import Sequence

import numpy as np

from ..execution.experiments import Experiments, Request
from ..history.table import History
from ..search.model.surrogate import Guide
from ..space import Configuration, distinct, identity_of

FINAL_RACE = "final race"
_FAVOURITES = 3
# All entrants run this share of the pairs. So many go on to the rest, the best rival among them: a
# disaster on one instance may befall all favourites alike.
_FIRST_HEAT, _FINALISTS = 0.25, 3
# With the usual six entrants, that takes this many runs for each pair.
_RUNS_A_PAIR = 3.75
# A leader that fails is replaced, by a new favourite if need be, so many times.
_MOST_LEADERS = 4


def amount_of_final_race(experiments: Experiments, share: float) -> float:
    """Its share, and up to as much again if the winner can then meet every instance."""
    ledger = experiments.ledger
    unmet = len(experiments.instances) - int(ledger.runs_for(share) / _RUNS_A_PAIR)
    return share + ledger.price * unmet * (0 < unmet <= ledger.runs_for(share))


def final_race(
    experiments: Experiments,
    guide: Guide,
    rivals: list[Configuration],
    others: Sequence[Configuration] = (),
) -> Configuration:
    """Spend what the ledger has left. The winner has never failed, unless all have.

    The `rivals` owe nothing to the model, and a tie goes to the first. `others` enter as favourites.
    """
    if not guide.is_informed:
        return rivals[0]
    race, count = _Race(experiments, guide), len(experiments.instances)
    runs = experiments.ledger.runs_for(experiments.ledger.left)
    # What the winner's other instances take, if it is to meet all, is kept back.
    pairs = int(runs / _RUNS_A_PAIR)
    if pairs < count <= runs * 2 / 3:
        pairs = int((runs - count) / (_RUNS_A_PAIR - 1))
    standing = race.sound(distinct([*rivals, *guide.favourites(_FAVOURITES), *others]))
    standing = race.ranked(standing, math.ceil(_FIRST_HEAT * pairs))
    rival = [own for own in standing if own in rivals][:1]
    finalists = distinct([*standing[: _FINALISTS - 1], *rival, *standing])[:_FINALISTS]
    standing = race.ranked(finalists, pairs) + [own for own in standing if own not in finalists]
    for _ in range(_MOST_LEADERS):
        if standing and race.ranked(standing[:1], max(pairs, count)):
            break
        # A failure says that its like may fail too, which only the model can weigh.
        guide.tell(experiments.tuning_runs)
        standing = race.sound(distinct([*standing, *guide.favourites(_FAVOURITES)]))
        standing = race.ranked(standing, 0)
    ran = experiments.tuning_runs.configurations
    earned = [own for own in race.sound(standing) if own in ran]
    return (earned or race.ranked(race.sound(ran), 0) or rivals)[0]


class _Race:
    """Pair k is an instance, in a shuffled order that repeats, with a seed that no other stage has."""

    def __init__(self, experiments: Experiments, guide: Guide) -> None:
        self._experiments, self._guide = experiments, guide
        self._purpose = f"{FINAL_RACE} after {len(experiments.tuning_runs)} runs"
        shuffle = random.Random(experiments.seeds(self._purpose, 1)[0])
        self._instances = shuffle.sample(experiments.instances, len(experiments.instances))
        self._exact = experiments.scenario.deterministic

    def sound(self, entrants: Sequence[Configuration]) -> list[Configuration]:
        """Those of which no run has failed."""
        runs = self._experiments.tuning_runs
        failed = runs.where(runs.failed).configurations
        return [own for own in entrants if own not in failed]

    def ranked(self, entrants: list[Configuration], count: int) -> list[Configuration]:
        """Run them on the first pairs, as far as the ledger pays. Returns the sound ones, best first."""
        experiments, instances = self._experiments, self._instances
        seeds = experiments.seeds(
            self._purpose, min(count, len(instances)) if self._exact else count
        )
        pairs = [(instances[k % len(instances)], seed) for k, seed in enumerate(seeds)]
        requests = [Request(own, *pair) for pair in pairs for own in entrants]
        known = experiments.tuning_runs
        costs = self._costs(known)
        if new := [
            own
            for own in requests
            if self._key(own.configuration, own.instance.label, own.seed) not in costs
        ]:
            experiments.run(FINAL_RACE, new)
        if len(entrants := self.sound(entrants)) < 2:
            return entrants
        costs = self._costs(experiments.tuning_runs)
        table = np.array(
            [
                [costs.get(self._key(own, i.label, seed), np.nan) for i, seed in pairs]
                for own in entrants
            ]
        )
        whole = ~np.isnan(table).any(axis=0)
        if not whole.any():
            estimates = self._guide.predict(entrants)
        else:
            weights = known.weights(experiments.goal, [own.label for own in instances])
            estimates = (table * np.resize(weights, len(pairs)))[:, whole].mean(axis=1)
            if not (self._exact and whole.sum() == len(instances)):
                estimates = self._guide.estimates(entrants, estimates, whole.sum())
        return [entrants[k] for k in np.argsort(estimates, kind="stable")]

    def _costs(self, runs: History) -> dict[object, float]:
        return {self._key(row.configuration, row.instance, row.seed): row.cost for row in runs}

    def _key(self, configuration: Configuration, instance: str, seed: int) -> object:
        return identity_of(configuration), instance, seed * (not self._exact)
