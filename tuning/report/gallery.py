"""Draws a page's figures and writes their files, but none that is there already."""

import hashlib
from dataclasses import astuple, dataclass, replace

import matplotlib as mpl

from ... import __version__
from ...common.errors import log
from ...common.ownership import is_ours, our_place
from ..history.folder import IMAGE_KINDS, Folder
from . import drawing, inline_svg
from .blocks import Block, Group, Picture, Plot, Text

# In the store: for each figure, what it was drawn from and how it stands on the page.
_RECORD = "figures"


@dataclass(frozen=True)
class _Drawn:
    cells: list[str]
    keys: list[list[str]]
    images: dict[str, bytes]


def digest(*sources: object) -> str:
    """Of records and other plain values, whose `repr` is all of them."""
    return hashlib.sha256(repr((__version__, mpl.__version__, sources)).encode()).hexdigest()


def apology(what: str, fault: Exception) -> Text:
    """One part that fails must not cost the user the others."""
    log.warning("%s could not be drawn: %s: %s", what, type(fault).__name__, fault)
    return Text(f"Left out: {what} could not be drawn ({type(fault).__name__}).", "warning")


class Gallery:
    """One for all the folders of a study, which share some figures. `afresh` trusts no file."""

    def __init__(self, afresh: bool) -> None:
        self._afresh = afresh
        self._drawn: dict[tuple[str, str], _Drawn] = {}

    def hang(self, sections: dict[str, list[Block]], folder: Folder) -> dict[str, list[Block]]:
        """The sections with a picture in place of each plot."""
        known = folder.store.record(_RECORD) or {}
        before = dict(known)

        def hung(block: Block) -> Block:
            if isinstance(block, Group):
                return replace(block, blocks=list(map(hung, block.blocks)))
            return self._picture(block, folder, known) if isinstance(block, Plot) else block

        sections = {topic: list(map(hung, blocks)) for topic, blocks in sections.items()}
        if known != before:
            folder.store.put_record(_RECORD, known)
        return sections

    def _picture(self, plot: Plot, folder: Folder, known: dict[str, list]) -> Block:
        paths = {kind: folder.path / f"{plot.name}.{kind}" for kind in IMAGE_KINDS}
        current = known.get(plot.name, [None])[0] == plot.source
        if (
            self._afresh
            or not current
            or not all(is_ours(our_place(path)) for path in paths.values())
        ):
            key = plot.name, plot.source
            try:
                drawn = self._drawn[key] = self._drawn.get(key) or _draw(plot)
            except Exception as fault:
                return apology(f"the figure {plot.name}", fault)
            for kind, path in paths.items():
                drawing.write_image(path, drawn.images[kind])
            known[plot.name] = [plot.source, drawn.cells, drawn.keys]
        return Picture(plot.name, plot.caption, *known[plot.name][1:])


def _draw(plot: Plot) -> _Drawn:
    with drawing.style():
        sheet = plot.draw()
        images = {kind: drawing.image(sheet.figure, kind) for kind in IMAGE_KINDS}
        keys = [list(astuple(key)) for key in sheet.keys]
        return _Drawn(inline_svg.cells(sheet, images["svg"]), keys, images)
