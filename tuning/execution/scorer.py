"""Turns runs into costs, freezing an instance's bounds before its first front is scored."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import filterfalse
from pathlib import Path
from typing import Literal

import numpy as np

from ..history.fronts import Bounds, merge_fronts, reference_front
from ..history.run import Outcome, Run, RunError, TargetInstance
from ..progress import Advance

Outcomes = Callable[[Sequence[Run], Advance | None], list[Outcome]]


Pilots = Callable[[TargetInstance], list[Run]]
Status = Literal["measured", "rejected", "timed out", "capped"]


@dataclass(frozen=True)
class Result:
    """A rejected or timed-out run costs Inf. A capped run's cost is only a lower bound.

    `time` is what the target reported, which a budget of time counts. `seconds` is measured, and so
    serves estimates alone: no choice of runs may depend on it.
    """

    cost: float
    status: Status
    time: float | None
    seconds: float


class Scorer:
    """Bounds come from the `reference` folder, or else from the `pilots` of each instance.

    Pilots are seeded runs in the store like any other, so the bounds are the same in every stage.
    """

    def __init__(
        self,
        outcomes: Outcomes,
        pilots: Pilots,
        reference: str | None,
        spare_pilots: Pilots = lambda _: [],
    ) -> None:
        self._outcomes, self._pilots, self._reference = outcomes, pilots, reference
        self._spare_pilots = spare_pilots
        self.bounds: dict[str, Bounds] = {}

    @property
    def measure(self) -> str:
        """What tables and figures show, once a run has been scored."""
        return "uHV" if self.bounds else "cost"

    def costs(self, runs: Sequence[Run], advance: Advance | None = None) -> list[float]:
        return [result.cost for result in self.results(runs, advance)]

    def results(self, runs: Sequence[Run], advance: Advance | None = None) -> list[Result]:
        pairs = list(zip(runs, self._outcomes(runs, advance), strict=True))
        self.freeze([run.instance for run, outcome in pairs if outcome.front is not None])
        return [
            Result(self._cost(run, outcome), _status(outcome), outcome.time, outcome.seconds)
            for run, outcome in pairs
        ]

    def freeze(self, instances: Sequence[TargetInstance], advance: Advance | None = None) -> None:
        new = list(
            {
                instance.digest: instance
                for instance in instances
                if instance.digest not in self.bounds
            }.values()
        )
        if self._reference:
            fronts = [reference_front(Path(self._reference), instance.name) for instance in new]
        else:
            pilots = [self._pilots(instance) for instance in new]
            outcomes = iter(self._outcomes([run for runs in pilots for run in runs], advance))
            fronts = [self._merged([(run, next(outcomes)) for run in runs]) for runs in pilots]
        self.bounds |= {
            instance.digest: Bounds.of(f) for instance, f in zip(new, fronts, strict=True)
        }

    def _cost(self, run: Run, outcome: Outcome) -> float:
        if outcome.front is not None:
            return self.bounds[run.instance.digest].cost(outcome.front)
        if outcome.cost is None or (self.bounds and outcome.cost < math.inf):
            raise _mixed(run)
        return outcome.cost

    def _merged(self, results: list[tuple[Run, Outcome]]) -> np.ndarray:
        """If the target rejects every pilot, the first spare one that it accepts will do."""
        first = results[0][0]
        for run in self._spare_pilots(first.instance) if all(map(_rejected, results)) else ():
            results = [(run, self._outcomes([run], None)[0])]
            if not _rejected(results[0]):
                break
        fronts = []
        for run, outcome in filterfalse(_rejected, results):
            if outcome.front is None:
                raise _mixed(run)
            fronts.append(outcome.front)
        if not (fronts and len(merged := merge_fronts(fronts))):
            raise first.target.no_front_error(first.instance)
        return merged


def _rejected(result: tuple[Run, Outcome]) -> bool:
    return result[1].cost == math.inf


def _status(outcome: Outcome) -> Status:
    if outcome.timed_out:
        return "timed out"
    return "rejected" if outcome.cost == math.inf else "measured"


def _mixed(run: Run) -> RunError:
    command = run.target.command(run)
    return RunError(f"the target returned a cost here and a front elsewhere\ncommand: {command}")
