"""Knowledge groups: counts of the patterns met, with the most frequent always at hand.

A *shelf* holds one group's patterns of one size. Its hash table has a fixed size, so memory is
bounded: a newcomer takes the cell of the rarest pattern in its bucket. Its most frequent patterns
sit in a heap, the rarest on top.
"""

from typing import NamedTuple

import numpy as np

from .compiler import Record, Table, inline, kernel, layout, view
from .meter import COUNTED_PATTERN, RARE_PATTERN, UNCACHED_PATTERN, charge
from .random_numbers import below

_BUCKET = 4
_MOST_CELLS = 2**18
# What a core's own cache holds. Counting in larger tables takes up to three times as long.
_CACHED_CELLS = 2**17
# A cell's `count` is -1 - row once its pattern is among the frequent, and the heap counts for it.
_CELL = layout(fingerprint=np.int32, count=np.int32)
_RANKED = layout(count=np.int32, row=np.uint16)
_ROW = layout(cell=np.int32, rank=np.uint16)


class Knowledge(NamedTuple):
    cell: Table  # [shelf, cell]
    heap: Table  # [shelf, rank]
    row: Table  # [shelf, row]
    filled: np.ndarray  # rows in use on each shelf
    customers: np.ndarray  # [group, row, patterns of each size side by side]


def new_knowledge(groups: int, pattern_size: int, frequent: int) -> Knowledge:
    shelves = groups * (pattern_size - 1)
    cells = max(frequent * 3 // 2, min(8 * frequent, _MOST_CELLS // shelves))
    width = pattern_size * (pattern_size + 1) // 2 - 1
    return Knowledge(
        np.zeros((shelves, (cells // _BUCKET + 1) * _BUCKET), _CELL),
        np.zeros((shelves, frequent), _RANKED),
        np.zeros((shelves, frequent), _ROW),
        np.zeros(shelves, np.int64),
        np.zeros((groups, frequent, width), np.uint16),
    )


@inline
def _sizes(knowledge: Knowledge) -> int:
    return len(knowledge.filled) // len(knowledge.customers)


@view
def _pattern(knowledge: Knowledge, group: int, size: int, row: int) -> np.ndarray:
    start = size * (size - 1) // 2 - 1
    return knowledge.customers[group, row, start : start + size]


@inline
def _settle(knowledge: Knowledge, shelf: int, rank: int, row: int, count: int) -> None:
    """Put a row where its count belongs in the heap, starting from the hole at `rank`."""
    heap, rows, filled = knowledge.heap[shelf], knowledge.row[shelf], knowledge.filled[shelf]
    while True:
        other = 2 * rank + 1
        if other + 1 < filled and heap[other + 1].count < heap[other].count:
            other += 1
        if other >= filled or heap[other].count >= count:
            other = (rank - 1) >> 1
            if rank == 0 or heap[other].count <= count:
                break
        heap[rank].count, heap[rank].row = heap[other].count, heap[other].row
        rows[heap[rank].row].rank = rank
        rank = other
    heap[rank].count, heap[rank].row = count, row
    rows[row].rank = rank


@inline
def _find_cell(cells: Table, code: int) -> int:
    """The cell of a pattern, claimed if need be; -1 if frequent patterns fill its bucket."""
    start = _BUCKET * ((((code >> 32) & 0xFFFFFFFF) * (len(cells) // _BUCKET)) >> 32)
    fingerprint = np.int32((code >> 8) | 1)
    found = -1
    for cell in range(start, start + _BUCKET):
        found = cell if cells[cell].fingerprint == fingerprint else found
    if found < 0:
        least = 2**31
        for cell in range(start, start + _BUCKET):
            if 0 <= cells[cell].count < least:
                found, least = cell, cells[cell].count
        if found >= 0:
            cells[found].fingerprint, cells[found].count = fingerprint, 0
    return found


@inline
def _count(knowledge: Knowledge, shelf: int, code: int, meter: Record) -> int:
    """Count a pattern. If that makes it frequent, return the row for its customers, else -1."""
    cells, heap, rows = knowledge.cell[shelf], knowledge.heap[shelf], knowledge.row[shelf]
    cell = _find_cell(cells, code)
    if cell < 0:
        return -1
    count, promoted = cells[cell].count + 1, -1
    if count <= 0:
        row = -count
        rank = rows[row].rank + 0
        count = heap[rank].count + 1
    else:
        charge(meter, RARE_PATTERN, 1)
        if knowledge.filled[shelf] < len(heap):
            rank = row = knowledge.filled[shelf]
            knowledge.filled[shelf] += 1
        elif count > heap[0].count:
            rank, row = 0, heap[0].row + 0
            cells[rows[row].cell].count = heap[0].count
        else:
            cells[cell].count = count
            return -1
        cells[cell].count, rows[row].cell, promoted = -1 - row, cell, row
    _settle(knowledge, shelf, rank, row, count)
    return promoted


@kernel
def extract(knowledge: Knowledge, group: int, tour: np.ndarray, meter: Record) -> None:
    """K_ext: count every run of 2 to `pattern_size` customers on one route."""
    sizes, counted = _sizes(knowledge), 0
    for start in range(len(tour)):
        code, size = abs(tour[start]) * 0x2545F4914F6CDD1D, 1
        while size <= sizes and tour[start + size - 1] > 0:
            code = (code ^ (code >> 29) ^ abs(tour[start + size])) * 0x2545F4914F6CDD1D
            size += 1
            row = _count(knowledge, group * sizes + size - 2, code, meter)
            if row >= 0:
                pattern = _pattern(knowledge, group, size, row)
                for place in range(size):
                    pattern[place] = abs(tour[start + place])
        counted += size - 1
    charge(meter, COUNTED_PATTERN, counted)
    cells = knowledge.cell.size + 2 * knowledge.heap.size
    charge(meter, UNCACHED_PATTERN, counted * max(0, cells - _CACHED_CELLS) // cells)


@view
def draw_pattern(knowledge: Knowledge, group: int, rng: Record) -> np.ndarray:
    """A size at random, then one of its most frequent patterns; empty if it has none yet."""
    sizes = _sizes(knowledge)
    size = 2 + below(rng, sizes)
    filled = knowledge.filled[group * sizes + size - 2]
    return _pattern(knowledge, group, size if filled else 0, below(rng, filled))
