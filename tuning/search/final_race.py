"""Successive halving of a few entrants, on the same instances and seeds."""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from ..history.limits import violations
from ..history.table import History
from ..space import Configuration, identity_of
from .base import Prediction, Problem, Search, Trial

_FINALISTS = 2


class FinalRace(Search):
    """A race of about `runs` runs. An entrant that fails or passes a limit wins only if all do.

    The best of the `rivals`, which owe nothing to the search, stays in until the last heat: a disaster
    on one instance may befall all favourites alike. A tie goes to the earlier entrant.
    """

    def __init__(
        self,
        problem: Problem,
        entrants: list[Configuration],
        runs: int,
        purpose: str,
        rivals: Sequence[Configuration] = (),
        prior: Prediction | None = None,
    ) -> None:
        super().__init__(problem)
        self._entrants, self._rivals, self._prior = entrants, rivals, prior
        self._sizes = [len(entrants)]
        while self._sizes[-1] > _FINALISTS + 1:
            self._sizes.append(max(_FINALISTS + 1, math.ceil(self._sizes[-1] / 2)))
        count = len(problem.instances)
        self._heats = self._pairs_by_heat(runs)
        if self._heats[-1] < count <= runs * 2 / 3:  # the winner is to meet the other instances too
            self._heats = self._pairs_by_heat(runs - count + self._heats[-1] // 2)
        order = problem.generator(purpose).permutation(count)
        seeds = problem.seeds(purpose, max(self._heats[-1], count))
        self._pairs = [(problem.instances[order[k % count]], seed) for k, seed in enumerate(seeds)]

    def _pairs_by_heat(self, runs: int) -> list[int]:
        """How many each entrant of a heat has met by its end. The heats share the runs evenly."""
        return [int(n) for n in accumulate(runs / len(self._sizes) / size for size in self._sizes)]

    def ask(self, history: History, pending: Sequence[Trial], runs_left: int) -> list[Trial]:
        return [] if pending else self._course(history)[1][:runs_left]

    def candidates(self, history: History) -> list[Configuration]:
        return [self._entrants[place] for place in self._course(history)[0]]

    def _course(self, history: History) -> tuple[list[int], list[Trial]]:
        """The entrants' order as far as the race has come, and the trials that it waits for."""
        is_exact = self.problem.is_exact(history)
        costs = self._costs(history, is_exact)
        pairs = self._pairs[: costs.shape[1]]
        weights = history.weights(self.problem.goal, self.problem.instances)
        weight_of = dict(zip(self.problem.instances, weights, strict=True))
        weighted = costs * [weight_of[instance] for instance, _ in pairs]
        failures = history.where(history.failed)
        failed = {identity_of(row.configuration) for row in failures}
        risky = {row.instance for row in failures if row.configuration in self._entrants}
        order = [k for k, own in enumerate(self._entrants) if identity_of(own) not in failed]
        # One that has not run yet is not past a limit.
        past = np.nan_to_num(violations(history, self.problem.limits, self._entrants), posinf=0)

        def ranked(places: list[int], weighted: np.ndarray) -> list[int]:
            return sorted(self._ranked(places, weighted, is_exact), key=past.__getitem__)

        def lacking(places: list[int], count: int) -> list[Trial]:
            gaps = np.argwhere(np.isnan(costs[places, :count]).T)
            return [Trial(self._entrants[places[row]], *pairs[pair]) for pair, row in gaps]

        order = ranked(order, weighted[:, :0])
        if trials := [
            trial
            for trial in lacking(order, len(self.problem.instances))
            if trial.instance in risky
        ]:
            return order, trials  # where one entrant has failed, its like may fail too
        for size, count in zip(self._sizes, self._heats, strict=True):
            rival = [k for k in order if self._entrants[k] in self._rivals][:1]
            heat = list(dict.fromkeys([*order[: size - 1], *rival, *order]))[:size]
            out = [place for place in order if place not in heat]
            order = ranked(heat, weighted[:, :count]) + out
            if trials := lacking(heat, count):
                return order, trials
        if is_exact:  # a whole row is no estimate, however early its entrant dropped out
            whole = [k for k in order if not np.isnan(costs[k]).any()]
            if order[:1] == whole[:1]:
                order = list(dict.fromkeys([*ranked(whole, weighted), *order]))
        order.sort(key=past.__getitem__)
        return order, lacking(order[:1], len(pairs))

    def _costs(self, history: History, is_exact: bool) -> np.ndarray:
        """By entrant and pair; NaN where there is none yet. An exact cost holds for any seed."""
        known = {
            (identity_of(row.configuration), row.instance, row.seed * (not is_exact)): row.cost
            for row in self.problem.settled(history)
        }
        pairs = self._pairs[: len(self.problem.instances)] if is_exact else self._pairs
        return np.array(
            [
                [
                    known.get((own, instance, seed * (not is_exact)), np.nan)
                    for instance, seed in pairs
                ]
                for own in map(identity_of, self._entrants)
            ]
        )

    def _ranked(self, places: list[int], weighted: np.ndarray, is_exact: bool) -> list[int]:
        """By their means on the pairs that all of them have run."""
        if len(places) < 2:
            return places
        places = sorted(places)
        shared = weighted[places][:, ~np.isnan(weighted[places]).any(axis=0)]
        if not (count := shared.shape[1]):
            goals = self._prior.mean[places] if self._prior else np.zeros(len(places))
        elif self._prior and not (is_exact and count == len(self.problem.instances)):
            goals = self._prior.updated(places, shared.mean(axis=1), count)
        else:
            goals = shared.mean(axis=1)
        return [places[k] for k in np.argsort(goals, kind="stable")]
