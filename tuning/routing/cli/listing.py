"""What `solve` and `check` print: a screenful on a terminal, and everything into a pipe."""

import shutil
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ....solver.choosing import Choice
    from ....solver.evaluation import Evaluation, Verdict
    from ....solver.front import Front, Solution
    from ....solver.instance import Instance

# Headings, summaries and the next prompt.
_OTHER_LINES, _FEWEST_ROWS = 6, 8
_ID_WIDTHS = 10, 32
_REASONS = {
    "knee": "Plan {} is the knee, where less waiting starts to take much more driving.\n"
    "Choose by money with --cost-per-km and --cost-per-hour, or by number with --pick.",
    "cheapest": "Plan {} is the cheapest of those found. An hour out is driving, serving or waiting.",
}


def print_front(front: "Front", choice: "Choice") -> None:
    """A planner gets a handful of plans. Others get each solution, or as many as fit."""
    from ....solver.choosing import has_units

    total = len(front.solutions)
    summary = f"{total} solution{'s' * (total > 1)} by {front.variant} in {front.seconds:.2f} s"
    if choice.costs or has_units(choice.instance):
        _print(f"{front.instance}: {summary}")
        _print_plans(choice)
        return
    shown = _spread(total, _room())
    print(f"{'':>4} {'distance':>12} {'waiting':>12} {'routes':>6}")
    for place in shown:
        s = front.solutions[place]
        print(f"{place + 1:4} {s.distance:12.12g} {s.waiting:12.12g} {len(s.routes):6}")
    if len(shown) < total:
        print(f"({len(shown)} of {total} shown; -o FRONT.json or a pipe gets all)")
    _print(f"{front.instance}: {summary}")


def _print_plans(choice: "Choice") -> None:
    from ....solver.choosing import hours, units

    shown, (km, time) = choice.handful, units(choice.instance)
    plans = [choice.solutions[place] for place in shown]
    digits = 2 if time == "hours" else 0 if time else 1
    columns = {
        "plan": [str(place + 1) for place in shown],
        f"distance ({km})" if km else "distance": [f"{plan.distance:.1f}" for plan in plans],
        f"waiting ({time})" if time else "waiting": [
            f"{plan.waiting:.{digits}f}" for plan in plans
        ],
        "vehicles": [str(len(plan.routes)) for plan in plans],
    }
    if time:
        columns["hours out"] = [f"{spent:.1f}" for spent in hours(choice.instance, plans)]
    if choice.costs:
        columns["cost"] = [f"{choice.costs[place]:.2f}" for place in shown]
    widths = [max(map(len, (heading, *cells))) for heading, cells in columns.items()]
    marks = ["", *("  <- chosen" * (place == choice.place) for place in shown)]
    for row, mark in zip([list(columns), *zip(*columns.values(), strict=True)], marks, strict=True):
        print("  ".join(map(str.rjust, row, widths)) + mark)
    if choice.reason:
        print(_REASONS[choice.reason].format(choice.place + 1))


def print_check(
    choice: "Choice", checked: Sequence[tuple["Solution", "Verdict"]], chosen: "Evaluation"
) -> None:
    """The chosen solution's schedule, then each verdict: the faulty first, if not all fit."""
    instance, picked = choice.instance, choice.place
    room = _room() - bool(choice.reason)
    verdicts = min(len(checked), max(room // 3, room - len(chosen.schedule)))
    _print_schedule(instance, chosen, room - verdicts)
    faulty = [place for place, (_, result) in enumerate(checked) if result.faults]
    shown = list(
        dict.fromkeys([picked, *faulty, *_spread(len(checked), verdicts - 1), *range(verdicts)])
    )
    for place in sorted(shown[:verdicts]):
        stated, result = checked[place]
        figures = f"distance {result.distance:.12g}, waiting {result.waiting:.12g}"
        verdict = "; ".join(result.faults[:5]) or "feasible"
        print(f"solution {place + 1}: {figures}, {len(stated.routes)} routes: {verdict}")
    if verdicts < len(checked):
        summary = f"{len(faulty)} have faults" if faulty else "all are feasible"
        print(f"({verdicts} of {len(checked)} solutions shown, and {summary}; a pipe gets all)")
    if choice.reason:
        cost = f", at {choice.costs[picked]:.2f}" if choice.costs else ""
        print(f"The schedule is that of solution {picked + 1}, the {choice.reason}{cost}.")


def _print_schedule(instance: "Instance", evaluation: "Evaluation", room: int) -> None:
    rows = [("route", "id", "arrival", "waiting", "departure")]
    for stop in evaluation.schedule[:room]:
        arrival, departure = map(instance.format_time, (stop.arrival, stop.departure))
        name = instance.ids[stop.customer]
        rows.append((str(stop.route), name, arrival, f"{stop.waiting:.12g}", departure))
    least, most = _ID_WIDTHS
    names = min(most, max(least, *(len(row[1]) for row in rows)))
    times = max(12, *(len(row[2]) for row in rows))
    for route, name, arrival, waiting, departure in rows:
        _print(f"{route:>5} {name:>{names}} {arrival:>{times}} {waiting:>12} {departure:>{times}}")
    if (hidden := len(evaluation.schedule) - room) > 0:
        print(f"({hidden} more stops; --schedule FILE or a pipe gets all)")


def _print(line: str) -> None:
    """Users' names may hold letters that the terminal's encoding lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    print(line.encode(encoding, "backslashreplace").decode(encoding))


def _room() -> int:
    if not sys.stdout.isatty():
        return sys.maxsize
    return max(_FEWEST_ROWS, shutil.get_terminal_size().lines - _OTHER_LINES)


def _spread(total: int, most: int) -> list[int]:
    """Up to `most` of `total` places, evenly apart, with both ends."""
    count = min(total, max(2, most))
    return [round(k * (total - 1) / max(1, count - 1)) for k in range(count)]
