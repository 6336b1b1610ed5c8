"""Runs the rounds around one elite."""

import random
from dataclasses import dataclass

import numpy as np

from ....common.errors import InputError, log
from ...execution.experiments import Experiments, Request
from ...history.run import distinct_names
from ...progress import Advance
from ...records.influence import SampledRuns
from ...records.race import RaceRecord
from ..verdicts import ELITE, Design, first_round, run_rounds
from .arrays import compared, design_of, sampled_runs
from .full_grid import Planned, race_seeds
from .neighbours import Neighbour
from .spending import Spending


def instance_order(experiments: Experiments, sampled: SampledRuns | None) -> list[int]:
    """A seeded order, which starts with the instances that typical configurations have met."""
    names, met = distinct_names(experiments.instances), set(sampled.instance if sampled else ())
    draw = random.Random(f"order {experiments.scenario.seed}").random
    return sorted(range(len(names)), key=lambda place: (names[place] not in met, draw()))


@dataclass(frozen=True)
class Rounds:
    """`members` are the elite and its neighbours. `order` gives the instances their numbers."""

    spending: Spending
    tuned: RaceRecord
    members: list[Neighbour]
    order: list[int]

    def run(self, tolerance: float | SampledRuns, until: int, advance: Advance) -> list[Planned]:
        """Go on until all is decided or `until` runs are spent. Returns the runs that were made."""
        spending, made = self.spending, list[Planned]()

        def measure(
            member: np.ndarray, instance: np.ndarray, seed: np.ndarray
        ) -> tuple[np.ndarray, np.ndarray]:
            planned = self._planned(list(zip(member, instance, seed, strict=True)))
            results = spending.results([run.request for run in planned], advance, until)
            made.extend(planned[: len(results)])
            capped = np.array([result.status == "capped" for result in results], bool)
            return compared([result.cost for result in results], spending.measure), capped

        if isinstance(tolerance, SampledRuns):
            names = distinct_names(spending.experiments.instances)
            typical = sampled_runs(tolerance, [names[k] for k in self.order], spending.measure)
            run_rounds(measure, self._design, typical, until)
        else:
            run_rounds(measure, self._design, tolerance, until)
        return made

    def first_runs(self) -> tuple[int, int]:
        """What the first round takes: up to the end of the first neighbour, and in all."""
        pairs = first_round(self._design)
        requests = [run.request for run in self._planned([(*pair, 0) for pair in pairs])]
        first = next(member for member, _ in pairs if member != ELITE)
        fewest = sum(member in (ELITE, first) for member, _ in pairs)
        return self.spending.price(requests[:fewest]), self.spending.price(requests)

    @property
    def _design(self) -> Design:
        deterministic = self.spending.experiments.scenario.deterministic
        return design_of(
            self.members[1:], len(self.order), deterministic, self.spending.measure, True
        )

    def _planned(self, runs: list[tuple[int, int, int]]) -> list[Planned]:
        experiments, planned = self.spending.experiments, []
        names, raced = distinct_names(experiments.instances), race_seeds(experiments, self.tuned)
        for number, instance, repeat in runs:
            member, place = self.members[number], self.order[instance]
            # A deterministic target has no luck, so the race's runs can serve again.
            sample, seed = "race", raced[place]
            if not experiments.scenario.deterministic:
                sample, seed = "fresh", experiments.seeds(f"round {place} {repeat}", 1)[0]
            request = Request(member.configuration, experiments.instances[place], seed)
            planned.append(Planned(request, member, names[place], seed, sample))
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
