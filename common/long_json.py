"""JSON that is too long to hold whole, and that has a record a line, as our front files do."""

import json
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any
from uuid import uuid4

from .source import Source


class JsonSource(Source):
    """JSON is Unicode, of the kind that its first bytes show."""

    @cached_property
    def _codec(self) -> str:
        return json.detect_encoding(self.first_bytes(4))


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
