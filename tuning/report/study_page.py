"""The page of a study, joined from those of its folders."""

from dataclasses import replace
from functools import partial

from ..analysis.influence.analysis import Influence
from . import labels
from .blocks import Block, Group, Picture, Text
from .contents import Contents, part_names
from .folder_page import (
    ANSWER,
    BOXPLOTS,
    COMPARISON,
    MATTERS,
    RACE,
    REDUCTION,
    REPEATING,
    TOPICS,
    made,
)
from .gallery import digest
from .html import Page
from .sections import answer, influence, repeating

# Beyond this many tunings, the page would grow too large with the figures of each.
_MOST_IN_FULL = 3


def influence_blocks(parts: list[Contents], together: Influence | None) -> dict[str, list[Block]]:
    """The figures at the study's top. Those of a single tuning are its own, drawn once."""
    studied = [part for part in parts if part.influence and part.tuned]
    if together is None:
        return {}
    study, source = studied[0].influence, studied[0].influence_source
    if len(studied) > 1 or study is None:
        study, source = (
            together,
            digest([p.influence_source for p in studied], list(together.elites)),
        )
    spaces = [part.tuned.scenario.space for part in studied if part.tuned]
    parameters = {p.name: p for space in spaces for p in space.parameters}
    # A name that is a number in one tuning and a category in another goes by its values.
    for parameter in (p for space in spaces for p in space.parameters if not p.numeric):
        parameters[parameter.name] = parameter
    return {
        MATTERS: made(MATTERS, lambda: influence.what_matters(study, source)),
        BOXPLOTS: made(BOXPLOTS, lambda: influence.the_boxplots(study, parameters, source)),
    }


def study_page(
    study: Contents, parts: list[Contents], pages: list[Page], shared: dict[str, list[Block]]
) -> Page:
    """`pages` are those of the `parts`, and `shared` is `influence_blocks`."""
    assert study.study
    retunings = {tunings.reduced for tunings in study.study.tunings}
    sections: dict[str, list[Block]] = {topic: [] for topic in TOPICS} | shared
    count = len(study.study.tunings)
    sections[REPEATING] = repeating.commands(study) or repeating.commands(parts[0])
    if count > _MOST_IN_FULL:
        full = [
            p for place, p in zip(study.study.parts, parts, strict=True) if place not in retunings
        ]
        sections[ANSWER] = made(ANSWER, lambda: [answer.overview(full)])
    titles = []
    for place, name, part, page in zip(
        study.study.parts, part_names(parts), parts, pages, strict=True
    ):
        own = page.sections | {REPEATING: made(REPEATING, partial(repeating.facts, part))}
        if part.tuned is None:
            sections[COMPARISON] += own[COMPARISON]
            sections[REPEATING] += own[REPEATING]
        elif place in retunings:
            if count == 1:
                race = [_located(block, name) for block in own[RACE]]
                sections[REDUCTION].append(Group(race, "The race in the reduced space"))
        else:
            titles.append(page)
            for topic in (topic for topic in TOPICS if topic not in shared and own[topic]):
                blocks = [_located(block, name) for block in own[topic]]
                if count == 1:
                    sections[topic] += blocks
                elif topic == ANSWER and count <= _MOST_IN_FULL:
                    sections[topic] += [Text(name, "heading"), *blocks]
                elif topic in (ANSWER, REDUCTION, REPEATING) or count <= _MOST_IN_FULL:
                    sections[topic].append(Group(blocks, name))
    sections[REPEATING].append(repeating.libraries())
    if count == 1:
        return Page(titles[0].title.replace("Tuning", "Study", 1), titles[0].subtitle, sections)
    note = "Each has a full report.html in its own folder."
    return Page(f"Study of {labels.counted(count, 'tuning')}", note, sections)


def _located(block: Block, folder: str) -> Block:
    """A figure's files are in its own tuning's folder."""
    if isinstance(block, Group):
        return replace(block, blocks=[_located(inner, folder) for inner in block.blocks])
    return replace(block, name=f"{folder}/{block.name}") if isinstance(block, Picture) else block
