"""Runs from elsewhere, for `known=`: a folder of ours, an irace log, or a table such as Optuna's."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...common.errors import InputError, log
from ...common.source import Source, is_number
from ...common.table import plain_name, read_rows
from ..history.table import History, Row
from ..objects import name_in
from ..records.listing import has_scores, our_column
from ..search.race.adopting import history_table, is_tuning_folder
from ..space import Configuration, Parameter, Space

MAX_ROWS = 1_000_000
# Every prediction of the study's model needs one of their model, so a fixed draw of so many is kept.
_MOST_KEPT = 1000
# A number up to so many ranges beyond an end of its range still tells about the inside.
_REACH = 1.0
_OPTUNA_PREFIX, _OPTUNA_FINISHED = "params_", "complete"
_EMPTY = ("", "na", "<na>", "nan", "#n/a")

Number = Callable[[str, str], float]


def read_known(given: Any, space: Space, out: Path, maximize: bool = False) -> list[History]:
    """A history for each source. Its instances and seeds are only labels.

    A table does not say which way is better, so there the study's own `maximize` holds.
    """
    found = []
    for source in given if isinstance(given, list | tuple) else [] if given is None else [given]:
        is_path = isinstance(source, str | PathLike)
        subject = f"--known {source if is_path else 'table'}"
        if is_path and out.resolve() in (path := Path(source).resolve(), *path.parents):
            raise InputError(f"{subject} is this study's own folder: give another, or use --more")
        runs, count = _read(source, space, subject, maximize)
        if len(runs.where(~runs.failed).configurations) < 2:
            raise InputError(
                f"{subject}: of its {count:,} rows, fewer than two configurations have a cost and lie "
                "in or near the space"
            )
        log.warning(
            "%s: %s of its %s runs guide the search", subject, f"{len(runs):,}", f"{count:,}"
        )
        found.append(runs)
    return found


def _read(source: Any, space: Space, subject: str, maximize: bool) -> tuple[History, int]:
    """The runs that are of use, and the number of all."""
    if hasattr(source, "trials_dataframe"):
        maximize = next(
            (way.name == "MAXIMIZE" for way in getattr(source, "directions", ())), maximize
        )
        source = source.trials_dataframe()
    elif isinstance(source, str | PathLike):
        path = Path(source)
        if not (path.is_dir() or path.suffix.lower() == ".rdata"):
            return _read_file(Source(path), space, subject, maximize)
        source, maximize = history_table(path), is_tuning_folder(path) and has_scores(path)
    if not isinstance(source, pd.DataFrame):
        raise InputError(
            f"known= takes a folder, a log, a CSV file or a DataFrame, not {source!r:.60}"
        )

    def number(word: str, what: str) -> float:
        if not is_number(word):
            raise InputError(f"{subject}: {what} must be a number, not {word[:40]!r}")
        return float(word)

    columns = _Columns([str(name) for name in source.columns], space, subject, number, maximize)
    cells = source.to_numpy(object)
    rows = (
        ["" if cell is None else _spelled(cell) for cell in cells[place]]
        for place in _shuffled(len(cells))
    )
    return _first_of_use(columns.runs(rows)), len(source)


def _read_file(source: Source, space: Space, subject: str, maximize: bool) -> tuple[History, int]:
    names = [prefix + name for name in space.names for prefix in ("", _OPTUNA_PREFIX)]
    rows = read_rows(source, set(map(plain_name, [*names, *_results(maximize)])))
    if not (header := next(rows, [])):
        raise source.error(f"no header names a cost and a parameter, such as {space.names[0]}", 0)
    runs = list(
        _Columns(header, space, subject, source.number, maximize).runs(islice(rows, MAX_ROWS))
    )
    if next(rows, None):
        raise source.error(f"a table of runs may have {MAX_ROWS:,} rows at most", 0)
    source.settle_marks()
    return _first_of_use(runs[place] for place in _shuffled(len(runs))), len(runs)


def _results(maximize: bool) -> list[str]:
    """The names of the column with the results."""
    return ["score"] * maximize + ["cost", "value"]


def _shuffled(count: int) -> Iterable[int]:
    return range(count) if count <= _MOST_KEPT else np.random.default_rng(0).permutation(count)


def _first_of_use(runs: Iterable[Row | None]) -> History:
    return History.read(islice(filter(None, runs), _MOST_KEPT))


def _spelled(cell: object) -> str:
    return str(getattr(cell, "__name__", cell)).strip()


class _Columns:
    """A table may lack parameters of the space, and have others."""

    def __init__(
        self, header: list[str], space: Space, subject: str, number: Number, maximize: bool
    ) -> None:
        def place(*names: str) -> int | None:
            folded = [heading.casefold() for heading in header]
            exact = (header.index(name) for name in names if name in header)
            loose = (folded.index(name.casefold()) for name in names if name.casefold() in folded)
            return next(exact, next(loose, None))

        def ours(*names: str) -> int | None:
            is_optunas = any(heading.startswith(_OPTUNA_PREFIX) for heading in header)
            return place(*(our_column(name, () if is_optunas else space.names) for name in names))

        self._number, self._cost = number, ours(*_results(maximize))
        self._sign, self._worst = (-1, "-inf") if maximize else (1, "inf")
        self._state, self._status, self._seed = ours("state"), ours("status"), ours("seed")
        # Each version of a target, in each folder, may have a scale of its own.
        self._instance = [ours(name) for name in ("instance", "target", "folder")]
        places = (
            (p, place(_OPTUNA_PREFIX + p.name, p.name)) for p in space.parameters if not p.fixed
        )
        self._parameters = [(p, k, _categories(p)) for p, k in places if k is not None]
        if self._cost is None:
            raise InputError(
                f"{subject} has no column named cost or value; rename the one with the cost"
            )
        if not self._parameters:
            raise InputError(f"{subject} has no column for any parameter, such as {space.names[0]}")

    def runs(self, rows: Iterable[Sequence[str]]) -> Iterator[Row | None]:
        """None for a row without a final cost, or far from the space."""
        for row in rows:
            cost, state, status, seed, *instance = (
                "" if place is None else row[place].casefold()
                for place in (self._cost, self._state, self._status, self._seed, *self._instance)
            )
            has_failed = cost == self._worst or status in ("failed", "timed out")
            is_final = has_failed or cost not in (*_EMPTY, "inf", "-inf")
            is_final = is_final and state in ("", _OPTUNA_FINISHED)
            if not (is_final and (configuration := self._configuration(row))):
                yield None
            elif has_failed:
                yield Row(configuration, repr(instance), 0, math.inf, "failed")
            else:
                yield Row(
                    configuration,
                    repr(instance),
                    int(seed) % 2**62 if seed.isdecimal() else 0,
                    self._sign * self._number(cost, "the cost"),
                    "capped" if status == "capped" else "measured",
                )

    def _configuration(self, row: Sequence[str]) -> Configuration | None:
        configuration = {}
        for parameter, place, categories in self._parameters:
            if (key := _key(cell := row[place])) in categories or cell in categories:
                configuration[parameter.name] = categories.get(cell) or categories[key]
            elif cell.casefold() not in _EMPTY:
                if not parameter.numeric:
                    return None
                if not _is_near(parameter, number := self._number(cell, parameter.name)):
                    return None
                configuration[parameter.name] = repr(number)
        return configuration


def _categories(parameter: Parameter) -> dict[str | float, str]:
    """By the ways in which a table may spell each."""
    if parameter.numeric:
        return {}
    loose = {
        _key(name_in(text) or _spelled(parameter.typed(text))): text for text in parameter.domain
    }
    return loose | {text: text for text in parameter.domain}


def _key(cell: str) -> str | float:
    """pandas writes 2 as 2.0 in a column with gaps, and a spreadsheet writes True as TRUE."""
    return float(cell.replace(",", ".")) if is_number(cell) else cell.casefold()


def _is_near(parameter: Parameter, number: float) -> bool:
    if parameter.dependent or (parameter.log and number <= 0):
        return parameter.dependent
    scaled = math.log if parameter.log else float
    low, high = (scaled(float(end)) for end in parameter.domain)
    return low - _REACH * (high - low) <= scaled(number) <= high + _REACH * (high - low)
