"""The lines with which a command ends."""

from collections.abc import Iterator
from pathlib import Path

from ..analysis.unfinished import best_so_far
from . import gains, unfinished
from .answer import Answer, switches
from .contents import Contents
from .from_neighbours import boxes_for_the_rest
from .measures import unmet_so_far
from .next_step import next_step
from .pages import Parts
from .sections import changed_target, validation


def summary(path: Path) -> list[str]:
    """The answer of a tuning, or of each full-space tuning of a study, in a few lines."""
    if scenarios := best_so_far(path):
        return [*unmet_limits_in(path), *unfinished.lines(scenarios)]
    answers = Parts.of(Contents(path)).answers
    lines = [line for a in answers for line in _answer_lines(a, path, brief=len(answers) > 1)]
    lines += [line for answer in answers for line in validation.further_lines(answer)]
    return [line.replace("\N{NO-BREAK SPACE}", " ") for line in lines]


def unmet_limits_in(path: Path) -> list[str]:
    """A sentence for each answer, or best so far, that is past a limit."""
    if scenarios := best_so_far(path):
        return list(filter(None, map(unmet_so_far, scenarios)))
    return [own.unmet_limits for own in Parts.of(Contents(path)).answers if own.unmet_limits]


def _answer_lines(answer: Answer, folder: Path, brief: bool) -> Iterator[str]:
    """If `brief`, only the configuration and its gains."""
    if answer.contents.outdated:
        yield from changed_target.lines(answer, str(folder))
        return
    measure, scenario = answer.tuned.measure, answer.tuned.scenario
    yield from filter(None, [answer.unmet_limits])
    yield f"{scenario.name}: {answer.introduction}"
    yield f"  {answer.usage or switches(scenario.space, answer.configuration)}"
    for rival, gain in answer.gains.items():
        mean, against = (gains.level(cost, measure) for cost in (gain.mean, gain.mean_against))
        change, interval = gains.change(gain, measure)
        yield (
            f"Its {gains.mean_title(measure, answer.tuned.goal)}{answer.scope} is {mean}, and "
            f"that of {rival} {against}: {change} (95 % interval {interval})."
        )
    yield from answer.means.sentences()
    if not brief:
        yield from filter(
            None, [answer.goal, *answer.evidence(), answer.simplest, answer.what_matters]
        )
        if answer.outlook and (outlook := " ".join(answer.outlook.sentences())):
            yield outlook
        if answer.outlook and (line := boxes_for_the_rest(answer.contents, str(folder))):
            yield f"To fill the thin boxes of parameters that matter: {line}"
        yield "Next, to {}: {}".format(*next_step(answer.contents, answer.tuned, str(folder)))
