"""The page and the tables of a study that is still running, or was stopped."""

from functools import partial
from pathlib import Path

import pandas as pd

from ...common.files import save_frame
from ...common.ownership import remove_ours
from ..history.leaders import course
from ..records.commands import CommandsRecord
from ..records.listing import our_column, run_table
from . import gains, labels
from .answer import switches
from .blocks import Block, Cell, Command, Links, Plot, Table, Text
from .commands import spelled
from .figures import best_so_far
from .gallery import digest
from .html import Page
from .standing import Standing


def page_of(standings: list[Standing], commands: CommandsRecord) -> Page:
    sections = {
        "The best so far" + f" for {standing.name}" * (len(standings) > 1): _blocks(standing)
        for standing in standings
    }
    if any(standing.has_more for standing in standings):
        sections["How to go on"] = [Text("If it was stopped, give the same --more again.")]
    elif commands.lines:
        label = "If it was stopped, this goes on from where it was"
        sections["How to go on"] = [Command(label, spelled(commands.lines[-1]))]
    title = f"Study of {labels.listed([standing.name for standing in standings])}"
    return Page(title, "Not finished: it is still running, or was stopped", sections)


def write_tables(standings: list[Standing], folder: Path) -> None:
    names = list(
        dict.fromkeys(n for standing in standings for n in standing.record.scenario.space.names)
    )
    tuning, validated = our_column("tuning", names), our_column("validated", names)
    rows = [
        leader.configuration | {tuning: standing.name, validated: False}
        for standing in standings
        for leader in standing.leaders[:1]
    ]
    columns = [*names, *[tuning] * (len(standings) > 1), validated]
    if rows:
        save_frame(pd.DataFrame(rows, columns=columns), folder / "best.csv")
    else:
        remove_ours(folder / "best.csv")
    save_frame(run_table(folder), folder / "history.csv")


def _blocks(standing: Standing) -> list[Block]:
    if not standing.leaders:
        return [Text("No run has given a cost yet.")]
    space, title = standing.record.scenario.space, gains.mean_title(standing.measure, standing.goal)
    rows = [
        [
            Cell(switches(space, leader.configuration), kind="sentence"),
            leader.runs,
            Cell(gains.level(leader.cost, standing.measure), leader.cost, "number"),
        ]
        for leader in standing.leaders
    ]
    led = course(standing.runs, standing.goal, standing.measure)
    caption = (
        f"The configuration that led after so many runs, at the {title} that all runs give it."
    )
    draw = partial(best_so_far.draw, led, standing.measure, title)
    return [
        Text(f"The best so far, after {standing.spent}:", "lead"),
        Command("Its switches", switches(space, standing.leaders[0].configuration)),
        Text(
            "It is not validated. The runs that chose it flatter it.",
            "warning",
        ),
        Plot(
            f"{standing.name}/standing",
            caption,
            draw,
            digest(led.to_numpy().tolist()),
            "history.csv",
        ),
        Text(
            "Costs are estimates, which allow for the instances that each configuration has met. One "
            "with few runs must be ahead by more to lead.",
            "note",
        ),
        Table(["The leaders", "Runs", f"Estimated {title}"], rows),
        Links(["best.csv", "history.csv"]),
    ]
