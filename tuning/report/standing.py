"""The page and the tables of a study that is still running, or was stopped."""

import math
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import pandas as pd

from ...common.files import save_frame
from ...common.ownership import remove_ours
from ..history.costs import MEAN
from ..history.folder import STORE_NAME, Folder, read_folder
from ..history.leaders import Leader, course, leaders, tuning_rows
from ..history.measure import HYPERVOLUME, Measure
from ..history.store import Store
from ..history.table import History
from ..records.listing import our_column, run_table
from ..records.standing import MoreRecord, StandingRecord
from ..records.study import AnswerRecord, StudyRecord
from . import gains, labels
from .answer import switches
from .blocks import Block, Cell, Command, Links, Plot, Table, Text
from .commands import Typed, note_command, spelled
from .figures import standing as figure
from .gallery import Gallery, digest
from .html import Page, write_report

_MOST_LEADERS = 5


@dataclass(frozen=True)
class Standing:
    """One scenario of an unfinished study. `made` are the runs so far that count for it."""

    name: str
    record: StandingRecord
    made: History
    measure: Measure
    has_more: bool

    @property
    def goal(self) -> str:
        return MEAN if self.measure.normalised else self.record.scenario.goal

    @cached_property
    def runs(self) -> History:
        return tuning_rows(self.made, self.record.scenario.space)

    @cached_property
    def leaders(self) -> list[Leader]:
        return leaders(self.runs, self.goal, self.measure)[:_MOST_LEADERS]

    @property
    def spent(self) -> str:
        total = self.record.total
        return f"{len(self.made):,}" + f" of {total:,}" * (total >= len(self.made)) + " runs"

    def lines(self) -> list[str]:
        """For the terminal."""
        if not self.leaders:
            return [f"{self.name}: no run has given a cost yet"]
        return [
            f"{self.name}: the best so far, after {self.spent}. It is not validated.",
            f"  {switches(self.record.scenario.space, self.leaders[0].configuration)}",
        ]


def standings(path: Path, with_more: bool = False) -> list[Standing]:
    """Of each of a study's scenarios; none once all have answers, or `with_more` their last ones."""
    with read_folder(path) as top:
        study = top.read(StudyRecord)
    found, is_open = [], False
    for name in [tunings.full for tunings in study.tunings] if study else ():
        with read_folder(path / name) as folder:
            if record := folder.read(StandingRecord):
                has_more = folder.store.record(MoreRecord.NAME) is not None
                is_open |= folder.store.record(AnswerRecord.NAME) is None
                is_open |= with_more and has_more
                rows, names = folder.store.history(), set(record.instances)
                made = rows.where(r.target == record.target and r.instance in names for r in rows)
                has_fronts = any(
                    folder.store.outcome(r.key).front is not None for r in made.rows[-1:]
                )
                measure = HYPERVOLUME if has_fronts else record.measure
                found.append(Standing(name, record, made, measure, has_more))
    return found if is_open else []


def publish_standing(path: Path, noting: bool = True, deadline: float = math.inf) -> Path | None:
    """None if the folder holds no unfinished study. It needs no lock, so the study may be running."""
    if not (found := standings(path)):
        return None
    with closing(Store(path / STORE_NAME)) as store:
        folder = Folder(path.absolute(), store)
        _write_tables(found, folder.path)
        has_more = any(own.has_more for own in found)
        if noting and not has_more:  # a --more is noted once, when it ends
            note_command(folder)
        sections = {
            "The best so far" + f" for {own.name}" * (len(found) > 1): _blocks(own) for own in found
        }
        if has_more:
            sections["How to go on"] = [Text("If it was stopped, give the same --more again.")]
        elif lines := (folder.read(Typed) or Typed()).lines:
            label = "If it was stopped, this goes on from where it was"
            sections["How to go on"] = [Command(label, spelled(lines[-1]))]
        hung = Gallery(folder, [], False, deadline).hang(sections)
    title = f"Study of {labels.listed([own.name for own in found])}"
    page = Page(title, "Not finished: it is still running, or was stopped", hung)
    return write_report(page, path.absolute())


def _write_tables(found: list[Standing], folder: Path) -> None:
    names = list(dict.fromkeys(n for own in found for n in own.record.scenario.space.names))
    tuning, validated = our_column("tuning", names), our_column("validated", names)
    rows = [
        leader.configuration | {tuning: own.name, validated: False}
        for own in found
        for leader in own.leaders[:1]
    ]
    columns = [*names, *[tuning] * (len(found) > 1), validated]
    if rows:
        save_frame(pd.DataFrame(rows, columns=columns), folder / "best.csv")
    else:
        remove_ours(folder / "best.csv")
    save_frame(run_table(folder), folder / "history.csv")


def _blocks(own: Standing) -> list[Block]:
    if not own.leaders:
        return [Text("No run has given a cost yet.")]
    space, title = own.record.scenario.space, gains.mean_title(own.measure, own.goal)
    rows = [
        [
            Cell(switches(space, leader.configuration), kind="sentence"),
            leader.runs,
            Cell(gains.level(leader.cost, own.measure), leader.cost, "number"),
        ]
        for leader in own.leaders
    ]
    led = course(own.runs, own.goal, own.measure)
    caption = (
        f"The configuration that led after so many runs, at the {title} that all runs give it."
    )
    draw = partial(figure.draw, led, own.measure, title)
    return [
        Text(f"The best so far, after {own.spent}:", "lead"),
        Command("Its switches", switches(space, own.leaders[0].configuration)),
        Text(
            "It is not validated. The runs that chose it flatter it.",
            "warning",
        ),
        Plot(f"{own.name}/standing", caption, draw, digest(led.to_numpy().tolist()), "history.csv"),
        Text(
            "Costs are estimates, which allow for the instances that each configuration has met. One "
            "with few runs must be ahead by more to lead.",
            "note",
        ),
        Table(["The leaders", "Runs", f"Estimated {title}"], rows),
        Links(["best.csv", "history.csv"]),
    ]
