"""Runs whose cost comes from a `targetEvaluator`, which reads the files that the runner left.

Those files go by irace's ids, so the store can answer for the runner only within the very same race.
"""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from ..history.store import Store
from ..progress import Advance
from ..targets.base import Run, Target
from ..targets.outcome import Outcome, RunError, digest
from .batch_pool import queue_of
from .workers import Workers


class Evaluating:
    def __init__(self, workers: Workers, store: Store, evaluator: Target) -> None:
        self._workers, self._store, self.evaluator = workers, store, evaluator
        self.scope = digest(json.dumps(evaluator.identity(), sort_keys=True))
        self._evaluations: Counter[str] = Counter()

    def covers(self, run: Run) -> bool:
        """Whether the run is evaluated as it is made. In a race, irace says when."""
        return run.scope == self.scope

    def in_race(self, run: Run, ids: list[str]) -> Outcome:
        """irace has an elite's run evaluated again beside new ones, and the cost may then differ."""
        self._evaluations[run.key] += 1
        scope = f"{run.key} {self._evaluations[run.key]}"
        evaluation = replace(run, target=self.evaluator, scope=scope, batch=tuple(ids))
        try:
            return self._stored(evaluation)
        except RunError:
            # Its files may have gone since the job was stopped.
            self._workers.unstored([run])
            return self._stored(evaluation)

    def outcomes(self, runs: Sequence[Run], advance: Advance | None) -> list[Outcome]:
        """As in a race: the runs on one instance and seed, and then their evaluations one by one."""
        groups: dict[tuple[str, int], dict[str, Run]] = {}
        for run in runs:
            groups.setdefault((run.instance.digest, run.seed), {})[run.key] = run
        for wave in _waves([list(group.values()) for group in groups.values()]):
            missing = [[run for run in group if not self._store.answer(run)] for group in wave]
            with self._workers.started_unstored(list(chain(*missing))) as outcomes_of:
                for group, lacking in zip(wave, missing, strict=True):
                    judged = self._evaluated(lacking, outcomes_of(lacking))
                    self._store.add(list(zip(lacking, judged, strict=True)))
                    if advance:
                        advance(len(group))
        return [self._store.outcome(run.key) for run in runs]

    def _stored(self, evaluation: Run) -> Outcome:
        self._workers.start(self._store, [evaluation], urgent=True)
        return self._workers.outcomes(self._store, [evaluation])[0]

    def _evaluated(self, runs: list[Run], made: list[Outcome]) -> list[Outcome]:
        ids = tuple(
            run.irace_ids[0] for run, own in zip(runs, made, strict=True) if not own.timed_out
        )
        found = []
        for run, own in zip(runs, made, strict=True):
            if not own.timed_out:
                (judged,) = self._workers.unstored([replace(run, target=self.evaluator, batch=ids)])
                own = replace(
                    judged, seconds=own.seconds + judged.seconds, time=judged.time or own.time
                )
            found.append(own)
        return found


def _waves(groups: list[list[Run]]) -> list[list[list[Run]]]:
    """The groups that are made at once: each alone, unless the runs are jobs in a queue.

    Those go together, as in irace's test phase, but no two with the same ids.
    """
    if not (groups and queue_of(groups[0][0].target)):
        return [[group] for group in groups]
    waves: list[list[list[Run]]] = []
    first_free: dict[tuple[str, str], int] = {}
    for group in groups:
        place = max(first_free.get(run.irace_ids, 0) for run in group)
        if place == len(waves):
            waves.append([])
        waves[place].append(group)
        first_free |= {run.irace_ids: place + 1 for run in group}
    return waves
