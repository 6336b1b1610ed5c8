"""The one door for making runs: from the store or the workers, into the history and the ledger."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from operator import itemgetter
from pathlib import Path

import numpy as np

from .. import progress
from ..history.costs import Status, Timing
from ..history.fronts import Bounds, merge_fronts, reference_front
from ..history.measure import COST, HYPERVOLUME
from ..history.store import Store
from ..history.table import PILOTS, History, Row
from ..progress import Advance
from ..targets.base import Run
from ..targets.outcome import Outcome, RunError, TargetInstance
from .evaluating import Evaluating
from .ledger import Ledger
from .workers import TimeIsUpError, Workers

Made = list[tuple[Run, Outcome]]
_MOST_ERRORS_ALONE = 30


@dataclass(frozen=True)
class Yardstick:
    """Where the bounds of an instance's uHV come from: the `reference` folder, or else its `pilots`.

    Pilots are seeded runs in the store like any other, so the bounds are the same in every stage.
    If the target rejects them all, the first of the `spare` ones that it accepts will do.
    """

    pilots: Callable[[TargetInstance], list[Run]]
    reference: str | None = None
    spare: Callable[[TargetInstance], list[Run]] = lambda _: []
    least_span: float = 0.0


class Dispatcher:
    """`measure` is what tables and figures show. It turns to uHV with the first front."""

    def __init__(
        self,
        workers: Workers,
        store: Store,
        yardstick: Yardstick,
        timing: Timing | None = None,
        evaluating: Evaluating | None = None,
    ) -> None:
        self._workers, self._store, self._yardstick = workers, store, yardstick
        self._timing, self._evaluating = timing or Timing(), evaluating
        self.ledger = Ledger()
        self.bounds: dict[str, Bounds] = {}
        self.measure = COST
        self._under_way: dict[str, tuple[str, Run]] = {}
        # Hears of finished runs, and with True that a batch has ended.
        self.after_runs: Callable[[bool], None] = lambda _: None
        # Hears of each batch, once it is in the ledger.
        self.after_batch: Callable[[History], None] = lambda _: None
        # Under --wall-time: the value of `time.monotonic` by which runs must have ended.
        self.deadline = math.inf

    def run(
        self, stage: str, runs: Sequence[Run], advance: Advance | None = None, whole: bool = False
    ) -> History:
        """Make the first of the runs that the ledger pays for, or if `whole` all, before any others."""
        count = 0
        while started := self.start(stage, runs[count:], whole=whole, urgent=True):
            self._collect(stage, runs[count : count + started], advance)
            count += started
        return self._as_batch(runs[:count])

    def start(
        self, stage: str, runs: Sequence[Run], whole: bool = False, urgent: bool = False
    ) -> int:
        """Begin as many as `run` would make, and say how many. Nothing knows their costs until `wait`."""
        runs = runs if whole else runs[: self.ledger.affordable(self._prices(runs))]
        self._workers.deadline = self.deadline
        if self.measure == HYPERVOLUME:
            self.freeze([run.instance for run in runs])
        new = [run for run in runs if not self.ledger.has(run.key)]
        self._begin(stage, [run for run in runs if run.key not in self._under_way], urgent)
        self._under_way |= {run.key: (stage, run) for run in new}
        self.ledger.promise(run.key for run in new)
        return len(runs)

    @property
    def under_way(self) -> list[tuple[str, Run]]:
        """With their stages, oldest first."""
        return list(self._under_way.values())

    def wait(self, most: int = 0, stage: str | None = None) -> History:
        """Take the oldest runs under way, or those of one `stage`, into the ledger until `most` are left.

        Which runs these are follows from the order of asking, and not from which have ended.
        """
        asked = [pair for pair in self._under_way.values() if stage in (None, pair[0])]
        oldest = asked[: max(0, len(asked) - most)]
        for name, pairs in groupby(oldest, key=itemgetter(0)):
            self._collect(name, [run for _, run in pairs], None)
        return self._as_batch([run for _, run in oldest])

    def evaluate(self, row: Row, run: Run, ids: list[str]) -> tuple[Row, Outcome]:
        """Have the evaluator give its cost to a run of a race, beside the configurations `ids`."""
        assert self._evaluating
        judged = self._evaluating.in_race(run, ids)
        time = row.time if judged.time is None else self._timing.time(judged.time, 0)
        cost, status = self._timing.read(judged.cost or 0.0, time, row.bound or math.inf)
        row = replace(row, cost=cost, time=time, status=status)
        self._store.file([row])
        self.ledger.amend(row)
        return row, judged

    def price(self, runs: Sequence[Run]) -> int:
        """How many new runs these would take, with the pilots that they need."""
        return sum(self._prices(runs))

    def pilots_needed(self, instance: TargetInstance) -> int:
        if (
            self.measure != HYPERVOLUME
            or self._yardstick.reference
            or instance.digest in self.bounds
        ):
            return 0
        return len(self._yardstick.pilots(instance))

    def freeze(self, instances: Sequence[TargetInstance], batch: Made | None = None) -> None:
        """Fix the bounds of those instances that have none yet. `batch` may hold their pilots."""
        new = {own.digest: own for own in instances if own.digest not in self.bounds}
        if not new:
            return
        self.measure, span = HYPERVOLUME, self._yardstick.least_span
        if folder := self._yardstick.reference:
            for digest, instance in new.items():
                self.bounds[digest] = Bounds.of(reference_front(Path(folder), instance.name), span)
            return
        pilots = [run for instance in new.values() for run in self._yardstick.pilots(instance)]
        at_hand = {run.key: outcome for run, outcome in batch or ()}
        lacking = [run for run in pilots if run.key not in at_hand]
        with progress.task("pilot runs", len(lacking)) as advance:
            made = self._made(PILOTS, lacking, advance)
        at_hand |= {run.key: outcome for run, outcome in made}
        for digest, instance in new.items():
            own = [(run, at_hand[run.key]) for run in self._yardstick.pilots(instance)]
            for spare in self._yardstick.spare(instance) if all(map(_rejected, own)) else ():
                made += (own := self._made(PILOTS, [spare], None))
                if not _rejected(own[0]):
                    break
            self.bounds[digest] = Bounds.of(_merged(own), span)
        self._file(PILOTS, made)

    def _prices(self, runs: Sequence[Run]) -> list[int]:
        keys, instances, prices = set[str](), set[str](), []
        for run in runs:
            is_new = not (run.key in keys or self.ledger.has(run.key))
            is_first = run.instance.digest not in instances
            prices.append(is_new + (self.pilots_needed(run.instance) if is_first else 0))
            keys.add(run.key)
            instances.add(run.instance.digest)
        return prices

    def _collect(self, stage: str, runs: Sequence[Run], advance: Advance | None) -> None:
        self._workers.deadline = self.deadline
        made = self._ended(runs, advance)
        self.freeze([run.instance for run, outcome in made if outcome.front is not None], made)
        for run in runs:
            self._under_way.pop(run.key, None)
        self._file(stage, made)

    def _as_batch(self, runs: Sequence[Run]) -> History:
        rows = {row.key: row for row in self.ledger.history}
        if batch := History(tuple(rows[run.key] for run in runs)):
            self.after_batch(batch)
        return batch

    def _made(self, stage: str, runs: Sequence[Run], advance: Advance | None) -> Made:
        self._begin(stage, runs, urgent=True)
        return self._ended(runs, advance)

    def _begin(self, stage: str, runs: Sequence[Run], urgent: bool) -> None:
        if runs:
            self._store.enter(stage, runs)
            if not self._are_evaluated(runs):
                self._workers.start(self._store, runs, urgent)

    def _are_evaluated(self, runs: Sequence[Run]) -> bool:
        """Such runs and their evaluations take turns, so they are made only when they are waited for."""
        return self._evaluating is not None and all(map(self._evaluating.covers, runs))

    def _ended(self, runs: Sequence[Run], advance: Advance | None) -> Made:
        def on_runs(amount: float) -> None:
            self._look(False)
            if advance:
                advance(amount)

        if not runs:
            return []
        try:
            if self._evaluating and self._are_evaluated(runs):
                outcomes = self._evaluating.outcomes(runs, on_runs)
            else:
                outcomes = self._workers.outcomes(self._store, runs, on_runs)
            self._look(True)
        except BaseException as fault:
            self._workers.give_up(self._store)
            self.ledger.release(self._under_way)
            self._under_way.clear()
            if isinstance(fault, TimeIsUpError):  # the study goes on with the runs that have ended
                self._look(True)
            raise
        return list(zip(runs, outcomes, strict=True))

    def _look(self, batch_has_ended: bool) -> None:
        """If the target turns out to have changed, so has it for the runs that end meanwhile."""
        with self._workers.held_back(self._store):
            self.after_runs(batch_has_ended)

    def _file(self, stage: str, made: Made) -> None:
        rows = [self._row(stage, run, outcome) for run, outcome in made]
        self._store.file(rows)
        self.ledger.charge(stage, rows)
        if any(row.error for row in rows):
            _require_a_cost(self.ledger.history, made[0][0])

    def _row(self, stage: str, run: Run, outcome: Outcome) -> Row:
        bound = float(run.bound) if run.bound else None
        awaited = self._evaluating and not self._evaluating.covers(run)
        time = self._timing.time(outcome.time, outcome.seconds)
        status: Status
        if awaited:
            cost, status, time = math.nan, "measured", None if outcome.time is None else time
        else:
            cost, status = self._timing.read(self._cost(run, outcome), time, bound or math.inf)
        status = "timed out" if outcome.timed_out else status
        known = run.configuration, run.instance.label, run.seed
        row = Row(*known, cost, status, time, bound, stage, run.key)
        return replace(row, measures=outcome.measures, error=outcome.error)

    def _cost(self, run: Run, outcome: Outcome) -> float:
        if outcome.front is not None:
            return self.bounds[run.instance.digest].cost(outcome.front)
        if outcome.cost is None or (self.bounds and math.isfinite(outcome.cost)):
            raise _mixed(run)
        return outcome.cost


def _require_a_cost(seen: History, example: Run) -> None:
    """A fault in the target itself is no reason to reject the whole space."""
    if len(seen) >= _MOST_ERRORS_ALONE and all(row.error for row in seen):
        raise RunError(
            f"each of the first {len(seen)} runs failed, as with: {seen[0].error}. Mend the target, or "
            f"give a default that works\ncommand: {example.target.command(example)}"
        )


def _merged(pilots: Made) -> np.ndarray:
    fronts = []
    for run, outcome in (pair for pair in pilots if not _rejected(pair)):
        if outcome.front is None:
            raise _mixed(run)
        fronts.append(outcome.front)
    if not (fronts and len(merged := merge_fronts(fronts))):
        raise pilots[0][0].target.no_front_error(pilots[0][0].instance)
    return merged


def _rejected(made: tuple[Run, Outcome]) -> bool:
    return made[1].cost == math.inf


def _mixed(run: Run) -> RunError:
    command = run.target.command(run)
    return RunError(f"the target returned a cost here and a front elsewhere\ncommand: {command}")
