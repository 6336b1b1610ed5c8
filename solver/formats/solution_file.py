"""One solution as a CVRPLIB `.sol` file or as a schedule in CSV."""

import math
import re
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

from ...common.files import AnyPath, write_csv, write_text
from ...common.source import Source
from ...common.table import plain_name
from ..evaluation import Stop, evaluate
from ..front import Solution
from ..instance import MAX_UNITS, Instance

_ROUTE = re.compile(r"route\s*#?\s*\d+\s*:(.*)", re.IGNORECASE)
_FIGURE = re.compile(r"(\D+?)[\s:=;,]+(-?\d[\d.,]*(?:[eE][+-]?\d+)?)\s*(?:km|min)?;*")
_OBJECTIVES = {
    prefix + word: name
    for name, words in {
        "distance": "cost distance length",
        "waiting": "waiting waitingtime",
    }.items()
    for word in words.split()
    for prefix in ("", "total")
}
_MOST_NOTICES = 5


def write_sol(solution: Solution, path: AnyPath) -> None:
    """Write routes in CVRPLIB's form, with customers numbered from 1 in the instance's order.

    Args:
        solution: One of a front's `solutions`.
        path: The file to write.

    Raises:
        VrptuneError: The file cannot be written.
    """
    lines = [f"Route #{k}: {' '.join(map(str, r))}" for k, r in enumerate(solution.routes, 1)]
    lines += [f"Cost {solution.distance:.15g}", f"Waiting {solution.waiting:.15g}"]
    write_text(path, "\n".join(lines) + "\n", named=True)


def read_sol(path: AnyPath) -> Solution:
    """Read routes in CVRPLIB's form. A line that is not understood is mentioned in the log.

    Args:
        path: The file.

    Returns:
        The solution. An objective that the file does not state is NaN.

    Raises:
        InputError: The file cannot be read, or has no route.
    """
    return read_stated(path)[0]


def read_stated(path: AnyPath) -> tuple[Solution, dict[str, float]]:
    """The solution, and the step of the last digit to which the file states each objective."""
    source, routes, unread = Source(path), [], []
    stated, steps = {"distance": math.nan, "waiting": math.nan}, dict[str, float]()
    for text in source.lines():
        figure = _FIGURE.fullmatch(text[:200])
        name = _OBJECTIVES.get(plain_name(figure[1])) if figure else None
        if match := _ROUTE.fullmatch(text):
            routes.append(tuple(source.whole(w, "a customer") for w in source.words(match[1])))
        # Beside a cost, which may price more than the distance, the distance is what we can check.
        elif figure and name and (name not in steps or "distance" in figure[1].lower()):
            stated[name], steps[name] = source.number(figure[2], name), last_step(figure[2])
        elif re.search(r"\d", text) or plain_name(text).startswith(tuple(_OBJECTIVES)):
            unread.append(f"line {source.line} is not understood, and not checked: {text[:60]!r}")
    if not routes:
        raise source.error("there is no line such as 'Route #1: 5 3 7'", 0)
    source.settle_marks()
    for message in unread[:_MOST_NOTICES] + unread[_MOST_NOTICES:][-_MOST_NOTICES:]:
        source.notice(message)
    # An empty line stands for a vehicle that stays at home.
    return Solution(stated["distance"], stated["waiting"], tuple(filter(None, routes))), steps


def last_step(number: str) -> float:
    """What one unit of a number's last digit is worth: 0.01 for `8.50`."""
    mantissa, _, exponent = number.lower().replace(",", ".").partition("e")
    return float(f"1e{int(exponent or 0) - len(mantissa.partition('.')[2])}")


def write_schedule(instance: Instance, solution: Solution, path: AnyPath) -> None:
    """Write each stop, the depot included, as CSV: its times, window, load, position and leg.

    Args:
        instance: The instance solved. Times are spelled as its file spells the windows.
        solution: One of a front's `solutions`.
        path: The file to write.

    Raises:
        VrptuneError: The file cannot be written.
    """
    position = ("latitude", "longitude") if instance._degrees else ("x", "y")
    header = "route", "customer", "id", "arrival", "waiting", "departure", "stop", "ready", "due"
    routes = groupby(evaluate(instance, solution.routes).schedule, attrgetter("route"))
    rows = (row for _, stops in routes for row in _rows(instance, list(stops)))
    write_csv(path, (*header, "demand", "load", *position, "leg_distance"), rows, named=True)


def _rows(instance: Instance, stops: list[Stop]) -> Iterator[tuple[object, ...]]:
    """`load` is what the vehicle has on board as it leaves the stop."""
    spell = float if instance._timeline.is_plain else instance.format_time
    load, previous = sum(int(instance.demand[stop.customer]) for stop in stops[1:-1]), 0
    for number, stop in enumerate(stops):
        site = stop.customer
        demand = int(instance.demand[site]) if site else 0
        load -= demand
        limits = instance.ready[site], instance.due[site]
        window = [spell(time / instance.scale) if time < MAX_UNITS else "" for time in limits]
        place = ["", ""] if instance.coordinates is None else instance.coordinates[site].tolist()
        yield (
            stop.route, site, instance.ids[site], spell(stop.arrival), stop.waiting,
            spell(stop.departure), number, *window,
            *(f"{amount / instance.load_scale:.12g}" for amount in (demand, load)),
            *place[:: -1 if instance._degrees else 1],
            int(instance.distance[previous, site]) / instance.scale,
        )  # fmt: skip
        previous = site
