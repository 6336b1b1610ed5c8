"""Runs the rounds around one elite."""

import random
import sys
from dataclasses import dataclass

import numpy as np

from ....common.errors import InputError, log
from ...execution.experiments import Experiments, Request
from ...history.costs import compared
from ...history.table import NEIGHBOURS, History, Row
from ...progress import Advance
from ...records.race import RaceRecord
from ..verdicts import ELITE, Design, first_round, run_rounds
from .arrays import design_of, sampled_runs
from .full_grid import Planned, race_seeds
from .neighbours import Neighbour


def instance_order(experiments: Experiments, sampled: History | None) -> list[int]:
    """A seeded order, which starts with the instances that typical configurations have met."""
    names, met = (
        [own.label for own in experiments.instances],
        set(sampled.instance if sampled else ()),
    )
    draw = random.Random(f"order {experiments.scenario.seed}").random
    return sorted(range(len(names)), key=lambda place: (names[place] not in met, draw()))


@dataclass(frozen=True)
class Rounds:
    """`members` are the elite and its neighbours. `order` gives the instances their numbers."""

    experiments: Experiments
    tuned: RaceRecord
    members: list[Neighbour]
    order: list[int]

    def run(self, tolerance: float | History, advance: Advance) -> list[tuple[Planned, Row]]:
        """Go on until all is decided or the ledger pays for no more."""
        experiments, made = self.experiments, list[tuple[Planned, Row]]()

        def measure(
            member: np.ndarray, instance: np.ndarray, seed: np.ndarray
        ) -> tuple[np.ndarray, np.ndarray]:
            planned = self._planned(list(zip(member, instance, seed, strict=True)))
            rows = experiments.run(NEIGHBOURS, [run.request for run in planned], advance)
            made.extend(zip(planned, rows, strict=False))
            return compared(rows.cost, experiments.measure), rows.capped

        names = [experiments.instances[place].label for place in self.order]
        given = (
            sampled_runs(tolerance, names, experiments.measure)
            if isinstance(tolerance, History)
            else tolerance
        )
        run_rounds(measure, self._design, given, sys.maxsize)
        return made

    def first_runs(self) -> tuple[int, int]:
        """What the first round takes: up to the end of the first neighbour, and in all."""
        pairs = first_round(self._design)
        requests = [
            run.request for run in self._planned([(*pair, k) for k, pair in enumerate(pairs)])
        ]
        first = next(member for member, _ in pairs if member != ELITE)
        fewest = sum(member in (ELITE, first) for member, _ in pairs)
        return self.experiments.price(requests[:fewest]), self.experiments.price(requests)

    @property
    def _design(self) -> Design:
        deterministic = self.experiments.scenario.deterministic
        return design_of(
            self.members[1:], len(self.order), deterministic, self.experiments.measure, True
        )

    def _planned(self, runs: list[tuple[int, int, int]]) -> list[Planned]:
        experiments, planned = self.experiments, []
        raced = race_seeds(experiments, self.tuned)
        for number, instance, repeat in runs:
            member, place = self.members[number], self.order[instance]
            # A deterministic target has no luck, so the race's runs can serve again.
            sample, seed = "race", raced[place]
            if not experiments.scenario.deterministic:
                sample, seed = "fresh", experiments.seeds(f"round {place} {repeat}", 1)[0]
            request = Request(member.configuration, experiments.instances[place], seed)
            planned.append(Planned(request, member, seed, sample))
        return planned


def require_enough(rounds: list[Rounds], budget: int, before: int) -> None:
    """Refuse a budget that reaches no neighbour, and say so if it cannot reach them all.

    The elites share what is left after `before` runs.
    """
    fewest, full = (
        before + len(rounds) * max(own)
        for own in zip(*(r.first_runs() for r in rounds), strict=True)
    )
    count = sum(len(own.members) - 1 for own in rounds)
    advice = f"A first look at all {count} takes influence --runs {full}, and verdicts far more"
    if budget < fewest:
        raise InputError(f"{budget} runs are too few to try any neighbour. {advice}")
    if budget < full:
        log.warning(
            "%d runs are too few for every neighbour, so the grids are thinned to the values "
            "farthest from the elite's. %s",
            budget, advice,
        )  # fmt: skip
