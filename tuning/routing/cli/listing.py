"""What `solve` and `check` print: a screenful on a terminal, and everything into a pipe."""

import shutil
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ....solver.evaluation import Evaluation, Verdict
    from ....solver.front import Front, Solution
    from ....solver.instance import Instance

# Headings, summaries and the next prompt.
_OTHER_LINES, _FEWEST_ROWS = 6, 8
_ID_WIDTHS = 10, 32


def print_front(front: "Front") -> None:
    """A row for each solution, or for some spread from one end of the front to the other."""
    total = len(front.solutions)
    shown = _spread(total, _room())
    print(f"{'':>4} {'distance':>12} {'waiting':>12} {'routes':>6}")
    for place in shown:
        s = front.solutions[place]
        print(f"{place + 1:4} {s.distance:12.12g} {s.waiting:12.12g} {len(s.routes):6}")
    if len(shown) < total:
        print(f"({len(shown)} of {total} shown; -o FRONT.json or a pipe gets all)")
    count = f"{total} solution{'s' * (total > 1)}"
    _print(f"{front.instance}: {count} by {front.variant} in {front.seconds:.2f} s")


def print_check(
    instance: "Instance",
    checked: Sequence[tuple["Solution", "Verdict"]],
    picked: int,
    chosen: "Evaluation",
) -> None:
    """The schedule of the solution at `picked`, then each verdict: the faulty first, if not all fit."""
    room = _room()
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
