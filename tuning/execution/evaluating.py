"""Runs whose cost comes from a `targetEvaluator`, which reads the files that the runner left.

Those files go by irace's ids, so the store can answer for the runner only within the very same race.
"""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ..history.store import Store
from ..progress import Advance
from ..targets.base import Run, Target
from ..targets.outcome import Outcome, RunError, digest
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
        for group in groups.values():
            missing = [run for run in group.values() if not self._store.answer(run)]
            self._store.add(list(zip(missing, self._evaluated(missing), strict=True)))
            if advance:
                advance(len(group))
        return [self._store.outcome(run.key) for run in runs]

    def _stored(self, evaluation: Run) -> Outcome:
        self._workers.start(self._store, [evaluation], urgent=True)
        return self._workers.outcomes(self._store, [evaluation])[0]

    def _evaluated(self, runs: list[Run]) -> list[Outcome]:
        made = self._workers.unstored(runs)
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
