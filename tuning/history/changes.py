"""Names what differs between the settings of two runs of a stage."""

import json
from collections.abc import Iterator
from typing import Any

from .folder import Settings

_NAMED_CHANGES = 5


def describe_changes(stored: Settings, settings: Settings) -> str:
    """Compared as the store would give them back, where a tuple is a list."""
    changes = list(_differences(*json.loads(json.dumps([stored, settings]))))
    more = len(changes) - _NAMED_CHANGES
    return "; ".join(changes[:_NAMED_CHANGES]) + (f"; and {more} more" if more > 0 else "")


def _differences(old: Any, new: Any, label: str = "") -> Iterator[str]:
    if label == "file":  # only those that have changed are listed, so either side may lack it
        old, new = old or {}, new or {}
    if isinstance(old, dict) and isinstance(new, dict):
        for key in {**old, **new}:
            yield from _differences(old.get(key), new.get(key), f"{label} {key}".strip())
    elif old != new:
        brief = max(len(str(old)), len(str(new))) < 32
        before, after = ("unset" if value is None else value for value in (old, new))
        yield f"{label} was {before} and is {after}" if brief else label
