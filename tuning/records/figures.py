"""What the last page drew, so that the next draws only what has changed."""

from dataclasses import astuple, dataclass, field
from pathlib import Path
from typing import Any, Self

from ..history.folder import Record


@dataclass(frozen=True)
class Drawing:
    """`source` is a digest of all that it shows.

    `panels` are SVG elements, and `keys` the symbol, colour and label of each entry of the legend.
    """

    source: str
    panels: list[str]
    keys: list[list[str]]


@dataclass(frozen=True)
class FiguresRecord(Record):
    """`drawings` go by the stem of their files. `tables` are the LaTeX files."""

    NAME = "figures"

    drawings: dict[str, Drawing] = field(default_factory=dict)
    tables: list[str] = field(default_factory=list)

    @classmethod
    def from_json(cls, content: dict[str, Any], folder: Path) -> Self:
        drawings = {name: Drawing(*entry) for name, entry in content.items() if entry}
        return cls(drawings, [name for name in content if name not in drawings])

    def to_json(self, folder: Path) -> dict[str, Any]:
        return dict.fromkeys(self.tables, ()) | {n: astuple(d) for n, d in self.drawings.items()}
