"""The first screen: what to use, how much better it is, what matters, and how to go on."""

from collections.abc import Iterator
from itertools import islice

from ...records.succession import REPORT_NAME
from .. import gains, labels
from ..answer import Answer, switches
from ..blocks import Block, Cell, Command, Group, Links, Table, Text, Values
from ..commands import command_block
from ..from_neighbours import tuning_on
from ..next_step import next_step

# With more parameters than this, their switches would push the rest off the first screen.
_MOST_OPEN = 40


def blocks(answer: Answer) -> Iterator[Block]:
    measure, best = answer.tuned.measure, answer.configuration
    if answer.unmet_limits:
        yield Text(answer.unmet_limits, "warning")
    yield Text(f"{labels.capital(answer.introduction)}:", "lead")
    line = switches(answer.tuned.scenario.space, best)
    shortened = "; paths are shortened here, and whole in best.json" * (labels.public(line) != line)
    applied = Command(f"Its switches{shortened}", line)
    yield applied if len(best) <= _MOST_OPEN else Group([applied], f"Its {len(best)} switches")
    for rival, gain in islice(answer.gains.items(), 1):
        title = labels.capital(gains.mean_title(measure, answer.tuned.goal))
        change, interval = gains.change(gain, measure)
        tiles = [
            (f"{title} of {answer.name}{answer.scope}", gains.level(gain.mean, measure)),
            (f"{title} of {rival}", gains.level(gain.mean_against, measure)),
            (f"Change, with a 95 % interval of {interval}", change),
        ]
        yield Values(tiles, "tiles")
    if answer.means.values:
        yield answer.means.table()
    if evidence := " ".join(answer.evidence()):
        yield Text(evidence)
    yield from (Text(lead, "lead") for lead in (answer.simplest, answer.what_matters) if lead)
    why, command = next_step(answer.contents, answer.tuned, answer.folder)
    yield command_block(f"Next, to {why}", command)
    if (onward := tuning_on(answer.contents, answer.tuned, answer.folder)) and onward != command:
        yield command_block("Or, to tune on from the best neighbour", onward)
    yield Text(f"{answer.goal} {measure.definition}".strip(), "note")
    usage = [Command("To run it", answer.usage)] if answer.usage else []
    summary = "Its values by name" + ", and its whole command" * bool(usage)
    yield Group([Values(list(best.items())), *usage], summary)
    if answer.simplest and answer.contents.influence:
        simplest = answer.contents.influence.ablations["1"].simplest.configuration
        line = switches(answer.tuned.scenario.space, simplest)
        yield Group(
            [Command("With only those changes", line)], "The simplest configuration's switches"
        )
    table = "best.csv" if answer.contents.found else "elites.csv"
    yield Links([table, "best.json", "simplest.csv", "validation.csv", "history.csv"])


def overview(answers: list[Answer], folders: list[str]) -> Iterator[Block]:
    """A row for each tuning of a study that has several, and the pages of its `folders`."""
    rows = []
    for answer in answers:
        applied = Cell(switches(answer.tuned.scenario.space, answer.configuration), kind="sentence")
        rival, gain = next(iter(answer.gains.items()), ("", None))
        change = gains.change(gain, answer.tuned.measure) if gain else ("", "")
        rows.append([answer.contents.path.name, applied, rival, *change])
    yield Table(["Tuning", "What to use", "Against", "Change", "95 % interval"], rows, "best.csv")
    yield Links([f"{name}/{REPORT_NAME}" for name in folders])
