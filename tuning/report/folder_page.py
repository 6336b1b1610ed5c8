"""The page of one tuning or comparison."""

from collections.abc import Callable

from . import labels
from .answer import Answer
from .blocks import Block
from .contents import Contents
from .gallery import apology
from .html import Page
from .sections import answer, comparison, influence, model, race, reduction, repeating, validation

TOPICS = (
    "The answer", "What matters", "The boxplots", "The race", "What the model sees",
    "The reduced space", "Validation", "The comparison", "How to repeat it",
)  # fmt: skip
ANSWER, MATTERS, BOXPLOTS, RACE, MODEL, REDUCTION, VALIDATION, COMPARISON, REPEATING = TOPICS


def folder_page(contents: Contents, modelled: bool = True) -> Page:
    """A retuning inside a study is not `modelled`: the study's model has its runs."""
    tuned, study, source = contents.tuned, contents.influence, contents.influence_source
    makers: dict[str, Callable[[], list[Block]]] = {}
    if tuned:
        # The answer names the model's suggestion, and must stand even if the model fails.
        predictions = made(MODEL, lambda: model.blocks(contents)) if modelled else []
        suggests = contents.is_fitted
        space, folder = tuned.scenario.space, contents.typed.name_of(contents.path)
        makers[ANSWER] = lambda: answer.blocks(Answer(contents, tuned, folder), suggests)
        makers[RACE] = lambda: race.blocks(contents)
        makers[MODEL] = lambda: predictions
        if study:
            parameters = {parameter.name: parameter for parameter in space.parameters}
            makers[MATTERS] = lambda: influence.what_matters(study, source)
            makers[BOXPLOTS] = lambda: influence.the_boxplots(study, parameters, source)
        if reduced := contents.reduction:
            makers[REDUCTION] = lambda: reduction.blocks(reduced)
        if checked := contents.validated:
            makers[VALIDATION] = lambda: validation.blocks(checked, contents.validation_source)
    if (record := contents.comparison) and (compared := contents.compared):
        makers[COMPARISON] = lambda: comparison.blocks(record, compared)
    if makers:
        makers[REPEATING] = lambda: [*repeating.blocks(contents), repeating.libraries()]
    sections = {topic: made(topic, makers[topic]) if topic in makers else [] for topic in TOPICS}
    return Page(*heading(contents), sections)


def made(topic: str, maker: Callable[[], list[Block]]) -> list[Block]:
    try:
        return maker()
    except Exception as fault:
        return [apology(f'the part "{topic}"', fault)]


def heading(contents: Contents) -> tuple[str, str]:
    """A title and a subtitle."""
    if tuned := contents.tuned:
        scenario = tuned.scenario
        size = [
            labels.counted(scenario.space.free_count, "parameter"),
            labels.counted(len(scenario.instances), "instance"),
            *["from a log of irace"] * (tuned.origin == "log"),
        ]
        return f"Tuning of {scenario.name}", ", ".join(size)
    if compared := contents.compared:
        count = labels.counted(len(compared.variants), "variant")
        return f"Comparison of {count}", labels.counted(len(compared.runs), "run")
    return contents.path.name, ""
