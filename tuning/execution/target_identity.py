"""Settles with the store what a target's runs are keyed on, so that no stale run answers for it.

The files that a target names are noted when the store first sees them. A file joins the key only
while it differs from that, so runs stored before it was watched stay good.
"""

import json
import os
import time
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any

from ...common.errors import InputError, log
from ...common.ownership import file_digest, is_ours
from ..history.folder import Folder, Record
from ..records.tuning import Tuning
from ..scenario import Scenario
from ..targets.base import Target
from ..targets.instances import instance_words
from ..targets.named_files import words_in
from ..targets.outcome import digest

_SYSTEM = ("/bin", "/sbin", "/usr", "/lib", "/lib64", "/etc", "/dev", "/proc", "/sys")
_SECONDS_BETWEEN_LOOKS = 1
_MOST_IN_A_FOLDER = 100
_ADVICE = "After a change there, name a new --target-version (target_version=), or use a new folder"


@dataclass
class Known:
    """`files` have their first digests. `outputs` changed as the target ran, so it writes them."""

    identity: dict[str, Any]
    files: dict[str, str] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    outputs: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class TargetsRecord(Record):
    """Every target that has run in a folder, by the digest of its own identity."""

    NAME = "targets"

    known: dict[str, Known] = field(default_factory=dict)


class TargetIdentity:
    """`target` is the prepared one, keyed."""

    def __init__(self, folder: Folder, scenario: Scenario, target: Target) -> None:
        self._folder, self._record = folder, folder.read(TargetsRecord) or TargetsRecord()
        self._stamps: dict[Path, tuple[int, int] | None] = {}
        self._next_look = 0.0
        results_of = folder.store.identities() if Tuning.of(folder) else []
        target.require_same_revision(results_of)
        if scenario.target_version is not None:
            self.target = replace(target, keyed_on=_versioned(target, scenario.target_version))
            return
        identity = target.own_identity()
        unnamed = [stored for stored in results_of if "target version" not in stored]
        if unnamed and not self._record.known and identity not in unnamed:
            raise InputError(
                f"it cannot be told whether this target made the results in {folder.path}. `report` "
                "still shows them; for new runs, use a new folder"
            )
        name = digest(json.dumps(identity, sort_keys=True))
        if unseen := target.unseen(reused=name in self._record.known):
            log.warning("the target is known by its code and data, but for %s. %s", unseen, _ADVICE)
        self._known = self._record.known.setdefault(name, Known(identity))
        changed = self._changed_files(_named_files(scenario, target))
        folder.write(self._record)
        self.target = replace(target, keyed_on=self._known.identity | changed)

    def note_outputs(self, surely: bool) -> None:
        """After runs: a file that has changed meanwhile is one that the target writes."""
        if not surely and time.monotonic() < self._next_look:
            return
        self._next_look = time.monotonic() + _SECONDS_BETWEEN_LOOKS
        for path, stamp in list(self._stamps.items()):
            if _stamp(path) != stamp and not os.access(path, os.X_OK):
                del self._stamps[path]
                self._known.outputs.append(self._name(path))
                self._folder.write(self._record)

    def _changed_files(self, paths: list[Path]) -> dict[str, Any]:
        changed = {}
        for path in paths:
            if not os.path.lexists(path):
                self._stamps[path] = None  # it may yet be written
            elif _is_watched(path) and (name := self._name(path)) not in self._known.outputs:
                self._stamps[path] = _stamp(path)
                if self._known.files.setdefault(name, now := file_digest(path)) != now:
                    changed[name] = now
        return {"file": changed} if changed else {}

    def _name(self, path: Path) -> str:
        """The same name whether the file moves with the results or stays where it was."""
        relative = os.path.relpath(path, self._folder.path)
        return self._known.names.setdefault(str(path), relative)


def _versioned(target: Target, version: str) -> dict[str, Any]:
    """The user's word takes the place of all that we can tell of their code."""
    kept = {k: v for k, v in target.own_identity().items() if not k.startswith("target ")}
    return kept | {"target version": version}


def _named_files(scenario: Scenario, target: Target) -> list[Path]:
    """An instance's first file is part of the instance; here come those after it on its line.

    An instance that is a folder is known by its name alone, so its files come here too.
    """
    home, listed = target.working_folder(), [*scenario.instances, *scenario.test_instances]
    lines = [instance_words(text, home) for text in listed]
    texts = [word for words in lines for word in words[1:]]
    texts += [text for p in scenario.space.parameters for text in (p.switch, *p.domain)]
    named = [home / word for text in dict.fromkeys(texts) for word in words_in(text)]
    for folder in (home / words[0] for words in lines if words and os.sep in words[0]):
        if os.path.isdir(folder):  # noqa: PTH112 - is_dir raises for an overlong name
            named += islice(sorted(folder.rglob("*")), _MOST_IN_A_FOLDER)
    named += scenario.evaluator.named_files() if scenario.evaluator else []
    paths = (Path(os.path.normpath(p.absolute())) for p in (*named, *target.named_files()))
    return list(dict.fromkeys(paths))


def _is_watched(path: Path) -> bool:
    if any(map(path.is_relative_to, _SYSTEM)) and not path.is_relative_to("/usr/local"):
        return False
    return os.path.isfile(path) and os.access(path, os.R_OK) and not is_ours(path)  # noqa: PTH113


def _stamp(path: Path) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        return (status := path.stat()).st_mtime_ns, status.st_size
    return None
