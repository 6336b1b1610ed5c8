"""The order of a page: of a tuning or its study, of several tunings, and of a comparison."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import PurePath

import pandas as pd

from ..analysis.influence.findings import Influence
from ..records.succession import REPORT_NAME
from ..space import Parameter
from . import labels
from .answer import Answer
from .blocks import Block, Group, Links, Plot, Text, mapped
from .contents import Contents, combined_influence
from .gallery import apology, digest
from .html import Page
from .sections import (
    added,
    answer,
    comparison,
    influence,
    method,
    model,
    race,
    repeating,
    validation,
)

Maker = Callable[[], list[Block]]


@dataclass(frozen=True)
class Parts:
    """The folder of a page, and those that it tells of. In a plain tuning they are all one."""

    top: Contents
    tunings: list[Contents]
    retunings: list[Contents]
    comparison: Contents | None

    @classmethod
    def of(cls, top: Contents) -> "Parts":
        if not top.study:
            return cls(top, [top] if top.tuned else [], [], top if top.comparison else None)

        def opened(*names: str | None) -> list[Contents]:
            return [Contents((top.path / name).resolve()) for name in names if name]

        tunings = top.study.tunings
        full, reduced = opened(*(t.full for t in tunings)), opened(*(t.reduced for t in tunings))
        return cls(top, full, reduced, next(iter(opened(top.study.comparison)), None))

    @property
    def inner(self) -> list[Contents]:
        """In the study's order."""
        every = (*self.tunings, *self.retunings, self.comparison)
        by_path = {part.path: part for part in every if part}
        return [by_path[path] for path in self.top.parts()]

    @property
    def is_single(self) -> bool:
        """Whether one page can tell all."""
        top = self.top.path.resolve()
        return len(self.tunings) <= 1 and all(part.path.parent == top for part in self.inner)

    @property
    def answers(self) -> list[Answer]:
        typed, name = self.top.commands.folder, self.top.path.name
        folder = typed if PurePath(typed).name == name else name  # it may have been renamed
        return [Answer(part, part.tuned, folder) for part in self.tunings if part.tuned]


def page_of(parts: Parts, runs: pd.DataFrame) -> Page:
    """`runs` is the table of `history.csv`."""
    answers, compared = parts.answers, parts.comparison
    makers: dict[str, Maker] = {}
    if parts.is_single and answers:
        makers = _of_one(parts, answers[0], runs)
    elif answers:
        pages = (
            [f"{name}/{REPORT_NAME}" for name in parts.top.study.parts] if parts.top.study else []
        )
        makers["The answers"] = lambda: [answer.overview(answers), Links(pages)]
        makers["What matters"] = lambda: _what_matters(parts)
    if compared and (record := compared.comparison) and (ranked := compared.compared):
        blocks = _in_folder(
            parts, compared, made("the comparison", lambda: comparison.blocks(record, ranked))
        )
        makers["The comparison"] = lambda: [Group(blocks, "Ranks and tests")] if answers else blocks
    if makers:
        makers["How to repeat it"] = lambda: repeating.blocks(parts.top, [*parts.tunings, compared])
    sections = {topic: made(topic, maker) for topic, maker in makers.items()}
    return Page(*_heading(parts, len(runs)), sections)


def pointer(part: Contents) -> Page:
    """In place of a page of its own, for a folder that its study's page tells of."""
    text = Text("This folder is part of a study, which has one page.")
    return Page(part.path.name, "", {"The report": [text, Links([f"../{REPORT_NAME}"])]})


def made(topic: str, maker: Maker) -> list[Block]:
    try:
        return maker()
    except Exception as fault:
        return [apology(f'the part "{topic}"', fault)]


def _of_one(parts: Parts, found: Answer, runs: pd.DataFrame) -> dict[str, Maker]:
    own, space = found.contents, found.tuned.scenario.space
    validated, reduction = own.validated, own.reduction
    retuned = next((part.tuned for part in parts.retunings), None)
    folds: dict[str, Maker] = {
        f"The {labels.counted(len(runs), 'run')}, by stage": lambda: method.spending(runs),
        f"The {labels.counted(len(space.parameters), 'parameter')}": lambda: method.the_space(
            space
        ),
        "irace's race": lambda: race.blocks(own),
        "What the model predicts": lambda: model.blocks(own),
        "The reduced space": lambda: method.the_reduction(reduction, retuned) if reduction else [],
        "In irace's own tools": lambda: method.in_iraces_tools(found),
        "The set-up, as a paragraph for a paper": lambda: [method.set_up(found, runs)],
    }

    def how() -> list[Block]:
        filled = {title: made(title, maker) for title, maker in folds.items()}
        return [Group(blocks, title) for title, blocks in filled.items() if blocks]

    def how_much() -> list[Block]:
        return validation.blocks(validated, own.validation_source) if validated else []

    return {
        "What to use": lambda: answer.blocks(found),
        "What matters": lambda: _what_matters(parts),
        "How much better": lambda: _in_folder(parts, own, how_much()),
        "Further comparisons": lambda: _in_folder(parts, own, added.blocks(found)),
        "How it was found": lambda: _in_folder(parts, own, how()),
    }


def studied(parts: Parts) -> tuple[Influence | None, dict[str, Parameter]]:
    """The neighbours of all the tunings, and their parameters."""
    known = [part for part in parts.tunings if part.influence]
    every = [p for part in known if part.tuned for p in part.tuned.scenario.space.parameters]
    # A name that is a number in one tuning and a category in another goes by its values.
    parameters = {p.name: p for p in sorted(every, key=lambda parameter: not parameter.numeric)}
    return known[0].influence if len(known) == 1 else combined_influence(known), parameters


def _what_matters(parts: Parts) -> list[Block]:
    study, parameters = studied(parts)
    if study is None:
        return []
    source = digest([part.influence_source for part in parts.tunings], list(study.elites))
    return [
        *influence.what_matters(study, source),
        *influence.the_boxplots(study, parameters, source),
        *influence.the_ablation(study, source, parts.tunings[0].default_name),
        *influence.the_details(study, source),
    ]


def _in_folder(parts: Parts, part: Contents, blocks: list[Block]) -> list[Block]:
    """A figure's files go into the folder that it is about."""

    def placed(block: Block) -> list[Block]:
        if isinstance(block, Plot) and part is not parts.top:
            return [replace(block, name=f"{part.path.name}/{block.name}")]
        return [block]

    return mapped(blocks, placed)


def _heading(parts: Parts, runs: int) -> tuple[str, str]:
    """A title and a subtitle."""
    answers, counted = parts.answers, labels.counted
    if answers and parts.is_single:
        tuned = answers[0].tuned
        size = [
            counted(tuned.scenario.space.free_count, "parameter"),
            counted(len(tuned.scenario.instances), "instance"),
            counted(runs, "run")
            + " from a log of irace" * (tuned.origin == "log" and runs == tuned.runs_made),
        ]
        return f"{'Study' if parts.top.study else 'Tuning'} of {tuned.scenario.name}", ", ".join(
            size
        )
    if answers:
        return f"Study of {counted(len(answers), 'tuning')}", "Each has a page in its own folder."
    if compared := parts.comparison and parts.comparison.compared:
        variants = counted(len(compared.variants), "variant")
        return f"Comparison of {variants}", counted(len(compared.runs), "run")
    return parts.top.path.name, ""
