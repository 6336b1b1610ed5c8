"""In place of the first screen, where some of a folder's results are of an earlier target."""

from collections.abc import Iterator

from .. import gains, labels
from ..answer import Answer, switches
from ..blocks import Block, Command, Links, Text
from ..commands import command_block
from ..next_step import next_step
from ..versions import EARLIER, INFLUENCE, SEARCH, VALIDATION
from . import validation


def warning(answer: Answer) -> str:
    outdated = answer.contents.outdated
    parts, changes = labels.listed(list(outdated)), next(iter(outdated.values()))
    was, says = ("were", "say") if len(outdated) > 1 else ("was", "says")
    return (
        f"The target has changed ({changes}). {labels.capital(parts)} {was} made with an earlier "
        f"version of it, and {says} nothing sure about today's."
    )


def blocks(answer: Answer) -> Iterator[Block]:
    yield Text(warning(answer), "warning")
    validated = _todays_validation(answer)
    yield Text(_verdict(validated), "lead")
    if validated and validated.matches:
        yield validation.matches(validated)
    if matters := _what_matters(answer):
        yield Text(matters, "lead")
    why, command = next_step(answer.contents, answer.tuned, answer.folder)
    yield command_block(f"Next, to {why}", command)
    yield Command(_whose(answer), switches(answer.tuned.scenario.space, answer.configuration))
    yield Links(["best.csv" if answer.contents.found else "elites.csv", "history.csv"])


def lines(answer: Answer, folder: str) -> Iterator[str]:
    """For the terminal."""
    yield f"{answer.tuned.scenario.name}: {warning(answer)}"
    yield f"{_whose(answer)}:"
    yield f"  {switches(answer.tuned.scenario.space, answer.configuration)}"
    yield _verdict(validated := _todays_validation(answer))
    if validated and validated is answer.contents.validated:  # the others follow in any case
        yield from validation.match_lines(validated)
    yield from filter(None, [_what_matters(answer)])
    yield "Next, to {}: {}".format(*next_step(answer.contents, answer.tuned, folder))


def _todays_validation(answer: Answer) -> gains.Validated | None:
    """The latest one of today's answer."""
    contents = answer.contents
    return next(
        (
            own
            for own in (*reversed(answer.further.values()), contents.validated)
            if own
            and own.entrants[own.shown[0]] == answer.configuration
            and not contents.versions.changes_since(own.validation.record.all_runs)
        ),
        None,
    )


def _verdict(validated: gains.Validated | None) -> str:
    if not validated:
        return "Nothing has been validated with today's version."
    return " ".join(filter(None, ["Today's version:", validated.verdict(), *validated.remarks()]))


def _what_matters(answer: Answer) -> str:
    is_todays = answer.what_matters and INFLUENCE not in answer.contents.outdated
    return f"Today's version: {answer.what_matters}" if is_todays else ""


def _whose(answer: Answer) -> str:
    """A race's validation chooses among its entrants, and a study's does not."""
    contents = answer.contents
    chooser = VALIDATION if contents.validated and not contents.found else SEARCH
    return f"The switches of {answer.name}" + f", chosen {EARLIER}" * (chooser in contents.outdated)
