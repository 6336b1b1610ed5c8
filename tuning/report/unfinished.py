"""The page and the tables of a study that is still running, or was stopped."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from ...common.files import save_frame
from ...common.ownership import remove_ours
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
from .standing import Standing
from .tables import configuration_table


def page_of(standings: list[Standing], commands: CommandsRecord) -> Page:
    sections: dict[str, list[Block]] = {}
    for standing in standings:
        whose = f" for {standing.name}" * (len(standings) > 1)
        sections[f"The best so far{whose}"] = list(_blocks(standing))
    if any(standing.has_more for standing in standings):
        sections["How to go on"] = [Text("If it was stopped, give the same --more again.")]
    elif commands.lines:
        label = "If it was stopped, this goes on from where it was"
        sections["How to go on"] = [Command(label, spelled(commands.lines[-1]))]
    title = f"Study of {labels.listed([standing.name for standing in standings])}"
    return Page(title, "Not finished: it is still running, or was stopped", sections)


def write_tables(standings: list[Standing], folder: Path) -> None:
    names = [name for standing in standings for name in standing.record.scenario.space.names]
    if best := {s.name: s.leaders[0].configuration for s in standings if s.leaders}:
        whose = {"tuning": list(best)} if len(standings) > 1 else {}
        table = configuration_table(list(best.values()), names, {}, {**whose, "validated": False})
        save_frame(table, folder / "best.csv")
    else:
        remove_ours(folder / "best.csv")
    save_frame(run_table(folder), folder / "history.csv")


def _blocks(standing: Standing) -> Iterator[Block]:
    measure, space = standing.measure, standing.record.scenario.space
    if not standing.leaders:
        yield Text("No run has given a result yet.")
        return
    yield Text(f"The best so far, after {standing.spent}:", "lead")
    yield Command("Its switches", switches(space, standing.leaders[0].configuration))
    yield Text("It is not validated. The runs that chose it flatter it.", "warning")
    led = course(standing.runs, standing.goal, measure)
    title = gains.mean_title(measure, standing.goal)
    caption = (
        f"The configuration that led after so many runs, at the {title} that all runs give it."
    )
    draw, source = partial(best_so_far.draw, led, measure, title), digest(led.to_numpy().tolist())
    yield Plot(f"{standing.name}/standing", caption, draw, source, "history.csv")
    yield Text(
        "Means are estimates, which allow for the instances that each configuration has met. One "
        "with few runs must be ahead by more to lead.",
        "note",
    )
    rows = []
    for leader in standing.leaders:
        applied = Cell(switches(space, leader.configuration), kind="sentence")
        rows.append([applied, leader.runs, measure.shown(leader.cost)])
    yield Table(["The leaders", "Runs", f"Estimated {title}"], rows)
    yield Links(["best.csv", "history.csv"])
