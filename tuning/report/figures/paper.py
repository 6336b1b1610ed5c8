"""The measured results of the neighbours, in the layout of the paper's Figures 1 and 2.

Results compare only on the same instances, so the elites that share those share a panel.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from string import ascii_lowercase, digits

import numpy as np
from matplotlib.colors import to_hex, to_rgb

from ...analysis.influence.findings import Influence
from ...analysis.influence.highlights import by_influence
from ...analysis.influence.neighbourhood import Neighbourhood
from ...records.influence import ELITE
from .. import drawing, labels, scales, units
from ..boxes import Box, draw_boxes
from ..panel import Key
from ..sheet import LARGE, PAGE, Sheet, in_parts
from .boxplots import Look
from .samples import Sample, Samples, axis_of, coverage

_ROW, _LEAST_BOX, _MOST_ROWS = 15, 4.6, 20
# The boxes of one row or value take this share of its place.
_FILLED = 0.84
_HUES = ("#999999", drawing.GREEN, drawing.BLUE, drawing.ORANGE, drawing.PURPLE)
_MEAN = Key("●", "#D01C1C", "mean")


@dataclass(frozen=True)
class Category:
    """The elites that ran on the same instances, each under its name within the category."""

    title: str
    elites: dict[str, Neighbourhood]

    def offset(self, name: str) -> float:
        return _FILLED * ((list(self.elites).index(name) + 0.5) / len(self.elites) - 0.5)


def draw_overview(study: Influence, look: Look) -> Sheet:
    """All the neighbours of each parameter in one box, under the elite's."""
    categories, names = _categories(study), list(look.only) or by_influence(study)
    colours, most = _colours(categories), max(len(c.elites) for c in categories)
    parts = in_parts(names, _MOST_ROWS)
    rows = len(parts[0]) + 1
    height = max(_ROW, most * _LEAST_BOX / _FILLED) * (rows + 0.2)
    sheet = Sheet.of_width(look.width or PAGE, height, len(categories) * len(parts))
    if len(categories) * len(parts) == 1 and not look.width:
        sheet = Sheet(LARGE, height)
    first = "initial" if colours else next(iter(study.neighbourhoods.values())).name
    for category, part in product(categories, parts):
        samples = {
            (whose, name): sample
            for whose, found in category.elites.items()
            for name, sample in Samples(found, found.scored).by_parameter().items()
        }
        y = scales.rows([first, *part], rows)
        panel = sheet.panel(_axis(study, list(samples.values())), y, category.title, grid="x")
        panel.shade("#DDEBF6", y=(-0.5, 0.5))
        boxes, medians = [], []
        for whose, (row, name) in product(category.elites, enumerate([ELITE, *part])):
            if sample := samples.get((whose, name)):
                fill = colours.get(whose, drawing.ORANGE if row else drawing.SKY)
                text = f"{whose}: all changes of {name}" if row else whose
                boxes.append(sample.box(row + category.offset(whose), sample.results, fill, text))
                if row and len(own := samples[whose, ELITE].results):
                    medians.append((np.median(own), boxes[-1].place))
        breadth = (0.8 * _FILLED if colours else 0.62) / len(category.elites) / rows
        draw_boxes(panel, boxes, breadth, lying=True)
        key = Key("◇", drawing.INK, "the elite's own median")
        panel.mark(
            key, *np.reshape(medians, (-1, 2)).T, size=2.8 if most > 2 else 3.6, edge_width=0.5
        )
    return sheet.finish(*_keys(colours), note=basis(study, names))


