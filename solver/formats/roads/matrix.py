"""A matrix as its file gives it, and its rows and columns put in the order of an instance's sites."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....common.source import Source
from ...instance_builder import InstanceBuilder
from ..tables.table import Cell, is_numeric, number_of, text_of
from .order import rows_of_sites

_NO_ROAD = re.compile(r"inf(inity)?|null|none|∞", re.IGNORECASE)
_WHAT = "an entry of the matrix"
# Between two stops on one spot OSRM may give -0.1 m. A -1 is a code, and stays an error.
_ROUNDING_SHARE = 1e-3
_BLANK = re.compile(r"|-|x|n/?a|nan", re.IGNORECASE)


@dataclass
class Matrix:
    """`values` hold NaN where nothing is stated, and infinity where there is no road.

    Without labels, they are in the order of the instance's file. `unit` is the seconds or metres in
    one of theirs, if the file says.
    """

    source: Source
    values: np.ndarray
    row_labels: list[str] | None = None
    column_labels: list[str] | None = None
    unit: float | None = None

    def for_sites(self, builder: InstanceBuilder) -> np.ndarray:
        """The values between the sites, the depot's first. Raises `InputError` if one is missing."""
        rows = self._places(self.row_labels or self.column_labels, 0, builder)
        columns = self._places(self.column_labels or self.row_labels, 1, builder)
        if rows is None or columns is None:
            rows = columns = self._unlabelled(builder)
        values, ids = self.values[np.ix_(rows, columns)], list(builder.sites)
        np.fill_diagonal(values, 0)
        if (values < 0).any():
            slack = min(1, _ROUNDING_SHARE * values[np.isfinite(values)].max())
            if (slight := (-slack < values) & (values < 0)).any():
                self.source.notice(f"values just below 0 ({values[slight].min():g}) are read as 0")
                values[slight] = 0
        absent = np.isnan(values)
        if (absent | absent.T).sum() == len(ids) * (len(ids) - 1):
            self.source.notice("each pair is given one way only, and is taken to hold both ways")
            values = np.where(absent, values.T, values)
        elif (
            not (np.triu(values).any() and np.tril(values).any()) and len(ids) > 2 and values.any()
        ):
            self.source.notice("half of the matrix is 0, and is filled from the other half")
            values = values + values.T
        for faulty, fault in (
            (np.isnan(values), "is missing (inf means no road)"),
            (values < 0, "is negative"),
        ):
            for start, end in np.argwhere(faulty)[:1]:
                raise self.source.error(f"the value from {ids[start]} to {ids[end]} {fault}", 0)
        if closed := len(pairs := np.argwhere(np.isinf(values))):
            others = f", nor between {closed - 1} other pairs" * (closed > 1)
            self.source.notice(
                f"there is no road from {ids[pairs[0, 0]]} to {ids[pairs[0, 1]]}{others}"
            )
        return values

    def _places(
        self, labels: list[str] | None, axis: int, builder: InstanceBuilder
    ) -> list[int] | None:
        """None if the labels say nothing about the sites."""
        ids, size = list(builder.sites), self.values.shape[axis]
        if builder.matrix_rows and _merely_count(labels or []):
            return None
        if labels is not None:
            for names in (ids, *builder.aliases):
                if found := self._find(names, labels):
                    return found
            if size != len(ids) or not _merely_count(labels):
                known = set(map(loosely, labels))
                stranger = next((name for name in ids if loosely(name) not in known), ids[0])
                self.source.require_readable(labels)
                shown = ", ".join(map(repr, labels[:5])) + ", ..." * (len(labels) > 5)
                message = (
                    f"no {('row', 'column')[axis]} is labelled {stranger!r}; the labels are {shown}"
                )
                raise self.source.error(message, 0)
        return None

    def _unlabelled(self, builder: InstanceBuilder) -> list[int]:
        ids = list(builder.sites)
        if builder.matrix_rows:
            if (last := max(builder.matrix_rows)) >= min(self.values.shape):
                message = (
                    f"location_index counts from 0, and the matrix has no row and column {last}"
                )
                raise self.source.error(message, 0)
            return builder.matrix_rows
        if self.values.shape != (len(ids), len(ids)):
            raise self.source.error(
                "the matrix has {} rows and {} columns".format(*self.values.shape)
                + f" for {len(ids)} stops, the depot included",
                0,
            )
        return rows_of_sites(self.source, self.values, builder)

    def _find(self, names: list[str], labels: list[str]) -> list[int] | None:
        for form in (str, loosely):
            keys, wanted = list(map(form, labels)), list(map(form, names))
            place = {key: number for number, key in enumerate(keys)}
            if place.keys() >= set(wanted) and len(set(wanted)) == len(wanted):
                for number, key in enumerate(keys):
                    if place[key] != number:
                        raise self.source.error(f"the label {labels[number]!r} is repeated", 0)
                return [place[key] for key in wanted]
        return None


def loosely(label: str) -> str:
    """A label less what spreadsheets change: case, spaces, leading zeros and a trailing `.0`."""
    label = " ".join(unicodedata.normalize("NFC", label).casefold().split()).removesuffix(".0")
    return (label.lstrip("0") or "0") if label.isdecimal() else label


def _merely_count(labels: list[str]) -> bool:
    """0, 1, 2 as pandas writes them, or V1, V2, V3 as R does."""
    numbers = [loosely(re.sub(r"^[VX](?=\d)", "", label)) for label in labels]
    return any(numbers == [str(first + k) for k in range(len(labels))] for first in (0, 1))


def is_entry(cell: Cell) -> bool:
    """Whether a cell could be a value of a matrix, and so is no word."""
    if not isinstance(cell, str):
        return True
    return bool(
        is_numeric(cell)
        or _NO_ROAD.fullmatch(cell)
        or _BLANK.fullmatch(cell)
        or re.fullmatch(r"\d+(:\d\d)+", cell)
    )


def entry(source: Source, cell: Cell) -> float:
    """The value of a cell. Raises `InputError` at the source's line."""
    if _NO_ROAD.fullmatch(text := text_of(cell)):
        return np.inf
    return np.nan if _BLANK.fullmatch(text) else number_of(source, cell, _WHAT)


def entries(source: Source, cells: Sequence[Cell]) -> np.ndarray:
    """As `entry` on each cell, but quick on plain numbers."""
    texts = [cell for cell in cells if isinstance(cell, str) and cell[:1].isdigit()]
    if len(texts) == len(cells):
        return np.array(source.numbers(texts, _WHAT))
    return np.array([entry(source, cell) for cell in cells])
