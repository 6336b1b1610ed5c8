"""The page's SVG against what matplotlib and seaborn draw of the same sheet."""

import re
from xml.etree.ElementTree import fromstring

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from vrptune.tuning.report import drawing, scales, shapes, svg
from vrptune.tuning.report.boxes import Box, draw_boxes
from vrptune.tuning.report.plotting import figure_of
from vrptune.tuning.report.sheet import LARGE, Sheet

SKEWED = np.exp(np.random.default_rng(0).standard_t(2, 60).clip(-9, 9))


def both(sheet):
    """The elements of the file, and the axes of a figure with a pixel a point."""
    with drawing.style():
        figure = figure_of(sheet)
        figure.set_dpi(72)
        FigureCanvasAgg(figure).draw()
    return list(fromstring(svg.written(sheet, "name")[0]).iter()), figure.axes[0]


def points(path):
    return np.array(re.findall(r"(-?[\d.]+) (-?[\d.]+)", path.get("d")), float)


@pytest.mark.parametrize(
    ("kind", "values", "lying"),
    [("linear", np.log(SKEWED), False), ("log", SKEWED, True), ("symlog", SKEWED - 1, False)],
)
def test_a_box_is_seaborns(kind, values, lying):
    sheet, along = Sheet(LARGE, 100), scales.spanning(values)
    panel = sheet.panel(*(scales.named(["a", "b"]), along)[:: -1 if lying else 1], grid="")
    draw_boxes(panel, [Box(1, values, "#123456", "")], 0.2, lying)
    elements, axes = both(sheet.finish())
    whisker, body, median, far = (points(e) for e in elements if e.get("clip-path"))
    (box,) = axes.containers
    pairs = [
        (whisker, [line.get_xydata()[1] for line in box.whiskers]),
        (body, box.boxes[0].get_path().vertices[:4]),
        (median, box.medians[0].get_xydata()),
        (far, box.fliers[0].get_xydata()),
    ]
    assert along.kind == kind and len(far)
    for ours, theirs in pairs:
        places = axes.transData.transform(theirs) * [1, -1] + [0, sheet.size[1]]
        assert np.sort(ours, axis=0) == pytest.approx(np.sort(places, axis=0), abs=0.02)


def test_text_stands_where_matplotlib_puts_it():
    sheet = Sheet(LARGE, 100)
    panel = sheet.panel(scales.named(["one", "two"], "across"), scales.rows(["row"]), "<title>")
    panel.above[1] = "above"
    elements, axes = both(sheet.finish())
    ours = {element.text: element for element in elements if element.tag.endswith("text")}
    theirs = [axes.title, axes.xaxis.label, *axes.texts, *axes.get_xticklabels()]
    for text in (*theirs, *axes.get_yticklabels()):
        box, element = text.get_window_extent(), ours.pop(text.get_text())
        share = ["start", "middle", "end"].index(element.get("text-anchor")) / 2
        assert float(element.get("x")) == pytest.approx(box.x0 + share * box.width, abs=0.1)
        assert 1 < sheet.size[1] - float(element.get("y")) - box.y0 < 3, "a descent above its end"
    assert not ours


def test_a_line_has_a_gap_where_a_place_is_unknown():
    sheet = Sheet(LARGE, 100)
    panel = sheet.panel(scales.linear(0, 9), scales.linear(0, 9))
    panel.add(shapes.Line(range(5), [1, 2, np.inf, 4, 5], "red", 1))
    (line,) = (
        e for e in fromstring(svg.written(sheet.finish(), "")[0]).iter() if e.get("clip-path")
    )
    assert re.sub("[^A-Za-z]", "", line.get("d")) == "MLML"
