"""The order of a page: of a tuning or its study, of several tunings, and of a comparison."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePath

import pandas as pd

from ..records.succession import REPORT_NAME
from .answer import Answer
from .blocks import Block, Group, Links, Plot, Table, Text, mapped
from .contents import Contents
from .gallery import apology
from .html import Page
from .labels import capital, counted
from .sections import (
    answer,
    changed_target,
    comparison,
    influence,
    method,
    model,
    outlook,
    race,
    repeating,
    validation,
)
from .variant_tables import SHARED_SPACE, VariantTable, variant_tables
from .versions import EARLIER, INFLUENCE, SEARCH, VALIDATION


@dataclass(frozen=True)
class Parts:
    """The folder of a page, and the `inner` ones of its study, in their order.

    In a plain tuning or comparison, the top folder has every role.
    """

    top: Contents
    inner: list[Contents]
    tunings: list[Contents]
    retunings: list[Contents]
    comparison: Contents | None

    @classmethod
    def of(cls, top: Contents) -> "Parts":
        if not (study := top.study):
            return cls(top, [], [top] if top.tuned else [], [], top if top.comparison else None)
        inner = {name: Contents((top.path / name).resolve()) for name in study.parts}
        full = [inner[tunings.full] for tunings in study.tunings]
        reduced = [inner[tunings.reduced] for tunings in study.tunings if tunings.reduced]
        return cls(top, list(inner.values()), full, reduced, inner.get(study.comparison or ""))

    @property
    def is_single(self) -> bool:
        """Whether one page can tell all."""
        top = self.top.path.resolve()
        return len(self.tunings) <= 1 and all(part.path.parent == top for part in self.inner)

    @property
    def values(self) -> list[str]:
        spaces = (part.tuned.scenario.space for part in self.tunings if part.tuned)
        return [value for space in spaces for p in space.parameters for value in p.domain]

    @property
    def variant_tables(self) -> list[VariantTable]:
        return variant_tables(self.tunings, self.retunings)

    @property
    def answers(self) -> list[Answer]:
        typed, name = self.top.commands.folder, self.top.path.name
        folder = typed if PurePath(typed).name == name else name  # it may have been renamed
        return [Answer(part, part.tuned, folder) for part in self.tunings if part.tuned]


def page_of(parts: Parts, runs: pd.DataFrame) -> Page:
    """`runs` is the table of `history.csv`."""
    answers, compared = parts.answers, parts.comparison
    sections: dict[str, Iterable[Block]] = {}
    if answers and parts.is_single:
        found = answers[0]
        placed = partial(_placed, parts.top, found.contents)
        dated = partial(_dated, found.contents)
        if found.contents.outdated:
            sections["The target has changed"] = changed_target.blocks(found)
        else:
            first = "What was studied" if found.contents.given_name else "What to use"
            sections[first] = answer.blocks(found)
        sections[dated("What matters", INFLUENCE)] = influence.blocks(answers)
        validated = validation.blocks(found.contents.validated)
        sections[dated("How much better", VALIDATION)] = placed(validated)
        sections["Further comparisons"] = placed(validation.further_blocks(found))
        if not found.contents.outdated:
            sections["Would more runs pay?"] = outlook.blocks(found)
        sections[dated("How it was found", SEARCH)] = placed(_folds(found, parts.retunings, runs))
    elif answers and parts.top.study:
        sections["The target has changed"] = [
            Text(f"{own.contents.path.name}: {changed_target.warning(own)}", "warning")
            for own in answers
            if own.contents.outdated
        ]
        sections["The answers"] = answer.overview(answers, parts.top.study.parts)
        sections["The paper's tables"] = _variant_folds(parts)
        sections["What matters"] = influence.blocks(answers)
    if compared and compared.comparison:
        blocks = _made("the comparison", _placed(parts.top, compared, comparison.blocks(compared)))
        sections["The comparison"] = [Group(blocks, "Ranks and tests")] if answers else blocks
    if sections:
        sections["How to repeat it"] = repeating.blocks(parts.top, [*parts.tunings, compared])
    made = {topic: _made(topic, blocks) for topic, blocks in sections.items()}
    return Page(*_heading(parts, len(runs)), made, parts.values)


def pointer(part: Contents) -> Page:
    """In place of a page of its own, for a folder that its study's page tells of."""
    text = Text("This folder is part of a study, which has one page.")
    return Page(part.path.name, "", {"The report": [text, Links([f"../{REPORT_NAME}"])]})


def _dated(contents: Contents, title: str, part: str) -> str:
    return title + f", {EARLIER}" * (part in contents.outdated)


def _made(topic: str, blocks: Iterable[Block]) -> list[Block]:
    try:
        return list(blocks)
    except Exception as fault:
        return [apology(f'the part "{topic}"', fault)]


def _folds(found: Answer, retunings: list[Contents], runs: pd.DataFrame) -> Iterator[Block]:
    contents, space = found.contents, found.tuned.scenario.space
    folds = {
        f"The {counted(len(runs), 'run')}, by stage": method.spending(runs),
        f"The {counted(len(space.parameters), 'parameter')}": method.the_space(space),
        "irace's race": () if contents.given_name else race.blocks(found),
        "What the model predicts": model.blocks(found),
        "The reduced space": method.the_reduction(contents.reduction, retunings),
        "In irace's own tools": method.in_iraces_tools(found),
        "The set-up, as a paragraph for a paper": ()
        if contents.outdated
        else method.set_up(found, runs),
    }
    for title, fold in folds.items():
        if blocks := _made(title, fold):
            yield Group(blocks, title)


def _variant_folds(parts: Parts) -> Iterator[Block]:
    for stem, title, frame in parts.variant_tables:
        headings = [capital(n) if stem == SHARED_SPACE or not k else n for k, n in enumerate(frame)]
        yield Group([Table(headings, frame.to_numpy().tolist(), f"{stem}.csv", stem)], title)


def _placed(top: Contents, part: Contents, blocks: Iterable[Block]) -> Iterator[Block]:
    """A figure's files go into the folder that it is about."""
    home = "" if part is top else f"{part.path.name}/"
    return mapped(blocks, lambda b: [replace(b, name=home + b.name) if isinstance(b, Plot) else b])


def _heading(parts: Parts, runs: int) -> tuple[str, str]:
    """A title and a subtitle."""
    if (answers := parts.answers) and parts.is_single:
        tuned, scenario = answers[0].tuned, answers[0].tuned.scenario
        size = (
            f"{counted(scenario.space.free_count, 'parameter')}, "
            f"{answers[0].instances}, {counted(runs, 'run')}"
        )
        size += " from a log of irace" * (tuned.origin == "log" and runs == tuned.runs_made)
        if earlier := answers[0].contents.versions.earlier_runs:
            size += f", {earlier:,} of them {EARLIER}"
        if name := answers[0].contents.given_name:
            return f"{scenario.name}: the neighbours of {name}", size
        return f"{'Study' if parts.top.study else 'Tuning'} of {scenario.name}", size
    if answers:
        return f"Study of {counted(len(answers), 'tuning')}", "Each has a page in its own folder."
    if compared := parts.comparison and parts.comparison.compared:
        variants = counted(len(compared.variants), "variant")
        return f"Comparison of {variants}", counted(len(compared.runs), "run")
    return parts.top.path.name, ""
