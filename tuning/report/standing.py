"""The best so far of a study that is still running, or was stopped."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ..history.costs import MEAN
from ..history.folder import read_folder
from ..history.leaders import Leader, leaders, tuning_rows
from ..history.measure import HYPERVOLUME, Measure
from ..history.table import History
from ..records.standing import MoreRecord, StandingRecord
from ..records.study import AnswerRecord, StudyRecord
from .answer import switches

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
