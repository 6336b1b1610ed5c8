"""Tables as CSV and LaTeX, in which users' text stays text."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ...common.files import write_csv, write_text

_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
        "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\n": " ",
        "[": "{[}", "]": "{]}", "*": "{*}",  # after a row's end these would be its arguments
    }
)  # fmt: skip


def save_csv(frame: pd.DataFrame, path: Path) -> None:
    cells = frame.astype(object).where(frame.notna(), "")
    write_csv(path, list(frame.columns), cells.itertuples(index=False))


def latex_text(text: object) -> str:
    return str(text).translate(_LATEX)


def latex_number(value: float, decimals: int, bold: bool = False) -> str:
    text = "--" if pd.isna(value) else f"{value:.{decimals}f}"
    return rf"\textbf{{{text}}}" if bold else text


def save_latex(path: Path, head: Sequence[Sequence[str]], body: Sequence[Sequence[str]]) -> None:
    """The cells are LaTeX already. The table needs no package."""
    lines = [rf"\begin{{tabular}}{{l{'r' * (len(head[-1]) - 1)}}}"]
    for rows in (head, body):
        lines += [r"\hline", *(" & ".join(row) + r" \\" for row in rows)]
    write_text(path, "\n".join([*lines, r"\hline", r"\end{tabular}", ""]))
