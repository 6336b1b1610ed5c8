"""Tells the progress bar and the user's callback of each batch of a study."""

import math
import time
from collections.abc import Callable
from typing import Any

import pandas as pd

from ..execution.experiments import Experiments
from ..history.leaders import Leader, leaders
from ..history.table import History
from ..progress import Bar
from ..records.listing import our_column, typed_table

Callback = Callable[[pd.DataFrame, dict[str, Any] | None], object]
# For the bar alone, finding the leader may take this share of the time.
_SHARE_OF_THE_TIME = 0.02


class EndedError(Exception):
    """The user's callback has ended the study."""


class Watcher:
    """If the scenario `is_alone` in its study, the bar follows its ledger and names its best."""

    def __init__(
        self, experiments: Experiments, bar: Bar, callback: Callback | None, is_alone: bool
    ) -> None:
        self._experiments, self._bar, self._callback = experiments, bar, callback
        self._is_alone, self._next_look = is_alone, 0.0
        ledger, workers = experiments.dispatcher.ledger, experiments.workers
        self._heard = {row.key for row in ledger.history}
        if is_alone and math.isfinite(ledger.total):
            bar.total, workers.on_stored = ledger.total, lambda _: None
            workers.on_run = lambda runs: bar.advance(runs * ledger.price)

    def __call__(self, batch: History) -> None:
        experiments, space = self._experiments, self._experiments.scenario.space
        new = {row.key: row for row in batch if row.key not in self._heard}
        self._heard |= new.keys()
        if not new:
            return
        if self._is_alone:
            self._bar.skip_to(experiments.dispatcher.ledger.used)
        now = time.monotonic()
        if not (self._callback or (self._bar.shown and now >= self._next_look)):
            return
        measure, limits = experiments.measure, experiments.scenario.limits
        found = leaders(experiments.tuning_runs, experiments.goal, measure, limits)
        self._next_look = now + (time.monotonic() - now) / _SHARE_OF_THE_TIME
        if found and self._is_alone:
            self._bar.note = self._words(found[0])
        if self._callback:
            parameters = {p.name: p for p in space.parameters}
            table = typed_table(list(new.values()), parameters, {}, measure=measure)
            # Only the store numbers the runs and the versions of the target.
            table = table.drop(
                columns=[our_column(name, space.names) for name in ("run", "target")]
            )
            if self._callback(table, space.typed(found[0].configuration) if found else None):
                raise EndedError

    def _words(self, leader: Leader) -> str:
        measure = self._experiments.measure
        values = " ".join(f"{name}={value}" for name, value in leader.configuration.items())
        cost, runs = measure.shown(leader.cost), f"{leader.runs} run" + "s" * (leader.runs > 1)
        if not leader.meets_limits:
            return f"nothing is within the limits so far; the nearest, from {runs}: {values}"
        return f"best {measure.name} so far about {cost:,.4g}, from {runs}: {values}"
