"""The files that a target or its scenario names, and which of them have changed."""

import os
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from pathlib import Path

from ...common.ownership import file_digest, is_ours
from ..scenario import Scenario
from ..targets.base import Target
from ..targets.instances import instance_words
from ..targets.named_files import is_of_the_system, words_in

_MOST_IN_A_FOLDER = 100
# All are looked at after each batch.
_MOST_INSTANCES = 1000


class WatchedFiles:
    """`digests` go by name. `names` keeps each path's first, so that files may move with the `results`.

    The `instances` among them are part of a run's key by themselves.
    """

    def __init__(
        self, scenario: Scenario, target: Target, results: Path, names: dict[str, str]
    ) -> None:
        def name_of(path: Path) -> str:
            is_program = str(path.parent) in os.get_exec_path() and os.access(path, os.X_OK)
            name = f"{path.name} on the PATH" if is_program else os.path.relpath(path, results)
            return names.setdefault(str(path), name)

        home, listed = target.working_folder(), [*scenario.instances, *scenario.test_instances]
        lines = [instance_words(target.instance_line(text), home) for text in listed]
        named = _of_the_scenario(scenario, lines, home) + target.named_files()
        named += scenario.evaluator.named_files() if scenario.evaluator else []
        first = (home / words[0] for words in lines[:_MOST_INSTANCES] if words)
        # A built-in target has read its instances already.
        self.instances = {} if target.built_from else {str(path): path for path in _watched(first)}
        self.paths = {name_of(path): path for path in _watched(named)} | self.instances
        self._stamps = {name: _stamp(path) for name, path in self.paths.items()}
        self.digests: dict[str, str] = {}

    def touched(self) -> list[str]:
        """Since this was last asked."""
        before = self._stamps
        self._stamps = {name: _stamp(self.paths[name]) for name in before}
        return [name for name in before if before[name] != self._stamps[name]]

    def ignore(self, names: Iterable[str]) -> None:
        for name in names:
            self._stamps.pop(name, None)
            self.digests.pop(name, None)

    def read(self) -> None:
        self.digests = {name: self.digest_now(name) for name in self._stamps}

    def named_digests(self) -> dict[str, str]:
        return {name: own for name, own in self.digests.items() if name not in self.instances}

    def differs(self, name: str) -> bool:
        return self.digest_now(name) != self.digests[name]

    def digest_now(self, name: str) -> str:
        with suppress(OSError):
            return file_digest(self.paths[name])
        return "gone"


def _of_the_scenario(scenario: Scenario, lines: list[list[str]], home: Path) -> list[Path]:
    """In its parameters, after the first word of an instance's line, and in an instance's folder."""
    texts = [word for words in lines for word in words[1:]]
    texts += [text for p in scenario.space.parameters for text in (p.switch, *p.domain)]
    named = [home / word for text in dict.fromkeys(texts) for word in words_in(text)]
    for folder in (home / words[0] for words in lines if words and os.sep in words[0]):
        if os.path.isdir(folder):  # noqa: PTH112 - is_dir raises for an overlong name
            named += islice(sorted(folder.rglob("*")), _MOST_IN_A_FOLDER)
    return named


def _watched(paths: Iterable[Path]) -> list[Path]:
    whole = dict.fromkeys(Path(os.path.normpath(path.absolute())) for path in paths)
    readable = (path for path in whole if os.path.isfile(path) and os.access(path, os.R_OK))  # noqa: PTH113
    return [path for path in readable if not (is_of_the_system(path) or is_ours(path))]


def _stamp(path: Path) -> tuple[int, int] | None:
    with suppress(OSError):
        return (status := path.stat()).st_mtime_ns, status.st_size
    return None
