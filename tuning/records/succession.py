"""Which stage builds on which, and what goes when a stage's settings change."""

from ...common.errors import InputError, log
from ...common.ownership import remove_ours
from ..history.changes import describe_changes
from ..history.folder import Folder, Record, Settings
from ..history.keeping import keep_results
from .influence import InfluenceRecord
from .job import JobRecord
from .problem import ProblemRecord
from .race import RaceRecord, TestRecord
from .reduction import ReductionRecord
from .study import AnswerRecord, StudyRecord
from .validation import ValidationRecord

REPORT_NAME = "report.html"
_BUILT_ON: dict[type[Record], tuple[type[Record], ...]] = {
    ProblemRecord: (RaceRecord, AnswerRecord),
    RaceRecord: (TestRecord, InfluenceRecord, ValidationRecord),
    AnswerRecord: (JobRecord, InfluenceRecord, ValidationRecord),
    InfluenceRecord: (ReductionRecord,),
}


def begin(folder: Folder, stage: type[Record], settings: Settings) -> None:
    """Keep what the stage stored if it had these settings. If not, name the change and discard it."""
    if (earlier := folder.settings(stage)) is not None:
        if not (changes := describe_changes(earlier, settings)):
            return
        log.warning(
            "%s: changed since the last %s: %s. Its results are made anew, from the stored runs "
            "that still apply",
            folder.path, "tuning" if stage is ProblemRecord else stage.NAME, changes,
        )  # fmt: skip
        finished = (
            (RaceRecord, AnswerRecord, InfluenceRecord) if stage is ProblemRecord else (stage,)
        )
        if any(folder.store.record(own.NAME) is not None for own in finished):
            keep_results(folder.path)
        discard(folder, stage)
    folder.store.put_settings(stage.NAME, settings)


def discard(folder: Folder, stage: type[Record]) -> None:
    """Remove what a stage wrote here, and all that was built on it. The runs stay in the store."""
    discard_later(folder, stage)
    if folder.settings(stage) is not None:
        for name in (*stage.FILES, REPORT_NAME):
            remove_ours(folder.path / name)
        folder.store.drop_record(stage.NAME)


def discard_later(folder: Folder, stage: type[Record]) -> None:
    for later in _BUILT_ON.get(stage, ()):
        discard(folder, later)


def begin_problem(folder: Folder, settings: Settings) -> None:
    if folder.read(StudyRecord):
        raise InputError(f"{folder.path} holds a study; choose another folder")
    begin(folder, ProblemRecord, settings)


def has_own_race(folder: Folder) -> bool:
    """Finished or not, as against a tuning that was adopted."""
    return "irace version" in (folder.settings(RaceRecord) or {})


def require_no_tuning(folder: Folder) -> None:
    if folder.settings(ProblemRecord) is not None:
        raise InputError(f"{folder.path} holds a tuning; choose another folder")
