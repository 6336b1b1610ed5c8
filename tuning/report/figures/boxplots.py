"""A panel for each parameter that matters, the most influential first: the runs at each value."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice

import numpy as np
import pandas as pd

from ...analysis.influence.findings import Influence
from ...analysis.influence.highlights import by_influence
from ...analysis.influence.neighbourhood import Neighbourhood
from .. import drawing, labels, scales, units, verdict_marks
from ..boxes import draw_boxes
from ..panel import Key, Panel
from ..scales import Scale
from ..sheet import PAGE, Sheet, in_parts
from .samples import Sample, Samples, axis_of, coverage

_HEIGHT = 82
# So many rows of panels fit a page of a paper. Several elites may have more.
_MOST_ROWS, _MOST_PANELS = 4, 24
# With no more parameters than this, all are drawn. If none matters, as many are.
_FEW = 3
# An axis is shared only if each panel's runs keep this much of the height that they would have alone.
_LEAST_HEIGHT = 0.6


@dataclass(frozen=True)
class Look:
    """`only` these parameters, in a figure so `width` points wide. `plain` titles are names alone.

    The axis has each run's change, or else its `measured` result.
    """

    only: Sequence[str] = ()
    width: float | None = None
    plain: bool = False
    measured: bool = False


@dataclass(frozen=True)
class Subject:
    """One parameter around the elite of one `label`."""

    label: str
    found: Neighbourhood
    name: str

    @cached_property
    def samples(self) -> dict[str, Sample]:
        return Samples(self.found, self.found.changes).by_value(self.name)

    @cached_property
    def effects(self) -> pd.DataFrame:
        rows = self.found.effects
        return rows[(rows["parameter"] == self.name) & (rows["runs"] > 0)]

    @property
    def has_a_box(self) -> bool:
        return any(self.samples[value].is_full for value in self.effects["value"])

    def values(self, measured: bool) -> np.ndarray:
        """All that its panel shows."""
        if measured:
            return np.concatenate([sample.results for sample in self.samples.values()])
        changes = [sample.changes for sample in self.samples.values()]
        return scales.finite(np.concatenate([[0], self.effects["change"], *changes]))


def leading(study: Influence, width: float | None = None) -> list[str]:
    """The parameters of the main figure: those that matter, as far as a page has room.

    One that has only dots beside the centre's box gives way to any that has more.
    """
    names, count = by_influence(study), len(study.elites)
    if len(names) <= _FEW:
        return names
    mattering = {name for label in study.elites for name in study.that_matter(label)}
    panels = _MOST_ROWS * Sheet.columns_in(width or PAGE) if count <= _FEW else _MOST_PANELS
    most = max(1, panels // count) if mattering else _FEW
    names = [name for name in names if name in mattering] or names
    boxed = (name for name in names if any(s.has_a_box for s in subjects(study, [name])))
    return list(islice(boxed, most)) or names[:most]


def subjects(study: Influence, names: Sequence[str]) -> list[Subject]:
    every = (Subject(k, n, name) for name in names for k, n in study.neighbourhoods.items())
    return [subject for subject in every if subject.samples]


def basis(shown: Sequence[Subject]) -> str:
    return coverage(sample for subject in shown for sample in subject.samples.values())


def draw(study: Influence, look: Look) -> Sheet:
    """Several elites each have a panel for a parameter, one after another."""
    names = list(dict.fromkeys(look.only)) or leading(study, look.width)
    shown, several = subjects(study, names), len(study.elites) > 1
    sheet = Sheet.of_width(look.width or PAGE, _HEIGHT, len(shown))
    if len(shown) == 1 and not look.width:
        sheet = Sheet(PAGE * 0.7, _HEIGHT * 1.5)
    factors = units.needs_factors([(s.values(False), s.found.reading) for s in shown])
    axis = partial(_axis, measured=look.measured, factors=factors)
    groups = _of_like_size(shown, axis, look.measured)
    axes = {(s.label, s.name): y for group in groups for y in [axis(group)] for s in group}
    own = replace(verdict_marks.ELITE, label="the elite" if several else shown[0].found.name)
    for subject in shown:
        title = subject.name + f" · {study.name(subject.label)}" * several
        values = [value for value in study.levels[subject.name] if value in subject.samples]
        most = max(len(sample.results) for sample in subject.samples.values())
        for part in in_parts(values, sheet.names_that_fit(str(most))):
            y = axes[subject.label, subject.name]
            panel = sheet.panel(
                axis_of(part), y, title if look.plain else _titled(subject, title, factors)
            )
            _fill(panel, subject, own, look.measured)
    mean = "plain mean" if look.measured else "mean with each run weighted by its instance"
    sharing = f"A mark is the {mean}, and a number counts the runs. {_sharing(groups, several)}"
    keys = verdict_marks.tolerance(s.found for s in shown), Key("", drawing.FAINT, sharing.strip())
    others = "" if look.only or several else verdict_marks.the_others(shown[0].found, names)
    return sheet.finish(
        replace(keys[0], symbol="") if look.measured else keys[0],
        keys[1],
        note=f"{basis(shown)} {others}".strip(),
    )


def _axis(group: Sequence[Subject], measured: bool, factors: bool) -> Scale:
    if measured:
        results = np.concatenate([subject.values(measured) for subject in group])
        return scales.of_runs(results, units.titled(group[0].found.record.measure))
    changes = [(subject.values(measured), subject.found.reading) for subject in group]
    usual = [[subject.found.tolerance, *subject.effects["change"]] for subject in group]
    return units.axis(changes, abs(scales.finite(np.concatenate(usual))).max(), factors)


def _of_like_size(
    shown: Sequence[Subject], axis: Callable[[Sequence[Subject]], Scale], measured: bool
) -> list[list[Subject]]:
    """Groups that can share an axis without one flattening another."""

    def height(subject: Subject, y: Scale) -> float:
        if not len(values := subject.values(measured)):
            return 0.0
        places = values if measured else units.place(values, subject.found.reading, y)
        return float(np.ptp(y.share(places)))

    def fits(subject: Subject, y: Scale) -> bool:
        own = alone[id(subject)]
        return y.kind == own.kind and height(subject, y) >= _LEAST_HEIGHT * height(subject, own)

    alone = {id(subject): axis([subject]) for subject in shown}
    groups: list[list[Subject]] = []
    for subject in shown:
        for group in groups:
            if subject.found.reading.ratios == group[0].found.reading.ratios:
                y = axis(joined := [*group, subject])
                if all(fits(member, y) for member in joined):
                    group.append(subject)
                    break
        else:
            groups.append([subject])
    return groups


def _sharing(groups: Sequence[Sequence[Subject]], several: bool) -> str:
    shared = [labels.listed([subject.name for subject in g]) for g in groups if len(g) > 1]
    if len(groups) == 1:
        return "All panels share one axis." * bool(shared)
    if not shared:
        return "Each panel has an axis of its own."
    which = "" if several else f": {'; '.join(shared)}"
    return f"The axes differ. Only effects of like size share one{which}."


def _titled(subject: Subject, title: str, factors: bool) -> str:
    """With the size of the largest sure change. Beside its mark, that would cover the next box."""
    found = subject.found
    row = found.ranking[found.ranking["parameter"] == subject.name].iloc[0]
    change = verdict_marks.largest(found, subject.name)
    size = found.reading.signed(change).replace("-", "\N{MINUS SIGN}")
    if size and factors and found.reading.ratios:
        size = "\N{MULTIPLICATION SIGN}" + labels.number(1 + change, digits=2 + (abs(change) < 0.5))
    elif size.startswith("\N{MULTIPLICATION SIGN}") and change > 0:
        size = f"+{100 * change:,.0f}\N{NO-BREAK SPACE}%"
    finding = f"up to {size}" if size else verdict_marks.state(row)
    return f"{row['rank']}. " * bool(row["matters"]) + f"{title}: {finding}"


def _fill(panel: Panel, subject: Subject, own: Key, measured: bool) -> None:
    """`own` marks the elite's value."""
    found, x, y = subject.found, panel.x, panel.y
    unit, centre = found.reading, found.elite.get(subject.name)
    effects = subject.effects[subject.effects["value"].isin(x.names)]
    tips = np.array([verdict_marks.describe(row, unit) for row in effects.itertuples()], object)
    fills = {r.value: verdict_marks.FILLS[verdict_marks.shown(r)] for r in effects.itertuples()}
    texts, boxes = dict(zip(effects["value"], tips, strict=True)), {}
    for value in x.names:
        sample = subject.samples[value]
        runs = sample.results if measured else units.place(sample.changes, unit, y)
        text = texts.get(value, f"{subject.name} = {value}: {found.name}")
        boxes[value] = sample.box(x.place(value), runs, fills.get(value, verdict_marks.OWN), text)
    spell = labels.number if measured else partial(units.spell, unit=unit, scale=y)
    draw_boxes(panel, list(boxes.values()), min(0.13, 0.66 / len(boxes)), spell=spell)
    panel.above = {box.place: str(np.size(box.values)) for box in boxes.values()}

    if measured:
        level = _mean(subject.samples[centre].results) if centre in subject.samples else np.nan
        means = np.array([_mean(subject.samples[value].results) for value in effects["value"]])
    else:
        level, means = float(units.place(0, unit, y)), units.place(effects["change"], unit, y)
        panel.shade(verdict_marks.BAND, y=units.band(found, y))
    panel.lines_at_y(level, drawing.BLUE, 0.5, layer=1)
    if centre in boxes:
        panel.mark(own, x.place(centre), level)
    places = effects["value"].map(x.place).to_numpy(float)
    verdict_marks.mark(panel, places, means, effects)
    worst = y.at(0.04 if unit.measure.maximised else 0.96)
    failed, capped = effects[["failures", "capped"]].to_numpy().T > 0
    panel.mark(verdict_marks.FAILED, places[failed], worst, tips[failed])
    panel.mark(verdict_marks.CAPPED, places[capped & ~failed], worst, tips[capped & ~failed])


def _mean(results: np.ndarray) -> float:
    return float(results.mean()) if len(results) else np.nan
