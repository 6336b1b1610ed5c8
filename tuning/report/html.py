"""Turns a page's blocks into `report.html`, one file that asks for no other."""

import base64
import hashlib
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from itertools import chain
from pathlib import Path, PosixPath

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from ... import __version__
from ...common.files import write_text
from ...common.ownership import our_place
from ..records.succession import REPORT_NAME
from . import labels
from .blocks import Block, Picture, flattened

MOST_BYTES = 4_500_000


@dataclass(frozen=True)
class Page:
    """`sections` go by their headings, in the order to show them in.

    `values` are those of its parameters, which must stay apart however they are shortened.
    """

    title: str
    subtitle: str
    sections: dict[str, list[Block]]
    values: Sequence[str] = ()

    @property
    def blocks(self) -> Iterator[Block]:
        return flattened(chain(*self.sections.values()))


class ReportPath(PosixPath):
    """The path of a report, which a notebook shows as the report itself."""

    def _repr_html_(self) -> str | None:
        if self.suffix != ".html" or not self.is_file():
            return None
        frame = 'sandbox="allow-scripts" allow="clipboard-write" width="100%" height="720"'
        return f'<iframe {frame} srcdoc="{escape(self.read_text("utf-8"))}"></iframe>'


def write_report(page: Page, folder: Path) -> Path:
    """A page that would be too large to mail leaves its largest figures to their files."""
    html = _render(page)
    if (excess := len(html.encode()) - MOST_BYTES) > 0:
        sizes = {
            b.name: sum(map(len, b.drawing.panels)) for b in page.blocks if isinstance(b, Picture)
        }
        left_out = set()
        for name in sorted(sizes, key=lambda name: (name.endswith("influence"), -sizes[name])):
            if excess > 0:
                left_out.add(name)
                excess -= sizes[name]
        html = _render(page, left_out)
    write_text(folder / REPORT_NAME, html)
    return ReportPath(our_place(folder / REPORT_NAME))


def _render(page: Page, left_out: Container[str] = ()) -> str:
    templates = Environment(
        autoescape=True, trim_blocks=True, undefined=StrictUndefined, finalize=_shown
    )
    template, style, script = (
        files(__package__).joinpath(name).read_text("utf-8")
        for name in ("report.html.jinja", "page.css", "page.js")
    )
    linked = [block.files for block in page.blocks if isinstance(block, Picture)]
    return templates.from_string(template).render(
        page=page,
        sections=[(heading, blocks) for heading, blocks in page.sections.items() if blocks],
        left_out=left_out,
        lacks_print=not all(any(file.endswith(".pdf") for file in own) for own in linked),
        version=__version__,
        style=Markup(style),
        script=Markup(script),
        script_hash=Markup(base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()),
    )


def _shown(value: object) -> object:
    return value if isinstance(value, Markup) else labels.public(value)
