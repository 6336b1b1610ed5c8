"""JSON that is too long to hold whole, and that has a record a line, as our front files do."""

import json
from collections.abc import Callable, Iterator
from typing import Any
from uuid import uuid4

from .files import AnyPath
from .source import Source

# JSON is Unicode, which its first bytes show.
_SAMPLE_BYTES = 2**12


def json_source(path: AnyPath) -> Source:
    return Source(path, sample=_SAMPLE_BYTES)


def load_slimmed(source: Source, slim: Callable[[dict[str, Any]], Any]) -> Any:
    """As `json.loads` with `slim` as its `object_hook`, whose errors and line numbers it has.

    No JSON text holds a line break. So a line that is an object by itself is one in the file too, and
    gives way to a short mark as soon as it is read.
    """
    decoder, mark, taken = json.JSONDecoder(object_hook=slim), uuid4().hex[:12], list[Any]()

    def shortened() -> Iterator[str]:
        for line in source.raw_lines():
            try:
                record, end = decoder.raw_decode(line, _opening(line))
            except ValueError:
                yield line
            else:
                yield f'{{"{mark}":{len(taken)}}}{line[end:]}'
                taken.append(record)

    text = "".join(shortened())
    return json.loads(text, object_hook=lambda own: taken[own[mark]] if mark in own else slim(own))


def _opening(line: str) -> int:
    """Raises `ValueError` unless the line starts with an object."""
    return line.index("{", 0, len(line) - len(line.lstrip(" \t")) + 1)
