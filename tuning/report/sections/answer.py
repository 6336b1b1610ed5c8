"""The first screen: what to use, how much better it is, what matters, and how to go on."""

from .. import gains, labels
from ..answer import Answer, switches
from ..blocks import Block, Cell, Command, Group, Links, Table, Text, Values
from ..next_step import next_step

# With more parameters than this, their switches would push the rest off the first screen.
_MOST_OPEN = 40


def blocks(answer: Answer) -> list[Block]:
    space, best = answer.tuned.scenario.space, answer.configuration
    why, command = next_step(answer.contents, answer.tuned, answer.folder)
    applied: Block = Command("Its switches", switches(space, best))
    more: list[Block] = [Values(list(best.items()))]
    more += [Command("To run it", answer.usage)] if answer.usage else []
    tables = [
        "best.csv" if answer.contents.found else "elites.csv",
        "validation.csv",
        "history.csv",
    ]
    return [
        Text(f"{labels.capital(answer.introduction)}:", "lead"),
        applied if len(best) <= _MOST_OPEN else Group([applied], f"Its {len(best)} switches"),
        *_tiles(answer),
        *[Text(" ".join(answer.evidence))] * bool(answer.evidence),
        *[Text(answer.what_matters, "lead")] * bool(answer.what_matters),
        Command(f"Next, to {why}", command),
        Text(answer.goal, "note"),
        Group(more, "Its values by name" + ", and its whole command" * bool(answer.usage)),
        Links(tables),
    ]


def overview(answers: list[Answer]) -> Table:
    """A row for each tuning of a study that has several."""
    rows = []
    for answer in answers:
        applied = Cell(switches(answer.tuned.scenario.space, answer.configuration), kind="sentence")
        rival, gain = next(iter(answer.gains.items()), ("", None))
        change = gains.change(gain, answer.tuned.measure) if gain else ("", "")
        rows.append([answer.contents.path.name, applied, rival, *change])
    return Table(["Tuning", "What to use", "Against", "Change", "95 % interval"], rows, "best.csv")


def _tiles(answer: Answer) -> list[Block]:
    if not answer.gains:
        return []
    measure, (rival, gain) = answer.tuned.measure, next(iter(answer.gains.items()))
    title = labels.capital(gains.mean_title(measure, answer.tuned.goal))
    change, interval = gains.change(gain, measure)
    tiles = [
        (f"{title} of {answer.name}", gains.level(gain.mean, measure)),
        (f"{title} of {rival}", gains.level(gain.mean_against, measure)),
        (f"Change, with a 95 % interval of {interval}", change),
    ]
    return [Values(tiles, "tiles")]
