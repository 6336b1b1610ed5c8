"""Several configurations as a user lists them, each with a name."""

from collections import Counter
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import Any

from ...common.errors import InputError
from ..from_python.configurations import listed_in
from ..space import Configuration, Space


def named_configurations(
    given: Any,
    space: Space,
    flag: str,
    unnamed: str,
    known: Mapping[str, Configuration] = MappingProxyType({}),
) -> dict[str, Configuration]:
    """Of a file, a dict, a dict of dicts by name, or a list of files and dicts.

    A word of `known` stands for its configuration. Those that would share a name are numbered.
    """
    if isinstance(given, Mapping) and given.keys().isdisjoint(space.names):
        entries = [(str(name), entry) for name, entry in given.items()]
    elif isinstance(given, Iterable) and not isinstance(given, Mapping | str):
        entries = [("", entry) for entry in given]
    else:
        entries = [("", given)]
    found: list[tuple[str, Configuration]] = []
    for name, entry in entries:
        if isinstance(entry, str) and entry in known:
            found.append((name or entry, known[entry]))
            continue
        is_file = isinstance(entry, str | PathLike) and "=" not in str(entry)
        stem = name or (Path(entry).stem if is_file else unnamed)
        found += [(stem, listed) for listed in listed_in(entry, space, flag)]
    if not found:
        raise InputError(f"{flag} names no configuration")
    counts, named = Counter(name for name, _ in found), dict[str, Configuration]()
    for name, configuration in found:
        numbered = (f"{name} {number}" for number in range(1, len(found) + 1))
        free = (text for text in numbered if text not in named and text not in counts)
        named[name if counts[name] == 1 else next(free)] = configuration
    return named
