"""Front files: our own JSON."""

import json
import re
from collections.abc import Iterator
from dataclasses import fields
from functools import cache
from pathlib import Path
from typing import Any

from ...common.files import AnyPath, replacing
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
# Our own layout, which is read a line at a time. Routes are taken apart at `_BETWEEN`.
_OPENING, _CLOSING, _BETWEEN = ' "solutions": [\n', " ]\n}\n", "],["
_FIGURES = re.compile(r'  \{"distance":([^,]+),"waiting":([^,]+),"routes":\[\[')
_IDS = ']],"route_ids":'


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
        file.write("{\n" + keys + _OPENING)
        file.writelines(_solution_lines(front))
        file.write(_CLOSING)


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
    source = Source(path)
    try:
        content, solutions = _in_our_layout(source)
    except (ValueError, TypeError, OverflowError, RecursionError):
        content, solutions = _in_any_layout(source), None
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
        solutions = solutions or tuple(map(_solution, content["solutions"]))
        return Front(ids=tuple(head.pop("ids")), solutions=solutions, **head)
    except (KeyError, TypeError, ValueError, OverflowError):
        message = "each of its solutions needs a distance, a waiting and routes of whole numbers"
        raise source.error(f"this is not a front file: {message}", 0) from None


def _in_any_layout(source: Source) -> Any:
    try:
        return json.loads(source.text(), object_hook=_without_ids)
    except json.JSONDecodeError as fault:
        raise source.error(f"this is not a front file: {fault.msg}", fault.lineno) from None
    except RecursionError:
        raise source.error("this is not a front file: it is nested too deeply", 0) from None


def _without_ids(entry: dict[str, Any]) -> dict[str, Any]:
    """Nothing reads them, and they would take more memory than all the rest."""
    if "routes" in entry:
        entry.pop("route_ids", None)
    return entry


def _in_our_layout(source: Source) -> tuple[Any, tuple[Solution, ...] | None]:
    """The other keys, and the solutions with each distinct route parsed once and then shared.

    Every piece goes through the JSON parser, so what passes is JSON. Anything else raises an error.
    """
    lines, head = source.raw_lines(), []
    for line in lines:
        head.append(line)
        if line == _OPENING:
            break
    else:
        raise ValueError
    content = json.loads("".join(head) + _CLOSING)
    numbers: dict[int, int] = {}

    @cache
    def route(text: str) -> tuple[int, ...]:
        customers = _whole_numbers(json.loads(f"[{text}]"))
        return tuple(map(numbers.setdefault, customers, customers))

    solutions, seen_ids = [], set[str]()
    for line in lines:
        last = not line.endswith(",\n")
        if not (figures := _FIGURES.match(line)) or not line.endswith("}\n" if last else "},\n"):
            raise ValueError
        routes, ids = line[figures.end() : line.rindex("}")].split(_IDS)
        if ids.startswith("[[") and ids.endswith("]]"):
            for text in set(ids[2:-2].split(_BETWEEN)) - seen_ids:
                json.loads(f"[{text}]")
                seen_ids.add(text)
        else:
            json.loads(ids)
        distance, waiting = (float(json.loads(text)) for text in figures.groups())
        solutions.append(Solution(distance, waiting, tuple(map(route, routes.split(_BETWEEN)))))
        if last:
            break
    if "".join(lines) != _CLOSING:
        raise ValueError
    return content, tuple(solutions)


def _whole_numbers(route: Any) -> tuple[int, ...]:
    if set(map(type, route)) - {int}:
        raise ValueError
    return tuple(route)


def _solution(entry: dict[str, Any]) -> Solution:
    routes = tuple(map(_whole_numbers, entry["routes"]))
    return Solution(float(entry["distance"]), float(entry["waiting"]), routes)
