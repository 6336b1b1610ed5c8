"""The runs of the neighbours in the layout of the paper's Figures 1 and 2."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from ...analysis.influence.findings import Influence
from ...analysis.influence.highlights import by_influence
from ...analysis.influence.neighbourhood import Neighbourhood
from ...records.influence import ELITE
from .. import drawing, labels, scales, units
from ..boxes import Box, draw_boxes
from ..scales import finite
from ..sheet import LARGE, SMALL, Key, Sheet, in_parts

_ROW, _MOST_ROWS, _MOST_VALUES = 15, 20, 12


def draw_overview(study: Influence) -> Sheet:
    """All the neighbours of each parameter in one box, under the elite's."""
    runs, x = _scored(study)
    parts = in_parts(by_influence(study), _MOST_ROWS)
    most = len(parts[0]) + 1
    sheet = Sheet(LARGE, _ROW * (most + 0.5))
    for label, around in runs.groupby("elite", sort=False):
        found, groups = study.neighbourhoods[label], dict(list(around.groupby("parameter")))
        for part in parts:
            title = study.name(label) * (len(study.elites) > 1)
            panel = sheet.panel(x[label], scales.rows([found.name, *part], most), title, grid="x")
            boxes = [Box(0, groups[ELITE]["score"], drawing.SKY, found.name)] + [
                Box(place, rows["score"], drawing.ORANGE, f"all changes of {name}", rows["weight"])
                for place, name in enumerate(part, 1)
                if (rows := groups.get(name)) is not None
            ]
            draw_boxes(panel, boxes, 0.62 / most, lying=True, spell=_spelling(found))
            if len(level := finite(groups[ELITE]["score"])):
                panel.axes.axvline(np.median(level), color=drawing.BLUE, lw=0.8, linestyle="--")
    return sheet.finish(Key("╌", drawing.BLUE, "the median with no change"))


def draw_values(study: Influence) -> Sheet:
    """A box for each value. Elites share a panel if their changes read as the first one's do."""
    runs, axes = _scored(study)
    scores = runs.groupby(["elite", "parameter", "value"])["score"].apply(finite).to_dict()
    first, found = next(iter(study.neighbourhoods.items()))
    shown = [label for label, axis in axes.items() if axis == axes[first]]
    count = len(shown)
    sheet = Sheet(LARGE if count > 1 else SMALL, 112)
    mean = "geometric " * found.reading.ratios + "mean, which far runs can pull out of its box"
    for name in by_influence(study):
        for values in in_parts(study.levels[name], _MOST_VALUES):
            panel, boxes = sheet.panel(scales.named(values), axes[first], name), []
            for (k, label), (place, value) in product(enumerate(shown), enumerate(values)):
                is_centre = study.elites[label].get(name) == value
                some = scores.get((label, ELITE, "") if is_centre else (label, name, value), ())
                fill = drawing.SKY if is_centre else drawing.ORANGE
                at = place + 0.8 * ((k + 0.5) / count - 0.5)
                text = f"{name} = {value}" + f", around {study.name(label)}" * (count > 1)
                boxes.append(Box(at, some, drawing.colour(k) if count > 1 else fill, text))
            draw_boxes(panel, boxes, 0.68 / count / (len(values) + 0.2), spell=_spelling(found))
            means = {box.place: finite(box.values).mean() for box in boxes if np.size(box.values)}
            panel.mark(Key("●", drawing.INK, mean), list(means), list(means.values()), ms=3.8)
    if count > 1:
        keys = (Key("■", drawing.colour(k), study.name(label)) for k, label in enumerate(shown))
        return sheet.finish(*keys)
    return sheet.finish(Key("■", drawing.SKY, found.name), Key("■", drawing.ORANGE, "other values"))


def _scored(study: Influence) -> tuple[pd.DataFrame, dict[str, scales.Scale]]:
    """The runs with each `score` as its place on an axis, and each elite's axis."""
    runs, measure = study.scored, study.measure
    if measure.normalised:  # its scores are levels, where others' are changes
        return runs, dict.fromkeys(study.elites, scales.spanning(runs["score"], measure.name))
    places = [units.place(n.scored["score"], n.reading) for n in study.neighbourhoods.values()]
    return runs.assign(score=np.concatenate(places)), units.shared_axes(study, runs, "score")


def _spelling(found: Neighbourhood) -> Callable[[float], str]:
    is_level = found.record.measure.normalised
    return labels.number if is_level else partial(units.spell, unit=found.reading)
