"""Progress and time left: a bar on a terminal or in a notebook, and elsewhere a line now and then."""

import html
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from importlib import import_module
from typing import Any

Advance = Callable[[float], None]
# Takes the share that is done, and the words after the bar.
Draw = Callable[[float, str], None]
_SECONDS_BETWEEN_LINES = 15
_SECONDS_BETWEEN_DRAWS = 0.25
_LONGEST_NOTE = 160
# The command line shows every task. From Python only a whole study shows, and then no task within it.
_shown = _within_whole = False
_lock = threading.Lock()


def turn_on() -> None:
    global _shown
    _shown = True


@contextmanager
def task(label: str, total: float) -> Iterator[Advance]:
    with _displayed(label, total, _shown and not _within_whole) as bar:
        yield bar.advance


@contextmanager
def whole(label: str, total: float, shown: bool) -> Iterator["Bar"]:
    """One bar for a job, in place of those of its tasks."""
    global _within_whole
    outer, _within_whole = _within_whole, True
    try:
        with _displayed(label, total, shown) as bar:
            yield bar
    finally:
        _within_whole = outer


class Bar:
    """Without `draw` it shows nothing. `note` follows the time left.

    The pace counts from the first progress on: before that come compiling and starting workers.
    """

    def __init__(self, total: float, draw: Draw | None = None, pause: float = 0) -> None:
        self.total, self.note, self.shown = total, "", draw is not None
        self._draw, self._pause = draw, pause
        self._done = self._paced = self._started = self._drawn = 0.0

    def advance(self, amount: float) -> None:
        if self._started:
            self._paced += amount
        elif amount:
            self._started = self._drawn = time.monotonic()
        self.skip(amount)

    def skip(self, amount: float) -> None:
        """Progress that took no time, such as runs that were stored."""
        self._done += amount
        if self._draw and self._paced and (now := time.monotonic()) - self._drawn > self._pause:
            self._drawn = now
            seconds = (now - self._started) * (self.total - self._done) / self._paced
            share = min(1, self._done / self.total) if self.total else 0
            note = self.note[:_LONGEST_NOTE] + "..." * (len(self.note) > _LONGEST_NOTE)
            self._draw(share, f"{duration(max(0, seconds))} left" + f"; {note}" * bool(note))

    def skip_to(self, done: float) -> None:
        self.skip(max(0, done - self._done))


@contextmanager
def _displayed(label: str, total: float, shown: bool) -> Iterator[Bar]:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    display = _in_notebook if hasattr(shell, "kernel") else _on_terminal
    if not shown:
        yield Bar(total)
    elif display is _in_notebook or sys.stderr.isatty():
        with display(label) as draw:
            yield Bar(total, draw, _SECONDS_BETWEEN_DRAWS)
    else:
        yield Bar(total, partial(_print_line, label), _SECONDS_BETWEEN_LINES)


def _print_line(label: str, share: float, words: str) -> None:
    """As in a cluster job's log."""
    if share < 1:
        bar = ("#" * int(20 * share)).ljust(20, ".")
        print(f"{label} [{bar}] {share:.0%}, {words}", file=sys.stderr, flush=True)


@contextmanager
def _on_terminal(label: str) -> Iterator[Draw]:
    """Tasks on several threads share one display."""
    with _lock:
        bars = _terminal_bars()
        bars.start()
        row = bars.add_task(label, total=1, words="")
    try:
        yield lambda share, words: bars.update(row, completed=share, words=words)
    finally:
        with _lock:
            bars.remove_task(row)
            if not bars.tasks:
                bars.stop()
                _terminal_bars.cache_clear()


@cache
def _terminal_bars() -> Any:
    from rich import progress
    from rich.console import Console
    from rich.table import Column

    words = Column(no_wrap=True, overflow="ellipsis", ratio=1)
    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(20),
        progress.TaskProgressColumn(),
        progress.TextColumn("{task.fields[words]}", markup=False, table_column=words),
        console=Console(stderr=True),
        transient=True,
        expand=True,
        redirect_stdout=False,
        refresh_per_second=1 / _SECONDS_BETWEEN_DRAWS,
    )


@contextmanager
def _in_notebook(label: str) -> Iterator[Draw]:
    """Plain HTML, which needs no widgets."""
    handle = import_module("IPython.display").display({"text/html": ""}, raw=True, display_id=True)

    def draw(share: float, words: str) -> None:
        bar = f'<progress value="{share:.3f}"></progress> {share:.0%}'
        handle.update({"text/html": f"{html.escape(label)} {bar} {html.escape(words)}"}, raw=True)

    draw(0, "")
    try:
        yield draw
    finally:
        handle.update({"text/html": ""}, raw=True)


def duration(seconds: float) -> str:
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:.1f} {unit}"
    return f"{seconds:.0f} s"
