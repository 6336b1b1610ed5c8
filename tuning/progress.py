"""Progress and time left: a bar on a terminal or in a notebook, and elsewhere a line now and then."""

import html
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from importlib import import_module
from typing import Any

Advance = Callable[[float], None]
_SECONDS_BETWEEN_LINES = 15
_SECONDS_BETWEEN_DRAWS = 0.25
_LONGEST_NOTE = 160
# The command line shows every task. From Python only a whole study shows, and then no task within it.
_shown = _within_whole = False
_bars: Any = None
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
    """This one shows nothing. `note` follows the time left.

    The pace counts from the first progress on: before that come compiling and starting workers.
    """

    shown = False
    _pause: float = _SECONDS_BETWEEN_DRAWS

    def __init__(self, label: str, total: float) -> None:
        self.label, self.total, self.note = label, total, ""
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
        if self._paced and (now := time.monotonic()) - self._drawn > self._pause:
            self._drawn = now
            seconds = (now - self._started) * (self.total - self._done) / self._paced
            share = min(1, self._done / self.total) if self.total else 0
            note = self.note[:_LONGEST_NOTE] + "..." * (len(self.note) > _LONGEST_NOTE)
            self._draw(share, f"{duration(max(0, seconds))} left" + f"; {note}" * bool(note))

    def skip_to(self, done: float) -> None:
        self.skip(max(0, done - self._done))

    def _draw(self, share: float, words: str) -> None:
        pass

    def close(self) -> None:
        pass


@contextmanager
def _displayed(label: str, total: float, shown: bool) -> Iterator[Bar]:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    kind = (
        _InNotebook if hasattr(shell, "kernel") else _OnTerminal if sys.stderr.isatty() else _Lines
    )
    with closing((kind if shown else Bar)(label, total)) as bar:
        yield bar


class _Lines(Bar):
    """As in a cluster job's log."""

    shown, _pause = True, _SECONDS_BETWEEN_LINES

    def _draw(self, share: float, words: str) -> None:
        if share < 1:
            bar = ("#" * int(20 * share)).ljust(20, ".")
            print(f"{self.label} [{bar}] {share:.0%}, {words}", file=sys.stderr, flush=True)


class _OnTerminal(Bar):
    """Tasks on several threads share one display."""

    shown = True

    def __init__(self, label: str, total: float) -> None:
        global _bars
        super().__init__(label, total)
        with _lock:
            self._bars = _bars = _bars or _start_bars()
            self._task = self._bars.add_task(label, total=1, words="")

    def _draw(self, share: float, words: str) -> None:
        self._bars.update(self._task, completed=share, words=words)

    def close(self) -> None:
        global _bars
        with _lock:
            self._bars.remove_task(self._task)
            if not self._bars.tasks:
                self._bars.stop()
                _bars = None


def _start_bars() -> Any:
    from rich import progress
    from rich.console import Console
    from rich.table import Column

    words = Column(no_wrap=True, overflow="ellipsis", ratio=1)
    bars = progress.Progress(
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
    bars.start()
    return bars


class _InNotebook(Bar):
    """Plain HTML, which needs no widgets."""

    shown = True

    def __init__(self, label: str, total: float) -> None:
        super().__init__(label, total)
        self._handle = import_module("IPython.display").display(
            {"text/html": ""}, raw=True, display_id=True
        )
        self._draw(0, "")

    def _draw(self, share: float, words: str) -> None:
        label, words = html.escape(self.label), html.escape(words)
        text = f'{label} <progress value="{share:.3f}"></progress> {share:.0%} {words}'
        self._handle.update({"text/html": text}, raw=True)

    def close(self) -> None:
        self._handle.update({"text/html": ""}, raw=True)


def duration(seconds: float) -> str:
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:.1f} {unit}"
    return f"{seconds:.0f} s"
