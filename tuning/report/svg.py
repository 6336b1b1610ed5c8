"""A sheet as SVG: a file, and for the page a drawing of each panel, with values that show on hover.

It looks as `plotting.py` draws it. Through matplotlib, a page would take longer than a quick study.
"""

import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
from matplotlib.markers import MarkerStyle
from numpy.typing import ArrayLike

from . import drawing, labels, shapes
from .panel import Panel, Rectangle
from .shapes import Area, Boxes, Label, Line, Marks, Shape, level, rectangles, upright
from .sheet import ABOVE, SMALL_SIZE, TITLE_SIZE, Sheet

# Pixels a point, where the page has room.
ZOOM = 1.55
# The pixels of a row of panels.
_ROW = 1008
_REACH, _MOST_TIPS = 4.0, 1500
# In ems: how far letters reach above and below their baseline, and the distance between lines.
_ASCENT, _DESCENT, _LEADING = 0.76, 0.24, 1.2
# In line widths.
_DASHES = 3.7, 1.6
# Tukey's, in widths of the interquartile range.
_WHISKER = 1.5
# Points. Browsers drop a whole path if one of its places is very far out.
_FARTHEST = 1e5


def written(sheet: Sheet, name: str) -> tuple[bytes, list[str]]:
    """The file and the drawings. The `name` keeps their ids apart from those of other figures."""
    width, height = sheet.size
    whole = _element(
        "svg", xmlns="http://www.w3.org/2000/svg", width=f"{width:g}pt", height=f"{height:g}pt",
        viewBox=f"0 0 {width:g} {height:g}", font_family=f"'{labels.FONT}', sans-serif",
        stroke_linejoin="round",
    )  # fmt: skip
    whole.append(_element("rect", width=width, height=height, fill="white"))
    pixels = min(_ROW / max(1, round(_ROW / ZOOM / sheet.width)), sheet.width * ZOOM)
    stem, drawings = hashlib.sha256(ascii(name).encode()).hexdigest()[:8], []
    for index, panel in enumerate(sheet.panels):
        box = " ".join(f"{length:.1f}" for length in panel.layout.cell)
        cell = _element("svg", viewBox=box, width=f"{pixels:.0f}")
        cell.append(group := _panel(panel, f"plot-{stem}-{index}"))
        cell.extend(_tips(panel, max(20, _MOST_TIPS // len(sheet.panels))))
        drawings.append(tostring(cell, encoding="unicode"))
        whole.append(group)
    for word in sheet.words:
        whole.extend(_text(word.text, word.left, word.baseline, "start", colour=word.colour))
    return tostring(whole, "utf-8", xml_declaration=True), drawings


def _panel(panel: Panel, name: str) -> Element:
    group = _element("g", fill=drawing.INK, font_size=labels.FONT_SIZE)
    SubElement(group, "clipPath", id=name).append(_rectangle(panel.layout.plot))
    layers = [(shapes.GRID_LAYER, _grid(panel)), (shapes.FRAME_LAYER, _frame(panel))]
    for shape in panel.shapes:
        is_clipped = shape.clipped if isinstance(shape, Marks) else not isinstance(shape, Label)
        elements = list(_shape(panel, shape))
        for element in elements * is_clipped:
            element.set("clip-path", f"url(#{name})")
        layers.append((shape.layer, elements))
    for _, elements in sorted(layers, key=lambda pair: pair[0]):
        group.extend(element for element in elements if element.get("d") != "")
    group.extend(_lettering(panel))
    return group


def _across(panel: Panel, x: ArrayLike) -> np.ndarray:
    plot = panel.layout.plot
    return plot.left + plot.width * panel.x.share(np.ravel(x)).reshape(np.shape(x))


def _down(panel: Panel, y: ArrayLike) -> np.ndarray:
    plot = panel.layout.plot
    return plot.top + plot.height * (1 - panel.y.share(np.ravel(y)).reshape(np.shape(y)))


def _shape(panel: Panel, shape: Shape) -> Iterator[Element]:
    if isinstance(shape, Boxes):
        yield from _boxes(panel, shape)
        return
    x, y = _across(panel, shape.x), _down(panel, shape.y)
    match shape:
        case Line(colour=colour, width=width):
            yield (line := _stroke(x, y, colour, width))
            if shape.dashed:
                line.set("stroke-dasharray", " ".join(f"{width * dash:.2f}" for dash in _DASHES))
        case Area(colour=colour):
            yield (area := _polygons(x, y, colour, colour, shape.edge_width))
            if shape.opacity < 1:
                area.set("opacity", f"{shape.opacity:g}")
        case Marks():
            yield from _marks(np.ravel(x), np.ravel(y), shape)
        case Label(text=text, size=size):
            width = labels.width(text, size)
            yield _rectangle(Rectangle(float(x) - width / 2, float(y), width, size), fill="white")
            yield from _text(text, float(x), y + _ASCENT * size, size=size, colour=shape.colour)


def _marks(x: np.ndarray, y: np.ndarray, marks: Marks) -> Iterator[Element]:
    if marks.marker == "o":
        if marks.edge_width:
            yield _dots(x, y, marks.edge, marks.size + marks.edge_width)
        yield _dots(x, y, marks.colour, marks.size - marks.edge_width)
        return
    for outline in _outlines(marks.marker):
        across, up = marks.size * outline.T
        corners = x[:, None] + across, y[:, None] - up
        yield _polygons(*corners, marks.colour, marks.edge, marks.edge_width)


@cache
def _outlines(marker: str) -> list[np.ndarray]:
    style = MarkerStyle(marker)
    path = style.get_path().transformed(style.get_transform())
    starts = np.flatnonzero(np.asarray(path.codes) == path.MOVETO)
    return np.split(np.asarray(path.vertices), starts[1:])


def _boxes(panel: Panel, boxes: Boxes) -> Iterator[Element]:
    """As seaborn does, it takes quartiles and whiskers along the axis, also a logarithmic one."""
    beside, along, turn = (_down, _across, -1) if boxes.lying else (_across, _down, 1)
    outline = shapes.OUTLINE, shapes.OUTLINE_WIDTH
    for place, values, fill in zip(boxes.places, boxes.values, boxes.fills, strict=True):
        one, middle, other = beside(panel, place + boxes.width * np.array([-0.5, 0, 0.5]))
        spots = along(panel, np.sort(values))
        low, median, high = np.quantile(spots, [0.25, 0.5, 0.75])
        is_near = abs(spots - (low + high) / 2) <= (0.5 + _WHISKER) * (high - low) + 1e-9
        reach = np.append(spots[is_near], [low, high])
        x, y = upright(middle, reach.min(), reach.max())[::turn]
        yield _stroke(x, y, *outline)
        x, y = rectangles(one, other, low, high)[::turn]
        yield _polygons(x, y, fill, *outline)
        x, y = level(median, one, other)[::turn]
        yield _stroke(x, y, shapes.OUTLINE, shapes.MEDIAN_WIDTH)
        far = shapes.spread(spots[~is_near], shapes.MOST_OUTLIERS)
        x, y = (np.full(len(far), middle), far)[::turn]
        yield _dots(x, y, shapes.OUTLINE, shapes.OUTLIER_SIZE)


def _grid(panel: Panel) -> list[Element]:
    layout, (left, top, width, height) = panel.layout, panel.layout.plot
    if panel.grid == "x":
        points = upright(_across(panel, list(layout.x.ticks)), top, top + height)
    else:
        points = level(_down(panel, list(layout.y.ticks)), left, left + width)
    return [_stroke(*points, drawing.GRID, drawing.GRID_WIDTH)] * bool(panel.grid)


def _frame(panel: Panel) -> list[Element]:
    layout, (left, top, width, height) = panel.layout, panel.layout.plot
    bottom, xs, ys = top + height, list(layout.x.ticks), list(layout.y.ticks)
    corner = np.array([left, left, left + width]), np.array([top, bottom, bottom])
    marks = {
        "x": upright(_across(panel, xs), bottom, bottom + drawing.TICK),
        "y": level(_down(panel, ys), left - drawing.TICK, left),
    }
    lines = [(corner, drawing.FRAME), *((marks[k], "black") for k in marks if k != panel.grid)]
    return [_stroke(*at, colour, drawing.FRAME_WIDTH) for at, colour in lines] * panel.has_frame


def _lettering(panel: Panel) -> Iterator[Element]:
    layout, (left, top, width, height) = panel.layout, panel.layout.plot
    x, y, bottom, size = layout.x, layout.y, top + height, labels.FONT_SIZE
    gap = drawing.TICK * (1 + panel.has_frame)
    for at, text in zip(_across(panel, list(x.ticks)), x.ticks.values(), strict=True):
        if x.turn:
            middle = at + (_ASCENT - _DESCENT) / 2 * x.size
            yield from _text(text, middle, bottom + gap, "end", x.size, rise=0.5, turned=True)
        else:
            yield from _text(text, at, bottom + gap + _ASCENT * x.size, size=x.size)
    for at, text in zip(_down(panel, list(y.ticks)), y.ticks.values(), strict=True):
        yield from _text(text, left - gap, at + _ASCENT / 2 * size, "end", rise=0.5)
    yield from _text(x.title, left + width / 2, bottom + x.away + _ASCENT * size)
    beside = left - y.away - _DESCENT * size
    yield from _text(y.title, beside, top + height / 2, rise=1, turned=True)
    start = left + layout.indent
    yield from _text(panel.title, start, top - layout.raised, "start", TITLE_SIZE, rise=1)
    for place, text in layout.above.items():
        yield from _text(text, left + place, top - ABOVE, size=SMALL_SIZE, colour=drawing.FAINT)


def _tips(panel: Panel, most: int) -> list[Element]:
    """Larger ones first, so that a point stays within reach inside a box."""
    if not (tips := panel.tips[:most]):
        return []
    x, y = _across(panel, [tip.x for tip in tips]), _down(panel, [tip.y for tip in tips])
    ends = np.stack([x, y], axis=-1)
    sizes = np.maximum(abs(ends[:, 1] - ends[:, 0]), 2 * _REACH)
    boxes = np.hstack([ends.mean(axis=1) - sizes / 2, sizes])
    order = np.argsort(sizes.prod(axis=1).round(), kind="stable")[::-1]
    return [
        _rectangle(Rectangle(*boxes[k].round(1).tolist()), data_tip=labels.public(tips[k].text))
        for k in order[np.isfinite(boxes[order]).all(axis=1)]
    ]


def _text(
    text: str,
    x: float,
    y: float,
    anchor: str = "middle",
    size: float = labels.FONT_SIZE,
    colour: str = drawing.INK,
    rise: float = 0,
    turned: bool = False,
) -> Iterator[Element]:
    """The baseline at `x` and `y` is that of the first line, or with a `rise` of 1 of the last."""
    lines = text.splitlines()
    for k, line in enumerate(lines):
        down = (k - rise * (len(lines) - 1)) * _LEADING * size
        element = _element("text", x=x, y=y + down, text_anchor=anchor, font_size=size, fill=colour)
        if turned:
            element.set("transform", f"rotate(-90 {x:.2f} {y:.2f})")
        element.text = line
        yield element


def _stroke(x: np.ndarray, y: np.ndarray, colour: str, width: float) -> Element:
    is_known = np.isfinite(x) & np.isfinite(y)
    letters = np.where(np.append(False, is_known)[:-1], "L", "M")[is_known]
    path = "".join(map("{}{}".format, letters, _places(x[is_known], y[is_known])))
    return _element("path", d=path, fill="none", stroke=colour, stroke_width=width)


def _dots(x: np.ndarray, y: np.ndarray, colour: str, size: float) -> Element:
    """A stroke of next to no length with round ends is the shortest way to write a dot."""
    is_known = np.isfinite(x) & np.isfinite(y)
    path = "".join(f"M{place}h.01" for place in _places(x[is_known], y[is_known]))
    return _element("path", d=path, stroke=colour, stroke_width=size, stroke_linecap="round")


def _polygons(x: np.ndarray, y: np.ndarray, fill: str, edge: str, width: float) -> Element:
    rows = np.flatnonzero(np.isfinite([x, y]).all(axis=(0, 2)))
    path = "".join(f"M{' '.join(_places(x[row], y[row]))}z" for row in rows)
    return _element("path", d=path, fill=fill, stroke=edge, stroke_width=width)


def _places(x: np.ndarray, y: np.ndarray) -> Iterable[str]:
    return map("{:.2f} {:.2f}".format, *np.array([x, y]).clip(-_FARTHEST, _FARTHEST).tolist())


def _rectangle(place: Rectangle, **more: str) -> Element:
    return _element(
        "rect", x=place.left, y=place.top, width=place.width, height=place.height, **more
    )


def _element(tag: str, **attributes: str | float) -> Element:
    spelt = {
        name.replace("_", "-"): value if isinstance(value, str) else f"{round(float(value), 2):g}"
        for name, value in attributes.items()
    }
    return Element(tag, spelt)
