"""Writes the files that a page links to: its figures, unless they are up to date, and its LaTeX."""

import hashlib
import os
import time
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import matplotlib as mpl

from ... import __version__
from ...common.errors import log
from ...common.files import replacing
from ...common.ownership import is_ours, our_place, remove_ours
from ..history.folder import IMAGE_KINDS, images
from ..records.figures import Drawing, FiguresRecord
from . import drawing, latex, plotting, svg
from .blocks import Block, Links, Picture, Plot, Table, Text, mapped


def digest(*sources: object) -> str:
    """Of records and other plain values, whose `repr` is all of them."""
    return hashlib.sha256(repr((__version__, mpl.__version__, sources)).encode()).hexdigest()


def apology(what: str, fault: Exception) -> Text:
    """One part that fails must not cost the user the others."""
    log.warning("%s could not be drawn: %s: %s", what, type(fault).__name__, fault)
    return Text(f"Left out: {what} could not be drawn ({type(fault).__name__}).", "warning")


@dataclass(frozen=True)
class Gallery:
    """`before` is what the folder's last page drew, and `now` what this one has drawn so far.

    A page's tables may also lie in `homes`, below its own folder. `afresh` trusts no file. No figure
    is begun after the `deadline`, a value of `time.monotonic`. Each figure is written as SVG, and
    those `in_print`, or else all, also as PDF and PNG, which take ten times as long.
    """

    folder: Path
    homes: Sequence[str]
    before: FiguresRecord
    afresh: bool
    deadline: float
    in_print: Container[str] | None = None
    now: FiguresRecord = field(default_factory=FiguresRecord)

    def hang(self, sections: dict[str, list[Block]]) -> dict[str, list[Block]]:
        """The sections with a picture in place of each plot. What the last page had besides goes."""
        sections = {topic: [*mapped(blocks, self._hung)] for topic, blocks in sections.items()}
        old, new = ({*images(*page.drawings), *page.tables} for page in (self.before, self.now))
        for name in old - new:
            remove_ours(self.folder / name)
        return sections

    def _hung(self, block: Block) -> list[Block]:
        if isinstance(block, Plot):
            return [self._picture(block)]
        if isinstance(block, Links):
            return [Links(self._found(block.files))]
        block = block.filled() if isinstance(block, Table) else block
        files = [block.data] if isinstance(block, Table) else []
        if isinstance(block, Table | Text) and block.tex:
            files.append(f"{block.tex}.tex")
            latex.save(self.folder / files[-1], latex.of_block(block))
            self.now.tables.append(files[-1])
        return [block, Links(found)] if (found := self._found(files)) else [block]

    def _found(self, names: Iterable[str]) -> list[str]:
        found = []
        for name in filter(None, names):
            places = (our_place(self.folder / home / name) for home in ("", *self.homes))
            found += [os.path.relpath(p, self.folder) for p in places if p.is_file()][:1]
        return found

    def _picture(self, plot: Plot) -> Block:
        paths = self._paths(plot.name)
        drawn = None if self.afresh else self.before.drawings.get(plot.name)
        is_there = all(is_ours(our_place(path)) for path in paths.values())
        if not (drawn and drawn.source == plot.source and is_there):
            if time.monotonic() > self.deadline:
                text = f"The figure {plot.name} is not drawn yet; `vrptune report` draws it."
                return Text(text, "note")
            try:
                drawn, contents = _draw(plot, paths)
            except Exception as fault:
                return apology(f"the figure {plot.name}", fault)
            for kind, path in paths.items():
                with replacing(path) as scratch:
                    scratch.write_bytes(contents[kind])
        self.now.drawings[plot.name] = drawn
        files = self._found([*reversed(images(plot.name)), plot.data])
        return Picture(plot.name, plot.caption, drawn, files)

    def _paths(self, name: str) -> dict[str, Path]:
        """By kind. A file that is there is kept up to date, since a paper may include it."""
        paths = zip(IMAGE_KINDS, (self.folder / file for file in images(name)), strict=True)
        is_whole = self.in_print is None or name in self.in_print
        return {k: path for k, path in paths if is_whole or k == "svg" or our_place(path).exists()}


def _draw(plot: Plot, kinds: Iterable[str]) -> tuple[Drawing, dict[str, bytes]]:
    """For the page, and as each kind of file."""
    sheet = plot.draw()
    file, cells = svg.written(sheet, plot.name)
    contents = {"svg": file}
    if printed := [kind for kind in kinds if kind not in contents]:
        with drawing.style():
            figure = plotting.figure_of(sheet)
            contents |= {kind: drawing.image(figure, kind) for kind in printed}
    keys = [[key.symbol, key.colour, key.label] for key in sheet.keys]
    return Drawing(plot.source, cells, keys), contents
