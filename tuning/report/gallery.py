"""Writes the files that a page links to: its figures, unless they are up to date, and its LaTeX."""

import hashlib
import os
import time
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass

import matplotlib as mpl

from ... import __version__
from ...common.errors import log
from ...common.ownership import is_ours, our_place, remove_ours
from ..history.folder import IMAGE_KINDS, Folder, images
from . import drawing, inline_svg, latex
from .blocks import Block, Links, Picture, Plot, Table, Text, mapped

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
    """A page's tables may also lie in `homes`, below its own folder. `afresh` trusts no file.

    No figure is begun after the `deadline`, a value of `time.monotonic`.
    """

    def __init__(self, folder: Folder, homes: Sequence[str], afresh: bool, deadline: float) -> None:
        self._deadline = deadline
        self._folder, self._homes, self._afresh = folder, ["", *homes], afresh
        self._before: dict[str, list] = folder.store.record(_RECORD) or {}
        self._now: dict[str, list] = {}

    def hang(self, sections: dict[str, list[Block]]) -> dict[str, list[Block]]:
        """The sections with a picture in place of each plot. What the last page had besides goes."""
        sections = {topic: mapped(blocks, self._hung) for topic, blocks in sections.items()}
        for name in self._before.keys() - self._now.keys():
            for file in [name] if name.endswith(".tex") else images(name):
                remove_ours(self._folder.path / file)
        if self._now != self._before:
            self._folder.store.put_record(_RECORD, self._now)
        return sections

    def _hung(self, block: Block) -> list[Block]:
        if isinstance(block, Plot):
            return [self._picture(block)]
        if isinstance(block, Links):
            return [Links(self._found(block.files))]
        files = [block.data] if isinstance(block, Table) else []
        if isinstance(block, Table | Text) and block.tex:
            files.append(f"{block.tex}.tex")
            latex.save(self._folder.path / files[-1], latex.of_block(block))
            self._now[files[-1]] = []
        return [block, Links(found)] if (found := self._found(files)) else [block]

    def _found(self, names: Iterable[str]) -> list[str]:
        top, found = self._folder.path, []
        for name in filter(None, names):
            places = (our_place(top / home / name) for home in self._homes)
            found += [os.path.relpath(place, top) for place in places if place.is_file()][:1]
        return found

    def _picture(self, plot: Plot) -> Block:
        paths = {kind: self._folder.path / f"{plot.name}.{kind}" for kind in IMAGE_KINDS}
        known = self._before.get(plot.name, [None])
        current = known[0] == plot.source and all(is_ours(our_place(p)) for p in paths.values())
        if self._afresh or not current:
            if time.monotonic() > self._deadline:
                return Text(
                    f"The figure {plot.name} is not drawn yet; `vrptune report` draws it.",
                    "note",
                )
            try:
                drawn = _draw(plot)
            except Exception as fault:
                return apology(f"the figure {plot.name}", fault)
            for kind, path in paths.items():
                drawing.write_image(path, drawn.images[kind])
            known = [plot.source, drawn.cells, drawn.keys]
        self._now[plot.name] = known
        files = self._found([*reversed(images(plot.name)), plot.data])
        return Picture(plot.name, plot.caption, known[1], known[2], files)


def _draw(plot: Plot) -> _Drawn:
    with drawing.style():
        sheet = plot.draw()
        images = {kind: drawing.image(sheet.figure, kind) for kind in IMAGE_KINDS}
        keys = [list(astuple(key)) for key in sheet.keys]
        return _Drawn(inline_svg.cells(sheet, images["svg"]), keys, images)
