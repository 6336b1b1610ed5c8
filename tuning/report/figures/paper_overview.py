"""The paper's Figure 1: all the neighbours of each parameter in one box, under the elite's."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from ...analysis.influence.findings import Influence
from ...analysis.influence.highlights import by_influence
from ...analysis.influence.neighbourhood import Neighbourhood
from ...records.influence import ELITE
from .. import drawing, labels, scales, units
from ..boxes import Box, draw_boxes, finite
from ..sheet import LARGE, Key, Sheet, in_parts
from .boxplots import shared_axes

_ROW, _MOST_ROWS = 15, 20


def scored(study: Influence) -> tuple[pd.DataFrame, dict[str, scales.Scale]]:
    """The runs with each `score` as its place on an axis, and each elite's axis."""
    runs = study.scored
    if study.measure.normalised:
        return runs, dict.fromkeys(study.elites, scales.spanning(runs["score"], "uHV"))
    scores = {label: list(runs["score"][runs["elite"] == label]) for label in study.elites}
    places = [units.place(scores[k], found.reading) for k, found in study.neighbourhoods.items()]
    return runs.assign(score=np.concatenate(places)), shared_axes(study, scores)


def spelling(found: Neighbourhood) -> Callable[[float], str]:
    return (
        labels.number
        if found.record.measure.normalised
        else partial(units.spell, unit=found.reading)
    )


def draw(study: Influence) -> Sheet:
    runs, x = scored(study)
    parts = in_parts(by_influence(study), _MOST_ROWS)
    most = len(parts[0]) + 1
    sheet = Sheet(LARGE, _ROW * (most + 0.5))
    for label, own in runs.groupby("elite", sort=False):
        found, groups = study.neighbourhoods[label], dict(list(own.groupby("parameter")))
        for part in parts:
            title = study.name(label) * (len(study.elites) > 1)
            panel = sheet.panel(x[label], scales.rows([found.name, *part], most), title, grid="x")
            boxes = [Box(0, groups[ELITE]["score"], drawing.SKY, found.name)] + [
                Box(place, rows["score"], drawing.ORANGE, f"all changes of {name}", rows["weight"])
                for place, name in enumerate(part, 1)
                if (rows := groups.get(name)) is not None
            ]
            draw_boxes(panel, boxes, 0.62 / most, lying=True, spell=spelling(found))
            if len(level := finite(groups[ELITE]["score"])):
                panel.axes.axvline(np.median(level), color=drawing.BLUE, lw=0.8, linestyle="--")
    return sheet.finish([Key("╌", drawing.BLUE, "the median with no change")])
