"""Instances as irace has them: a line of text, which often starts with the path of a file."""

import os
import re
import shlex
from os.path import isdir, isfile  # Path's own raise for an overlong name
from pathlib import Path

from ...common.ownership import file_digest
from .outcome import TargetInstance, digest


def text_instance(text: str, folder: Path) -> TargetInstance:
    """An instance that names a file is known by its content, and any other by its text."""
    name, file = _name_and_file(text, folder)
    return TargetInstance(name, text, digest(name + file_digest(file) if file else text))


def instance_name(text: str, folder: Path) -> str:
    return _name_and_file(text, folder)[0]


def _name_and_file(text: str, folder: Path) -> tuple[str, Path | None]:
    first, *rest = instance_words(text, folder) or [""]
    if not isfile(folder / first):  # noqa: PTH113
        return Path(text).name if text.startswith(os.sep) else text, None
    return " ".join([Path(first).name, *rest]), folder / first


def instance_words(text: str, folder: Path) -> list[str]:
    """irace's shell splits an instance into arguments; we keep a path with spaces in one piece."""
    for end in reversed([match.start() for match in re.finditer(r"\s|$", text)]):
        if isfile(folder / text[:end]):  # noqa: PTH113
            return [text[:end], *shell_words(text[end:])]
    parent, slash, last = text.rpartition(os.sep)
    if slash and isdir(folder / parent) and (words := shell_words(last)):  # noqa: PTH112
        return [parent + slash + words[0], *words[1:]]
    return shell_words(text)


def shell_words(text: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError:
        return text.split()
