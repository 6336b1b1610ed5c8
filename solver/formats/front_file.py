"""Front files: our own JSON."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields
from functools import cache
from pathlib import Path
from typing import Any

from ...common.errors import InputError
from ...common.files import AnyPath, replacing
from ...common.long_json import JsonSource, load_slimmed
from ...common.source import Source
from ..front import Front, Solution
from ..read_options import ReadOptions

FORMAT = 1
# Other programs may write a front with little more than its solutions.
_ABSENT: dict[str, Any] = {
    "instance": "", "variant": "", "parameters": {}, "seed": 0, "budget": {}, "jobs": 1,
    "rounding": "", "vehicles": None, "seconds": 0.0, "interrupted": False, "ids": (),
    "capacity": None, "reading": None,
}  # fmt: skip


def write_front(front: Front, path: AnyPath) -> None:
    """Write a front as JSON, one solution a line.

    Args:
        front: What `solve` returned.
        path: The file to write.

    Raises:
        VrptuneError: The file cannot be written.
    """
    head = {"format": FORMAT} | {f.name: getattr(front, f.name) for f in fields(front)}
    del head["solutions"]
    if front.reading:  # so that a front can move together with its matrices
        head["reading"] = ReadOptions.of(front.reading).given(Path(path).absolute().parent)
    keys = "".join(f" {json.dumps(key)}: {json.dumps(value)},\n" for key, value in head.items())
    with (
        replacing(path, named=True) as scratch,
        scratch.open("w", encoding="utf-8", newline="") as file,
    ):
        file.write("{\n" + keys + ' "solutions": [\n')
        file.writelines(_solution_lines(front))
        file.write(" ]\n}\n")


def _solution_lines(front: Front) -> Iterator[str]:
    """Solutions of a front have most routes in common, and each is spelled only once."""
    compact = json.JSONEncoder(separators=(",", ":")).encode
    names = list(map(compact, front.ids))

    @cache
    def spelled(route: tuple[int, ...]) -> tuple[str, str]:
        ids = ",".join(map(names.__getitem__, route)) if names else ""
        return f"[{','.join(map(str, route))}]", f"[{ids}]"

    for place, solution in enumerate(front.solutions, 1):
        routes = list(map(spelled, map(tuple, solution.routes)))
        numbers = ",".join([text for text, _ in routes])
        ids = ",".join([text for _, text in routes]) if names else ""
        figures = f'"distance":{compact(solution.distance)},"waiting":{compact(solution.waiting)}'
        comma = "," if place < len(front.solutions) else ""
        yield f'  {{{figures},"routes":[{numbers}],"route_ids":[{ids}]}}{comma}\n'


def read_front(path: AnyPath) -> Front:
    """Read a front that `write_front` wrote, in this release or an earlier one.

    Args:
        path: The file.

    Returns:
        The front.

    Raises:
        InputError: It is no front file, or one of a later format.
    """
    source = JsonSource(path)
    content = _parsed(source)
    if not isinstance(content, dict):
        raise source.error("this is not a front file", 0)
    if (version := content.get("format", FORMAT)) != FORMAT:
        message = f"the front has format {version!r} and this release reads {FORMAT}"
        raise source.error(f"{message}; upgrade vrptune", 0)
    head = {name: content.get(name, default) for name, default in _ABSENT.items()}
    if head["reading"] is not None:
        try:
            head["reading"] = ReadOptions.of(dict(head["reading"]), source.path.parent).given()
        except (TypeError, ValueError) as fault:
            raise source.error(f"its reading options are wrong: {fault}", 0) from None
    try:
        solutions = tuple(map(_solution, content["solutions"]))
        return Front(ids=tuple(head.pop("ids")), solutions=solutions, **head)
    except (KeyError, TypeError, ValueError, OverflowError):
        message = "each of its solutions needs a distance, a waiting and routes of whole numbers"
        raise source.error(f"this is not a front file: {message}", 0) from None


def _parsed(source: Source) -> Any:
    """Each distinct route is kept once, and no `route_ids`: they would fill the memory."""
    shared: dict[tuple[int, ...], tuple[int, ...]] = {}

    def slimmed(entry: dict[str, Any]) -> Any:
        # A bad solution stays a dict, and is refused once the file's format is known.
        with suppress(KeyError, TypeError, ValueError, OverflowError):
            routes = map(_whole_numbers, entry["routes"])
            kept = tuple(shared.setdefault(route, route) for route in routes)
            return Solution(float(entry["distance"]), float(entry["waiting"]), kept)
        return entry

    try:
        return load_slimmed(source, slimmed)
    except InputError:
        raise
    except json.JSONDecodeError as fault:
        raise source.error(f"this is not a front file: {fault.msg}", fault.lineno) from None
    except RecursionError:
        raise source.error("this is not a front file: it is nested too deeply", 0) from None
    except ValueError as fault:  # a number of thousands of digits
        raise source.error(f"this is not a front file: {fault}", 0) from None


def _whole_numbers(route: Any) -> tuple[int, ...]:
    if set(map(type, route)) - {int}:
        raise ValueError
    return tuple(route)


def _solution(entry: object) -> Solution:
    if not isinstance(entry, Solution):
        raise ValueError
    return entry
