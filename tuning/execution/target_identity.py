"""Settles with the store what a target's runs are keyed on, so that no stale run answers for it.

The key has the target's code. The files that it names are noted when the store first sees them, and
one joins the key only while it differs from that. What neither shows is left to `probing.py`.
Where another Python or release read a function's code, the repeated runs alone answer for it.
"""

import json
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from ... import __version__
from ...common.errors import log
from ..history.folder import Folder
from ..history.table import History, Row
from ..records.targets import Known, TargetsRecord, Today
from ..records.tuning import Tuning
from ..scenario import Scenario
from ..targets.base import Run, Target
from ..targets.outcome import digest
from .mid_job import MidJob
from .probing import Finding, Probing
from .watched_files import WatchedFiles
from .workers import Workers

_PROBES = 3
# A file that has changed in mid-job is reason to ask more closely.
_PROBES_IN_MID_JOB = 12
_BEHAVIOUR = "what the target returns"

Kind = TypeVar("Kind", bound=Target)


def with_source(folder: Folder, target: Kind) -> Kind:
    """A built-in target answers for its revision between releases, and this for an edit within one."""
    if not (source := target.source_digest()):
        return target
    record = folder.read(TargetsRecord) or TargetsRecord()
    first = record.sources.setdefault(__version__, source)
    folder.write(record)
    return replace(target, built_from=source, is_edited=source != first)


def checks_of(scenario: Scenario) -> int:
    """How many stored runs a command repeats before it builds on them. `--more` pays for those.

    A built-in target is known by its source, and an evaluator's cost may hang on what else it is given.
    """
    is_known = scenario.target_version is not None or scenario.target.source_digest()
    return 0 if is_known or scenario.evaluator else _PROBES


