"""The best so far of a study that is still running, or was stopped."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ..history.folder import Folder, read_folder
from ..history.leaders import Leader, leaders, tuning_rows
from ..history.measure import HYPERVOLUME, Measure
from ..history.table import History
from ..records.job import JobRecord
from ..records.problem import ProblemRecord
from ..records.study import AnswerRecord, StudyRecord
from ..scenario import Scenario

_MOST_LEADERS = 5


@dataclass(frozen=True)
class BestSoFar:
    """One scenario of an unfinished study. `made` are the runs so far that count for it, of a `total`."""

    name: str
    scenario: Scenario
    measure: Measure
    made: History
    total: int
    has_more: bool

    @classmethod
    def of(cls, name: str, folder: Folder) -> "BestSoFar | None":
        if not (problem := folder.read(ProblemRecord)):
            return None
        job, rows = folder.read(JobRecord), folder.store.history()
        target = job.target if job else next((row.target for row in rows.rows[-1:]), "")
        labels = (folder.settings(ProblemRecord) or {}).get("instance", ())
        made = rows.where(row.target == target and row.instance in labels for row in rows)
        has_fronts = any(folder.store.outcome(row.key).front is not None for row in made.rows[-1:])
        total = job.runs + len(job.known) if job and job.runs else 0
        measure = HYPERVOLUME if has_fronts else problem.measure
        return cls(name, problem.scenario, measure, made, total, bool(job and job.is_more))

    @property
    def goal(self) -> str:
        return self.scenario.goal_for(self.measure)

    @cached_property
    def runs(self) -> History:
        return tuning_rows(self.made, self.scenario.space)

    @cached_property
    def leaders(self) -> list[Leader]:
        return leaders(self.runs, self.goal, self.measure, self.scenario.limits)[:_MOST_LEADERS]


def best_so_far(path: Path, with_more: bool = False) -> list[BestSoFar]:
    """Of each of a study's scenarios; none once all have answers, or `with_more` their last ones."""
    with read_folder(path) as top:
        study = top.read(StudyRecord)
    names, is_open = [tunings.full for tunings in study.tunings] if study else [], False
    for name in names:
        with read_folder(path / name) as folder:
            has_answer = folder.store.record(AnswerRecord.NAME) is not None
            is_open |= folder.settings(AnswerRecord) is not None and not has_answer
            is_open |= with_more and folder.store.record(JobRecord.NAME) is not None
    found = []
    for name in names if is_open else ():
        with read_folder(path / name) as folder:
            found.append(BestSoFar.of(name, folder))
    return list(filter(None, found))
