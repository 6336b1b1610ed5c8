"""Tables for a paper, in the style of booktabs. Users' text stays text."""

from collections.abc import Sequence
from pathlib import Path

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
        "[": "{[}", "]": "{]}", "*": "{*}",  # after a row's end these would be its arguments
    }
    | dict.fromkeys("★✖■○")  # the page's marks of verdicts, which stand beside their words
)  # fmt: skip
# So that a document without booktabs still compiles.
_RULES = "".join(rf"\providecommand\{rule}rule{{\hline}}" for rule in ("top", "mid", "bottom"))
# So many rows fit a page, and a column with a longer text than this is broken into lines.
_MOST_ROWS, _LONGEST_LINE = 44, 32


def text(value: object) -> str:
    return labels.public(value).translate(_ESCAPES).replace("--", "-{}-").strip()


def bold(latex: str) -> str:
    return rf"\textbf{{{latex}}}"


def tabular(
    head: Sequence[Sequence[str]], body: Sequence[Sequence[str]], columns: str = "", note: str = ""
) -> str:
    """The cells are LaTeX already. By default the first column has names, and the others numbers."""
    count = len(head[-1])
    lines = [rf"\begin{{tabular}}{{{columns or 'l' + 'r' * (count - 1)}}}"]
    for rule, rows in (("top", head), ("mid", body)):
        lines += [rf"\{rule}rule", *(" & ".join(row) + r" \\" for row in rows)]
    lines += [r"\bottomrule", r"\end{tabular}"]
    return "\n".join(lines + [rf"\par{{\footnotesize {text(note)}\par}}"] * bool(note))


def of_block(block: Table | Text) -> list[str]:
    if isinstance(block, Text):
        return [text(block.text)]
    rows, kinds = block.cells, []
    for column in zip(*rows, strict=True):
        is_long = max(len(cell.text) for cell in column) > _LONGEST_LINE
        kinds.append("p" if is_long else "r" if any(c.kind == "number" for c in column) else "l")
    wide = rf"p{{{0.42 / max(1, kinds.count('p')):.2f}\linewidth}}"
    head, columns = [list(map(text, block.headings))], "".join(kinds).replace("p", wide)
    body = [[text(cell.text) for cell in row] for row in rows]
    return [tabular(head, part, columns) for part in in_parts(body, _MOST_ROWS)]


def save(path: Path, pieces: Sequence[str]) -> None:
    rules = [_RULES] * any(r"\toprule" in piece for piece in pieces)
    write_text(path, "\n".join([*rules, "\n\n\\medskip\n".join(pieces), ""]))