def draw_values(study: Influence, look: Look) -> Sheet:
    """A box for each value and elite."""
    categories, names = _categories(study), list(look.only) or by_influence(study)
    colours, most = _colours(categories), max(len(c.elites) for c in categories)
    if most > 3:
        sheet = Sheet(look.width, 120, 1) if look.width else Sheet(LARGE, 120)
    else:
        sheet = Sheet.of_width(look.width or PAGE, 100, len(names) * len(categories))
    fitting = max(1, min(sheet.names_that_fit(), int((sheet.width - 70) / most / _LEAST_BOX)))
    own = Key("▼", drawing.INK, "the elite's own value")
    for name, category in product(names, categories):
        samples = {k: Samples(n, n.scored).by_value(name) for k, n in category.elites.items()}
        tried = [v for v in study.levels[name] if any(v in some for some in samples.values())]
        y = _axis(study, [sample for some in samples.values() for sample in some.values()])
        for values in in_parts(tried, fitting):
            title = " · ".join(filter(None, [category.title, name]))
            panel = sheet.panel(axis_of(values), y.padded(0, 0.06), title)
            boxes, centres = list[Box](), []
            for (whose, found), value in product(category.elites.items(), values):
                if sample := samples[whose].get(value):
                    is_own, at = found.elite.get(name) == value, panel.x.place(value)
                    fill = colours.get(whose, drawing.SKY if is_own else drawing.ORANGE)
                    text = f"{whose}: {name} = {value}"
                    boxes.append(
                        sample.box(at + category.offset(whose), sample.results, fill, text)
                    )
                    centres += [boxes[-1].place] * is_own
            draw_boxes(panel, boxes, min(0.13, 0.8 * _FILLED / len(category.elites) / len(values)))
            means = {
                box.place: scales.finite(box.values).mean() for box in boxes if np.size(box.values)
            }
            panel.mark(_MEAN, list(means), list(means.values()), size=3.2 if most > 3 else 3.8)
            panel.mark(own, centres, panel.y.at(0.97), size=4.5)
            if colours:
                panel.lines_at_x(np.arange(0.5, len(values) - 1), drawing.GREY, 0.4)
    return sheet.finish(*_keys(colours), note=basis(study, names))


def basis(study: Influence, names: Sequence[str]) -> str:
    every = (Samples(found, found.scored) for found in study.neighbourhoods.values())
    return coverage(sample for own in every for n in names for sample in own.by_value(n).values())


def _axis(study: Influence, samples: Sequence[Sample]) -> scales.Scale:
    results = np.concatenate([[], *(sample.results for sample in samples)])
    return scales.of_runs(results, units.titled(study.measure))


def _categories(study: Influence) -> list[Category]:
    """Tunings named like fbd1-C and bd1-C are fbd1 and bd1 in the category C."""
    sharing = defaultdict[frozenset[str], dict[str, Neighbourhood]](dict)
    for label, found in study.neighbourhoods.items():
        sharing[frozenset(found.record.labels)][study.name(label)] = found
    if len(sharing) == 1:
        return [Category("", *sharing.values())]
    categories: list[Category] = []
    for elites in sorted(sharing.values(), key=lambda elites: min(name[::-1] for name in elites)):
        endings = {name.rpartition("-")[2] * ("-" in name) for name in elites}
        ending = endings.pop() if len(endings) == 1 else ""
        title = f"{ending} instances" if ending else labels.listed(list(elites))
        letter = ascii_lowercase[len(categories) % len(ascii_lowercase)]
        named = {name.removesuffix(f"-{ending}"): found for name, found in elites.items()}
        categories.append(Category(f"({letter}) {title}", named))
    return categories


def _colours(categories: Sequence[Category]) -> dict[str, str]:
    """None where each panel has one elite. Names that differ in their digits alone share a hue."""
    if all(len(category.elites) == 1 for category in categories):
        return {}
    families = defaultdict[str, list[str]](list)
    for name in dict.fromkeys(name for category in categories for name in category.elites):
        families[name.translate(dict.fromkeys(map(ord, digits)))].append(name)
    colours = {}
    for place, names in enumerate(families.values(), 2 * (len(families) < 4)):
        hue = np.array(to_rgb(_HUES[place % len(_HUES)]))
        for number, name in enumerate(names):
            whiteness = 0.15 + 0.8 * number / len(names) + 0.45 * (place >= len(_HUES))
            colours[name] = to_hex(tuple(hue + (1 - hue) * min(whiteness, 0.95)))
    return colours


def _keys(colours: dict[str, str]) -> list[Key]:
    return [Key("■", colour, name) for name, colour in colours.items()]
