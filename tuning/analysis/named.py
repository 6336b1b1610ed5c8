"""Several configurations as a user lists them, each with a name."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any

from ...common.checks import MOST_CONFIGURATIONS, at_most
from ...common.errors import InputError
from ..from_python.configurations import is_path, listed_in, text_for
from ..history.folder import Folder, read_folder
from ..irace.log import read_log
from ..records.study import AnswerRecord, StudyRecord
from ..records.tuning import Tuning
from ..records.validation import ValidationRecord
from ..search.race.adopting import find_log, is_tuning_folder
from ..space import Configuration, Space
from .unfinished import best_so_far
from .validate.matches import Validation


def named_configurations(
    given: Any,
    space: Space,
    flag: str,
    unnamed: str,
    known: Mapping[str, Configuration] = MappingProxyType({}),
) -> dict[str, Configuration]:
    """Of a file, a tuning's folder or log, a dict, or a list or a dict by name of these.

    A word of `known` stands for its configuration. Those that would share a name are numbered.
    """
    if isinstance(given, Mapping) and given.keys().isdisjoint(space.names):
        entries = [(str(name), entry) for name, entry in given.items()]
    elif isinstance(given, Iterable) and not isinstance(given, Mapping | str):
        entries = [("", entry) for entry in at_most(flag, given, MOST_CONFIGURATIONS)]
    else:
        entries = [("", given)]
    paths = {_place(entry) for _, entry in entries if is_path(entry)}
    found: list[tuple[str, Configuration]] = []
    for name, entry in entries:
        if isinstance(entry, str) and entry in known:
            found.append((name or entry, known[entry]))
            continue
        stem = name or (_name_among(_place(entry), paths) if is_path(entry) else unnamed)
        if is_path(entry) and (answers := _answers_in(Path(entry))):
            for part, best in answers.items():
                whose = f"{stem}/{part}" if len(answers) > 1 else stem
                found.append((whose, _fitted(best, space, f"{flag}: {whose}")))
        else:
            found += [(stem, listed) for listed in listed_in(entry, space, flag)]
    if not found:
        raise InputError(f"{flag} names no configuration")
    counts, named = Counter(name for name, _ in found), dict[str, Configuration]()
    for name, configuration in found:
        numbered = (f"{name} {number}" for number in range(1, len(found) + 1))
        free = (text for text in numbered if text not in named and text not in counts)
        named[name if counts[name] == 1 else next(free)] = configuration
    return named


def best_of(folder: Folder, tuned: Tuning) -> Configuration:
    """What the folder's page says to use."""
    if answer := folder.read(AnswerRecord):
        return answer.best
    validated = folder.read(ValidationRecord)
    return validated.entrants[Validation(validated).best] if validated else tuned.elites[0]


def _answers_in(path: Path) -> dict[str, Configuration]:
    """Of each tuning in a folder of ours, or of irace's log; none if the path is neither."""
    if not is_tuning_folder(path):
        is_log = path.is_dir() or path.suffix.lower() == ".rdata"
        log = find_log(path) if is_log else None
        return {"": read_log(log).race.elites[0]} if log else {}
    if best_so_far(path):
        raise InputError(f"the study in {path} is not finished; run it to its end first")
    with read_folder(path) as top:
        study = top.read(StudyRecord)
    answers = {}
    for name in [tunings.full for tunings in study.tunings] if study else ["."]:
        with read_folder(path / name) as folder:
            answers[Path(name).name] = best_of(folder, Tuning.read(path / name))
    return answers


def _fitted(best: Configuration, space: Space, subject: str) -> Configuration:
    """Another tuning's values, which are texts already, if this space has their parameters."""
    if unknown := [name for name in best if name not in space.by_name]:
        raise InputError(f"{subject} has a parameter {unknown[0]}, which this tuning has not")
    return {name: text_for(space[name], text, False, subject) for name, text in best.items()}


def _place(entry: Any) -> Path:
    path = Path(os.path.abspath(entry))  # noqa: PTH100
    return path if os.path.isdir(path) else path.with_suffix("")  # noqa: PTH112


def _name_among(path: Path, paths: set[Path]) -> str:
    """Its last part, with as many before it as tell it from the others."""
    others = [other.parts for other in paths - {path}]
    tails = (path.parts[-count:] for count in range(1, len(path.parts) + 1))
    return "/".join(next(own for own in tails if all(o[-len(own) :] != own for o in others)))
