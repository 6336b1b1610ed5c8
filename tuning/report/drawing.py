"""The look of every figure, and saving one."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.figure import Figure

from ...common.errors import InputError
from ...common.files import replacing
from .labels import FONT, FONT_SIZE

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, VERMILION, SKY, GREY = "#0072B2", "#E69F00", "#D55E00", "#56B4E9", "#BBBBBB"
GREEN, PURPLE, INK, FAINT, PALE = "#009E73", "#CC79A7", "#222222", "#666666", "#E9ECEF"
PALETTE = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, "#000000", "#777777")
FRAME, FRAME_WIDTH, GRID, GRID_WIDTH = "#888888", 0.6, "#E4E4E4", 0.5
# The length of a tick mark, and as much again to its label.
TICK = 2.5
_SETTINGS: dict[str, Any] = {
    "text.parse_math": False,  # a $ in a name stays a $
    "text.color": INK,
    "text.hinting": "none",
    "font.size": FONT_SIZE,
    "axes.formatter.useoffset": False,
    "axes.axisbelow": True,
    "axes.edgecolor": FRAME,
    "axes.linewidth": FRAME_WIDTH,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": GRID,
    "grid.linewidth": GRID_WIDTH,
    **{f"{axis}tick.major.{key}": TICK for axis in "xy" for key in ("size", "pad")},
    **{f"{axis}tick.major.width": FRAME_WIDTH for axis in "xy"},
    "font.sans-serif": [FONT],
    "svg.hashsalt": "vrptune",
    "svg.fonttype": "none",  # text stays text, which a browser can draw in any script
    "pdf.fonttype": 42,  # TrueType, since publishers refuse Type 3
    "savefig.dpi": 160,
}
_WIDE_FONTS = (
    "Noto Sans CJK SC", "Noto Sans CJK JP", "WenQuanYi Zen Hei", "Droid Sans Fallback",
    "Arial Unicode MS", "Microsoft YaHei",
)  # fmt: skip
_SAVING: dict[str, dict[str, Any]] = {
    "png": {"pil_kwargs": {"compress_level": 3}},
    "svg": {"metadata": {"Date": None}},
    "pdf": {"metadata": {"CreationDate": None}},
    "jpg": {},
}


class ShownFigure(Figure):
    """A notebook shows it even where pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        with style():
            return image(self, "png")


@contextmanager
def style() -> Iterator[None]:
    """Whatever the user's own matplotlib settings are."""
    defaults = {k: v for k, v in mpl.rcParamsDefault.items() if not k.startswith("backend")}
    settings: Any = defaults | _SETTINGS | {"font.family": _fonts()}
    with mpl.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="vert: bool")  # seaborn's call of matplotlib
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        yield


@cache
def _fonts() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    # An SVG names them all, and its reader may lack ours.
    return [FONT, *[name for name in _WIDE_FONTS if name in installed][:1], "sans-serif"]


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def require_image_name(path: Path) -> None:
    if path.suffix.lower()[1:] not in _SAVING:
        raise InputError(f"{path}: a figure's name must end in .png, .svg, .pdf or .jpg")


def image(figure: Figure, kind: str) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=kind, **_SAVING[kind])
    return content.getvalue()


def save(figure: Figure, path: Path, named: bool = False) -> None:
    with replacing(path, named=named) as scratch:
        scratch.write_bytes(image(figure, path.suffix.lower()[1:]))
