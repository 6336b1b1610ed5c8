"""Tables for a paper, in the style of booktabs, which need no package. Users' text stays text.

To fit an article's line, a table gets smaller type, then broken lines, and then several parts.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ...common.files import write_text
from . import labels
from .blocks import Table, Text
from .sheet import in_parts

_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
        "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\n": " ",
        '"': r"\texttt{\char34}", "\N{NO-BREAK SPACE}": r"\,", "\N{MULTIPLICATION SIGN}": r"$\times$",
        "\N{MINUS SIGN}": "$-$",
        "[": "{[}", "]": "{]}", "*": "{*}",  # after a row's end these would be its arguments
    }
    | dict.fromkeys("★☆✖■○")  # the page's marks of verdicts, which stand beside their words
)  # fmt: skip
# So that a document without booktabs still compiles.
_RULES = "".join(rf"\providecommand\{rule}rule{{\hline}}" for rule in ("top", "mid", "bottom"))
_NEW_ROW = r"\\"
_MOST_ROWS, _MOST_KEYS = 44, 3
# Lengths are in points, at a type size of 10. The line is that of the class `article`.
_LINE, _LONGEST_HEADING = 345, 30
# At least as wide as in Computer Modern. Any other character counts as a capital.
_WIDTHS = {
    **dict.fromkeys("acegosvxyz", 5.3), **dict.fromkeys("bdhknpqu", 5.6),
    **dict.fromkeys("fjrt:;()-' ~", 3.9), **dict.fromkeys("mwMW@", 10.3),
    **dict.fromkeys("0123456789", 5.0), **dict.fromkeys(".,il", 2.8),
    r"\,": 1.7, r"\_": 3.7, r"\%": 8.4, "{}": 0,
}  # fmt: skip
_CAPITAL, _BOLDER = 7.9, 1.16
_CHARACTER = re.compile(r"\\[a-z]+\{.*?\}|\\.|\$.*?\$|\{.?\}|.")
# A line may break after these, and in a word that is longer than this.
_JOINTS, _LONGEST_WORD = (r"\_", "/", "="), 48


class _Size(NamedTuple):
    """Lines are broken only down to the `narrowest` width. A `gap` lies on each side of a column."""

    command: str
    scale: float
    gap: int
    narrowest: float


_SIZES = _Size("", 1, 6, 140), _Size(r"\small", 0.93, 4, 100), _Size(r"\footnotesize", 0.86, 3, 60)


def text(value: object) -> str:
    return labels.public(value).translate(_ESCAPES).replace("--", "-{}-").strip()


def bold(latex: str) -> str:
    return rf"\textbf{{{latex}}}"


def tabulars(
    head: Sequence[str],
    body: Sequence[Sequence[str]],
    kinds: str = "",
    note: str = "",
    over: Sequence[str] = (),
) -> list[str]:
    """The cells are LaTeX already. By default the first column has names, and the others numbers.

    The headings `over` those of `head` are for the first column, and for equal groups of the others.
    """
    kinds = kinds or "l" + "r" * (len(head) - 1)
    columns = [
        _Column(heading, [row[k] for row in body], kinds[k]) for k, heading in enumerate(head)
    ]
    # Each part repeats the first columns, as far as it takes them to tell the rows apart.
    counts = range(1, 2 if over else min(_MOST_KEYS + 1, len(head)))
    keys = next((k for k in counts if len({tuple(row[:k]) for row in body}) == len(body)), 1)
    each = (len(head) - 1) // (len(over) - 1) if over else 1
    groups = [columns[k : k + each] for k in range(keys, len(head), each)]
    for group, heading in zip([columns[:1], *groups], over, strict=False):
        group[-1].width += max(0, _width(heading) - sum(own.width for own in group))
    for most in range(max(1, len(groups)), 0, -1):
        parts = in_parts(range(len(groups)), most) or [[]]
        shown = [[*columns[:keys], *(own for k in part for own in groups[k])] for part in parts]
        if size := next((s for s in _SIZES if all(_room(own, s) for own in shown)), None):
            break
    pieces: list[str] = []
    for part, own in zip(parts, shown, strict=True):
        spans = [rf"\multicolumn{{{each}}}{{c}}{{{over[k + 1]}}}" for k in part if over]
        pieces += _pieces([*over[:1], *spans], own, size or _SIZES[-1])
    if note and pieces:
        pieces[-1] += "\n" + rf"\par\smallskip\noindent{{\footnotesize {text(note)}\par}}"
    return pieces


def of_block(block: Table | Text) -> list[str]:
    if isinstance(block, Text):
        return [text(block.text)]
    rows = block.cells
    kinds = ("lr"[any(c.kind == "number" for c in column)] for column in zip(*rows, strict=True))
    body = [[text(cell.text) for cell in row] for row in rows]
    return tabulars(list(map(text, block.headings)), body, "".join(kinds))


def save(path: Path, pieces: Sequence[str]) -> None:
    rules = [_RULES] * any(r"\toprule" in piece for piece in pieces)
    write_text(path, "\n".join([*rules, "\n\n\\medskip\n".join(pieces), ""]))


class _Column:
    """A long heading of numbers has two lines. Only text, of the `kind` l, is broken into lines."""

    def __init__(self, heading: str, cells: list[str], kind: str) -> None:
        self.heading, self.cells, self.kind = heading, cells, kind
        self.width = max(map(_width, cells), default=0)
        lines = [heading]
        if " " in heading and _width(heading) > max(self.width, _LONGEST_HEADING) and kind == "r":
            lines = heading.rsplit(maxsplit=1)
            self.heading = rf"\shortstack[r]{{{_NEW_ROW.join(lines)}}}"
        self.width = max(self.width, *map(_width, lines))

    def within(self, room: float) -> float:
        return min(self.width, room) if self.kind == "l" else self.width


def _room(columns: Sequence[_Column], size: _Size) -> float:
    """The longest line of text with which they fit, or 0 if that is too short."""
    line = (_LINE - 2 * size.gap * len(columns)) / size.scale
    rooms = range(int(line), int(size.narrowest) - 1, -1)
    return next((room for room in rooms if sum(own.within(room) for own in columns) <= line), 0)


def _pieces(top: Sequence[str], columns: Sequence[_Column], size: _Size) -> Iterator[str]:
    """A tabular for each page of rows."""
    room = _room(columns, size) or size.narrowest

    def fitted(cell: str, column: _Column) -> str:
        if column.kind != "l" or _width(cell) <= room:
            return cell
        width = f"{room * size.scale / _LINE:.3f}"
        return rf"\parbox[t]{{{width}\linewidth}}{{\raggedright {_breakable(cell)}\strut}}"

    head = [*[top] * bool(top), [fitted(column.heading, column) for column in columns]]
    cells = ([fitted(cell, column) for cell in column.cells] for column in columns)
    start = rf"\begin{{tabular}}{{{''.join(column.kind for column in columns)}}}"
    for body in in_parts(list(zip(*cells, strict=True)), _MOST_ROWS):
        lines = [rf"{{{size.command}\tabcolsep={size.gap}pt\noindent", start]
        for rule, rows in (("top", head), ("mid", body)):
            lines += [rf"\{rule}rule", *(f"{' & '.join(row)} {_NEW_ROW}" for row in rows)]
        yield "\n".join([*lines, r"\bottomrule", r"\end{tabular}}"])


def _width(latex: str) -> float:
    if latex.startswith(r"\textbf{"):
        return _BOLDER * _width(latex.removeprefix(r"\textbf{")[:-1])
    return sum(_WIDTHS.get(character, _CAPITAL) for character in _CHARACTER.findall(latex))


def _breakable(latex: str) -> str:
    pieces, length = [], 0.0
    for character in _CHARACTER.findall(latex):
        length = 0 if character == " " else length + _width(character)
        pieces.append(character)
        if character in _JOINTS or length > _LONGEST_WORD:
            pieces.append(r"\allowbreak{}")
            length = 0
    return "".join(pieces)
