"""Notices a file that is edited while a job runs, and tells it from one that the target writes.

A file that changes with run after run is the target's output. Any other change is put to twelve
repeated runs, and stops the job if they differ, as a changed instance always does.
"""

import os
import time
from collections.abc import Callable
from pathlib import Path

from ...common.errors import VrptuneError, log
from ..history.store import Store
from ..records.targets import Known
from .probing import Finding
from .watched_files import WatchedFiles

_SECONDS_BETWEEN_LOOKS = 1


class MidJob:
    """`ask` repeats stored runs that are not among the given keys. `save` stores what is `known`."""

    def __init__(
        self,
        store: Store,
        files: WatchedFiles,
        known: Known,
        ask: Callable[[set[str]], Finding | None],
        save: Callable[[], None],
    ) -> None:
        self._store, self._files, self._known = store, files, known
        self._ask, self._save = ask, save
        self._made, self._next_look, self.has_run = store.last_made(), 0.0, False
        # Files that changed with the first runs, and the runs that had ended and been asked for by then.
        self._on_trial: list[str] = []
        self._first_made = self._first_asked = 0

    def look(self, surely: bool) -> None:
        if not surely and time.monotonic() < self._next_look:
            return
        if (made := self._store.last_made()) == self._made:
            return
        files, touched = self._files, self._files.touched()
        changed = [name for name in touched if name not in self._on_trial and files.differs(name)]
        if not self.has_run:
            self._after_the_first_runs(changed, made)
        else:
            self._settle_trials(touched, made)
            self._after_edits(changed)
        if touched or not self.has_run:
            self._save()
        self.has_run, self._made = True, made
        self._next_look = time.monotonic() + _SECONDS_BETWEEN_LOOKS

    def note_outputs(self, names: list[str]) -> None:
        """A target that writes to one instance will write to the others."""
        instances = self._files.instances
        self._known.outputs += [n for n in names if n not in (*self._known.outputs, *instances)]
        self._files.ignore([*names, *(() if instances.keys().isdisjoint(names) else instances)])

    def _after_the_first_runs(self, changed: list[str], made: int) -> None:
        """These are most likely its logs, and asking at once would cost every such job some runs."""
        self.note_outputs([name for name in changed if name in self._files.instances])
        self._on_trial = [name for name in changed if name not in self._files.instances]
        self._known.outputs += self._on_trial
        self._known.note(self._files.named_digests())
        self._first_made, self._first_asked = made, self._store.last_number()

    def _settle_trials(self, touched: list[str], made: int) -> None:
        self.note_outputs([name for name in self._on_trial if name in touched])
        self._on_trial = [name for name in self._on_trial if name not in touched]
        if not (self._on_trial and made > self._first_asked):
            return
        names, self._on_trial = self._on_trial, []
        finding = self._ask(self._store.keys_since(self._first_made))
        if finding and not finding.is_same:
            # Stages have seen runs of both contents by now, so none of them counts any longer.
            self._known.outputs = [name for name in self._known.outputs if name not in names]
            self._known.changes += 1
            self._save()
            raise VrptuneError(f"{_changed(self._files.paths[names[0]], finding)}; run it again")
        self.note_outputs(names)

    def _after_edits(self, edited: list[str]) -> None:
        """The runs since the last look may have met either content."""
        doubtful = self._store.keys_since(self._made) if edited else set()
        try:
            for name in edited:
                self._require_no_effect(name, doubtful)
        except BaseException:
            self._store.drop_runs(doubtful)
            raise

    def _require_no_effect(self, name: str, doubtful: set[str]) -> None:
        files, alike, path = self._files, self._known.alike, self._files.paths[name]
        before, now = files.digests[name], files.digest_now(name)
        finding = None if name in files.instances else self._ask(doubtful)
        # Of a target that cannot be asked, only a program or an instance is surely no output.
        if not (finding.is_same if finding else name not in files.instances and _is_data(path)):
            raise VrptuneError(
                f"{_changed(path, finding)}. Put it back, and the same command goes on; otherwise it "
                "begins anew with this file"
            )
        if finding is None or before in alike or files.digest_now(name) != now:
            self.note_outputs([name])  # it changes again and again, to no effect
        else:
            files.digests[name], alike[now] = now, before
            log.warning("%s has changed; the job goes on after %s", path, finding.words)


def _is_data(path: Path) -> bool:
    return not os.access(path, os.X_OK)


def _changed(path: Path, finding: Finding | None) -> str:
    return f"{path} has changed while the job ran{f': {finding.words}' if finding else ''}"
