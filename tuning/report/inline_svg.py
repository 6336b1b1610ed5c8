"""Cuts a sheet's SVG into one drawing a panel, with the places where values show on hover."""

import re
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
from defusedxml.ElementTree import fromstring

from . import labels
from .sheet import Panel, Sheet

# Pixels a point, where the page has room.
ZOOM = 1.55
# The pixels of a row of panels.
_ROW = 1008
_REACH = 4.0
_MOST_TIPS = 1500


def cells(sheet: Sheet, svg: bytes) -> list[str]:
    """The first also defines what the others refer to."""
    root = fromstring(svg)
    groups = {element.get("id"): element for element in root.iter()}
    for element in root.iter():
        _localise(element)
    drawings, pixels = [], _ROW / max(1, round(_ROW / ZOOM / sheet.width))
    pixels = min(pixels, sheet.width * ZOOM)
    for index, panel in enumerate(sheet.panels):
        box = " ".join(f"{length:.1f}" for length in panel.cell)
        cell = Element("svg", viewBox=box, width=f"{pixels:.0f}")
        if not index:
            SubElement(cell, "defs").extend(root.iter("clipPath"))
        cell.append(groups[f"panel-{index}"])
        cell.extend(_tips(panel, sheet))
        drawings.append(tostring(cell, encoding="unicode"))
    return drawings


def _localise(element: Element) -> None:
    """As HTML wants it, and smaller: no namespaces, no unused ids, and two decimals."""
    element.tag = element.tag.rpartition("}")[2]
    if element.tag != "text":
        element.text = None
    element.tail, attributes = None, {}
    for name, value in element.items():
        name = name.rpartition("}")[2]
        if name == "id" and element.tag in ("g", "image"):
            continue
        if name in ("d", "x", "y"):
            value = " ".join(re.sub(r"(\.\d\d)\d+", r"\1", value).split())
        elif name == "style":
            value = re.sub(r"font-family: [^;]*(; )?", "", value)
        attributes[name] = value
    element.attrib = attributes


def _tips(panel: Panel, sheet: Sheet) -> list[Element]:
    """Larger ones first, so that a point stays within reach inside a box."""
    tips = panel.tips[: max(20, _MOST_TIPS // len(sheet.panels))]
    if not tips:
        return []
    figure = sheet.figure
    corners = np.array([corner for tip in tips for corner in zip(tip.x, tip.y, strict=True)])
    points = panel.axes.transData.transform(corners) * 72 / figure.dpi
    points[:, 1] = figure.get_figheight() * 72 - points[:, 1]
    ends = points.reshape(-1, 2, 2)
    sizes = np.maximum(abs(ends[:, 1] - ends[:, 0]), 2 * _REACH)
    boxes = np.hstack([ends.mean(axis=1) - sizes / 2, sizes])
    return [
        Element(
            "rect",
            {n: f"{v:.1f}" for n, v in zip(("x", "y", "width", "height"), boxes[k], strict=True)}
            | {"data-tip": labels.public(tips[k].text)},
        )
        for k in sorted(range(len(tips)), key=lambda k: (-round(sizes[k].prod()), -k))
        if np.isfinite(boxes[k]).all()
    ]
