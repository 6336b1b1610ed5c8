"""How the answer was found: the runs by stage, the spaces, and a paragraph for a paper."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ....common.ownership import our_place
from ...history.table import RACE
from ...irace.own_log import ablation_command
from ...records.listing import runs_by_stage
from ...records.race import LOG_NAME
from ...records.reduction import ReductionRecord
from ...space import Parameter, Space
from .. import gains, labels
from ..answer import Answer
from ..blocks import Block, Cell, Command, Links, Table, Text
from ..contents import Contents
from .race import ranked, side_by_side

_KINDS = {"c": "categorical", "o": "ordinal", "i": "integer", "r": "real"}


def spending(runs: pd.DataFrame) -> Iterator[Block]:
    """`runs` is the table of `history.csv`."""
    headings = {
        "stage": "Stage", "runs": "Runs", "failed": "Failed", "capped": "Capped",
        "time": "Time that they reported",
    }  # fmt: skip
    yield Table.of(runs_by_stage(runs), headings, "history.csv")
    if "error message" in runs:
        counts = runs["error message"].value_counts()
        rows = [[Cell(message, kind="sentence"), count] for message, count in counts.items()]
        yield Table(["Rejected for", "Runs"], rows, "history.csv")


def the_space(space: Space) -> Iterator[Block]:
    rows = [
        [p.name, _KINDS[p.kind] + ", log scale" * p.log, _domain(p), p.condition]
        for p in space.parameters
    ]
    count = 3 + any(parameter.condition for parameter in space.parameters)
    headings = ["Parameter", "Type", "Range or values", "Active if"]
    yield Table(headings[:count], [row[:count] for row in rows], tex="space")
    yield from (Text(f"Forbidden: {rule}") for rule in space.forbidden)


def the_reduction(record: ReductionRecord | None, retunings: list[Contents]) -> Iterator[Block]:
    if record is None:
        return
    rows = [
        [d.parameter, d.old, d.new or "removed", Cell(d.reason, kind="sentence")]
        for d in record.decisions
    ]
    yield Text(record.summary)
    headings = ["Parameter", "Full space", "Reduced space", "Why"]
    yield Table(headings, rows, "reduction.csv", "reduced-space")
    for retuned in (part.tuned for part in retunings if part.tuned):
        yield Text(f"irace raced this space with {labels.counted(retuned.runs_made, 'run')}.")
        yield side_by_side(retuned.scenario.space, ranked(retuned.elites), "reduced-elites")


def in_iraces_tools(answer: Answer) -> Iterator[Block]:
    contents, race = answer.contents, answer.tuned.race
    if not (contents.found and race and our_place(contents.path / LOG_NAME).exists()):
        return
    yield Text("best.txt has the answer as a configurations file.")
    yield Links([LOG_NAME, "best.txt"])
    folder = Path(answer.folder)
    folder = folder if folder.name == contents.path.name else folder / contents.path.name
    line = ablation_command(answer.tuned.scenario, race, folder / LOG_NAME, folder / "best.txt")
    if line and race.configurations.get("1") != answer.configuration:
        yield Command("irace's ablation, from the race's first configuration to the answer", line)


def set_up(answer: Answer, runs: pd.DataFrame) -> Iterator[Block]:
    tuned, validated = answer.tuned, answer.contents.validated
    scenario, stages = tuned.scenario, runs_by_stage(runs).set_index("stage")["runs"]
    kinds = Counter(_KINDS[p.kind] for p in scenario.space.parameters if not p.fixed)
    irace = f"irace {tuned.race.irace_version}" if tuned.race else ""
    tools = [f"vrptune {tuned.version}"] * (tuned.origin != "log") + [irace] * bool(irace)
    spent = labels.listed([f"{stage} {count:,}" for stage, count in stages.items()], len(stages))
    text = (
        f"We studied {labels.counted(scenario.space.free_count, 'parameter')} "
        f"({labels.listed([f'{count} {kind}' for kind, count in kinds.items()])}) on "
        f"{answer.instances} with {labels.listed(tools)}, for "
        f"{gains.goal_title(tuned.measure, tuned.goal, scenario.limits)}. "
        f"{f'The seed was {scenario.seed}. ' * ('seed' in scenario.options)}"
        f"This took {labels.counted(len(runs), 'run')}{f' ({spent})' * (list(stages.index) != [RACE])}."
    )
    if validated and validated.matches:
        rivals = labels.listed([validated.name(match.against) for match in validated.matches])
        text += (
            f" We compared {answer.name} with {rivals} on {validated.validation.record.grid}, by paired "
            "t intervals at a joint level of 95 %."
        )
    yield Text(text, tex="set-up")


def _domain(parameter: Parameter) -> str:
    return (" to " if parameter.numeric else ", ").join(parameter.domain)
