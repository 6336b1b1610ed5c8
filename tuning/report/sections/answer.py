"""The first screen: the configuration, its gain, what it cost, and what to run next."""

from ..answer import Answer, switches
from ..blocks import Block, Cell, Command, Group, Table, Text, Values
from ..contents import Contents
from ..next_step import next_step

# With more parameters than this, their values would push the rest off the first screen.
_MOST_OPEN = 16
UHV = (
    "uHV, the unary hypervolume, is the share of the objectives' box that a run's front dominates: "
    "from 0 to about 1, and higher is better."
)


def blocks(answer: Answer, suggests: bool) -> list[Block]:
    measure, space, best = answer.tuned.measure, answer.tuned.scenario.space, answer.configuration
    validation, (why, command) = (
        answer.contents.validated,
        next_step(answer.contents, answer.tuned, answer.folder),
    )
    tiles = [(text, change) for change, text in answer.gains]
    runs, detail = answer.spent
    values: Block = Values(list(best.items()))
    applied: Block = Command("Its switches", switches(space, best))
    onward = Command(f"Next, to {why}", command)
    many = len(best) > _MOST_OPEN
    shown: list[Block] = [
        Text(f"The best configuration is {answer.origin}.", "lead"),
        *([] if many else [values, applied]),
        Values([*tiles, (f"spent on: {detail}" if detail else "spent", runs)], "tiles"),
        onward,
        *([applied, Group([values], f"Its {len(best)} values by name")] if many else []),
    ]
    shown += map(Text, [validation.verdict(), *validation.remarks()]) if validation else []
    shown += map(Text, answer.findings)
    if suggests and (suggestion := answer.suggestion):
        suggested = Command(*suggestion)
        shown.append(
            Group([suggested], "The model's suggestion (predicted)") if many else suggested
        )
    if answer.usage:
        shown.append(Command("To run the best configuration", answer.usage))
    return [*shown, Text(UHV if measure == "uHV" else "A lower cost is better.", "note")]


def overview(parts: list[Contents]) -> Table:
    """A row for each tuning, where there are too many to show each answer."""
    rows = []
    for answer in (Answer(part, part.tuned, part.path.name) for part in parts if part.tuned):
        space, gains = answer.tuned.scenario.space, list(map(" ".join, answer.gains))
        applied = Cell(switches(space, answer.configuration), kind="sentence")
        rows.append([answer.folder, applied, "".join(gains[:1])])
    return Table(["Tuning", "The best configuration", "Gain"], rows)
