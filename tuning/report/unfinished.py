"""The page and the tables of a study that is still running, or was stopped."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from ...common.files import save_frame
from ...common.ownership import remove_ours
from ..analysis.unfinished import BestSoFar
from ..history.leaders import course
from ..records.commands import CommandsRecord
from ..records.listing import run_table
from . import gains, labels
from .answer import switches
from .blocks import Block, Cell, Command, Links, Plot, Table, Text
from .commands import spelled
from .figures import best_so_far
from .gallery import digest
from .html import Page
from .measures import unmet_so_far
from .tables import configuration_table, write_exactly


def page_of(scenarios: list[BestSoFar], commands: CommandsRecord) -> Page:
    sections: dict[str, list[Block]] = {}
    for so_far in scenarios:
        whose = f" for {so_far.name}" * (len(scenarios) > 1)
        sections[f"The best so far{whose}"] = list(_blocks(so_far))
    if any(so_far.has_more for so_far in scenarios):
        sections["How to go on"] = [Text("If it was stopped, give the same --more again.")]
    elif commands.lines:
        label = "If it was stopped, this goes on from where it was"
        sections["How to go on"] = [Command(label, spelled(commands.lines[-1]))]
    title = f"Study of {labels.listed([so_far.name for so_far in scenarios])}"
    values = [v for s in scenarios for p in s.scenario.space.parameters for v in p.domain]
    return Page(title, "Not finished: it is still running, or was stopped", sections, values)


def write_tables(scenarios: list[BestSoFar], folder: Path) -> None:
    names = [name for so_far in scenarios for name in so_far.scenario.space.names]
    if best := {s.name: s.leaders[0].configuration for s in scenarios if s.leaders}:
        whose = {"tuning": list(best)} if len(scenarios) > 1 else {}
        table = configuration_table(list(best.values()), names, {}, {**whose, "validated": False})
        save_frame(table, folder / "best.csv")
        spaces = {so_far.name: so_far.scenario.space for so_far in scenarios}
        write_exactly({name: (spaces[name], best[name]) for name in best}, folder / "best.json")
    else:
        remove_ours(folder / "best.json")
        remove_ours(folder / "best.csv")
    save_frame(run_table(folder), folder / "history.csv")


def lines(scenarios: list[BestSoFar]) -> Iterator[str]:
    """For the terminal."""
    for so_far in scenarios:
        if so_far.leaders:
            yield f"{so_far.name}: the best so far, after {_spent(so_far)}. It is not validated."
            yield f"  {switches(so_far.scenario.space, so_far.leaders[0].configuration)}"
        else:
            yield f"{so_far.name}: no run has given a cost yet"


def _spent(so_far: BestSoFar) -> str:
    made, total = len(so_far.made), so_far.total
    return f"{made:,}" + f" of {total:,}" * (total >= made) + " runs"


def _blocks(so_far: BestSoFar) -> Iterator[Block]:
    measure, space = so_far.measure, so_far.scenario.space
    if not so_far.leaders:
        yield Text("No run has given a result yet.")
        return
    if unmet := unmet_so_far(so_far):
        yield Text(unmet, "warning")
    yield Text(f"The best so far, after {_spent(so_far)}:", "lead")
    yield Command("Its switches", switches(space, so_far.leaders[0].configuration))
    yield Text("It is not validated. The runs that chose it flatter it.", "warning")
    led = course(so_far.runs, so_far.goal, measure, so_far.scenario.limits)
    title = gains.mean_title(measure, so_far.goal)
    caption = (
        f"The configuration that led after so many runs, at the {title} that all runs give it."
    )
    draw, source = partial(best_so_far.draw, led, measure, title), digest(led.to_numpy().tolist())
    if len(led):
        yield Plot(f"{so_far.name}/standing", caption, draw, source, "history.csv")
    yield Text(
        "Means are estimates, which allow for the instances that each configuration has met. One "
        "with few runs must be ahead by more to lead.",
        "note",
    )
    rows = []
    for leader in so_far.leaders:
        past = "" if leader.meets_limits else " (past a limit)"
        applied = Cell(switches(space, leader.configuration) + past, kind="sentence")
        rows.append([applied, leader.runs, measure.shown(leader.cost)])
    yield Table(["The leaders", "Runs", f"Estimated {title}"], rows)
    yield Links(["best.csv", "best.json", "history.csv"])
