"""Texts and paths as R code."""

import json
import os
from pathlib import Path

import numpy as np


def r_string(text: object) -> str:
    """JSON's escapes are R's too."""
    return json.dumps(str(text), ensure_ascii=False)


def r_number(number: float) -> str:
    """As R makes a text of it: with 15 digits, and with an exponent where that is shorter."""
    rounded = float(f"{number:.15g}")
    fixed = np.format_float_positional(rounded, trim="-")
    return min(fixed, np.format_float_scientific(rounded, trim="-"), key=len).replace("inf", "Inf")


class PathWriter:
    """Paths that hold whether a scenario's `folder` moves with the files that it names, or alone."""

    def __init__(self, folder: Path, paths: list[Path]) -> None:
        self._near = [path for path in paths if _is_near(path, folder)]
        self.preamble: list[str] = []
        if self._near:
            self._root = Path(os.path.commonpath([folder, *self._near]))
            telling = max(self._near, key=lambda path: (path.is_file(), len(path.parts)))
            sign, moved = (r_string(os.path.relpath(own, folder)) for own in (telling, self._root))
            self.preamble = [
                f".project = if (file.exists({sign})) {moved} else {r_string(self._root)}"
            ]

    def code(self, path: Path) -> str:
        if path not in self._near:
            return r_string(path)
        return f"file.path(.project, {r_string(path.relative_to(self._root))})"


def _is_near(path: Path, folder: Path) -> bool:
    """Whether the two share a folder, with no link between that `..` would leave another way."""
    walked = (folder.resolve() / os.path.relpath(path, folder)).resolve()
    return os.path.commonpath([path, folder]) != os.sep and walked == path.resolve()