class TargetIdentity:
    """`target` is the prepared one, keyed. It can be relied on once `confirm` has been called.

    `rebuild` gives the runs of a target that today's scenario could ask for, from their rows.
    """

    def __init__(
        self,
        workers: Workers,
        folder: Folder,
        scenario: Scenario,
        target: Target,
        rebuild: Callable[[Target, History], Iterable[tuple[Row, Run]]],
    ) -> None:
        self._workers, self._folder, self._rebuild = workers, folder, rebuild
        self._is_named = scenario.target_version is not None
        self._evaluator = scenario.evaluator and scenario.evaluator.prepared(scenario.space, None)
        target.require_same_revision(folder.store.identities() if Tuning.of(folder) else [])
        if scenario.target_version is not None:
            self.target = replace(target, keyed_on=_versioned(target, scenario.target_version))
            return
        self.target = target = with_source(folder, target)
        self._can_be_asked = checks_of(scenario) > 0
        self._record = folder.read(TargetsRecord) or TargetsRecord()
        self._own = target.own_identity()
        self._name = digest(json.dumps(self._own, sort_keys=True))
        self._stand_in = None if self._name in self._record.known else self._incomparable()
        self._known = self._record.known.get(self._name) or self._stand_in or Known(self._own)
        self._files = WatchedFiles(scenario, target, folder.path, self._known.names)
        self._files.ignore(self._known.outputs)
        self._files.read()
        self._key()

    @property
    def rests_on_repeats(self) -> bool:
        """Whether only repeated runs can show that the folder's target is this one."""
        return self._stand_in is not None

    def _incomparable(self) -> Known | None:
        """The folder's last function, if another Python or release read its code."""
        rows, reader = self._folder.store.history().rows, self.target.code_reader()
        last: Any = next((json.loads(row.target) for row in reversed(rows) if row.target), {})
        if not (reader and self._can_be_asked and self._own.keys() <= last.keys()):
            return None
        own = {name: last[name] for name in self._own}
        known = [known for known in self._record.known.values() if known.identity == own]
        if any(earlier.reader == reader for earlier in known):
            return None
        return replace(known[-1], files=dict(known[-1].files)) if known else Known(own)

    def _key(self) -> None:
        known, changed = self._known, self._known.changed(self._files.named_digests())
        keyed_on = known.identity | ({"file": changed} if changed else {})
        keyed_on |= {_BEHAVIOUR: digest(str(known.changes))} if known.changes else {}
        self.target = replace(self.target, keyed_on=keyed_on)

    def confirm(self) -> None:
        """Before any run: if the stored ones do not repeat, they are another target's."""
        if self._is_named:
            self._folder.write(
                self._with_today(self._folder.read(TargetsRecord) or TargetsRecord())
            )
            return
        finding = self._ask(rows := self._stored(), _PROBES)
        if self._stand_in and not (finding and finding.is_same):
            self._known = Known(self._own, names=self._known.names, outputs=self._known.outputs)
        elif finding and not finding.is_same:
            self._known.changes += 1
        store = self._folder.store
        self._mid_job = MidJob(store, self._files, self._known, self._ask_again, self._save)
        self._mid_job.note_outputs(self._files.touched())
        self._mid_job.has_run = finding is not None
        self._key()
        # A file that has come since the first job may be an output, until a run has left it alone.
        if finding or not rows:
            self._known.note(self._files.named_digests())
        self._known.reader = self.target.code_reader()
        self._record.known[self._name] = self._known
        self._record = self._with_today(self._record)
        self._save()
        if finding and not finding.is_same:
            log.warning(
                "%s: the target has changed: %s. Its %d stored runs no longer count",
                self._folder.path, finding.words, len(rows),
            )  # fmt: skip
        elif finding or (rows and not self._stand_in):
            log.warning("%s: %s", self._folder.path, self._checked(finding))

    def _save(self) -> None:
        self._folder.write(self._record)

    def _with_today(self, record: TargetsRecord) -> TargetsRecord:
        """So that a report can tell which of its results are of an earlier version."""
        evaluator = json.loads(json.dumps(self._evaluator and self._evaluator.identity()))
        since = self._folder.store.last_number() if evaluator else 0
        since = (
            record.today.since if record.today and record.today.evaluator == evaluator else since
        )
        return replace(record, today=Today(self.target.identity(), evaluator, since))

    def _checked(self, finding: Finding | None) -> str:
        count = len(self._files.named_digests())
        checks = ["its code"] * (not self._stand_in)
        checks += [f"{count} file{'s' * (count != 1)}"] * bool(count)
        checks += [finding.words] if finding else []
        listed = " and ".join(filter(None, [", ".join(checks[:-1]), checks[-1]]))
        unread = "; another Python or release read its code" * bool(self._stand_in)
        return f"the target is as before, going by {listed}{unread}"

    def _stored(self) -> History:
        rows, identity = self._folder.store.history(), self.target.identity()
        own = {
            text for text in {row.target for row in rows} if text and json.loads(text) == identity
        }
        return rows.where(row.target in own for row in rows)

    def _ask(self, rows: History, count: int) -> Finding | None:
        if not (rows and self._can_be_asked):
            return None
        rebuild = partial(self._rebuild, self.target)
        return Probing(self._workers, self._folder.store, rows, rebuild).ask(count)

    def _ask_again(self, left_out: set[str]) -> Finding | None:
        """No deadline may leave the question open."""
        rows, deadline = self._stored(), self._workers.deadline
        self._workers.deadline = math.inf
        try:
            return self._ask(rows.where(r.key not in left_out for r in rows), _PROBES_IN_MID_JOB)
        finally:
            self._workers.deadline = deadline

    def look(self, surely: bool) -> None:
        """After runs, and `surely` before a stage sees them."""
        if not self._is_named:
            self._mid_job.look(surely)


def _versioned(target: Target, version: str) -> dict[str, Any]:
    """The user's word takes the place of all that we can tell of their code."""
    kept = {k: v for k, v in target.own_identity().items() if not k.startswith("target ")}
    return kept | {"target version": version}
