"""What a study stores as it begins, so that it can be watched, stopped and taken up again."""

from dataclasses import dataclass, field

from ... import __version__
from ..history.folder import Record
from ..history.table import History
from .study import AnswerRecord


@dataclass(frozen=True)
class JobRecord(Record):
    """A study, or a `--more` of one, that has not ended. `runs` is its total, if runs are counted.

    It pays for the rows of its `target` whose numbers come after `since`, and has those in `known` for
    free. `earlier` is the answer that `--more` goes on from.
    """

    NAME = "job"

    runs: int | None
    target: str
    since: int
    is_more: bool = False
    known: History = field(default_factory=History)
    earlier: AnswerRecord | None = None
    # The number after `--more`. `runs` is less if it is shared by scenarios, or does not fit the time.
    asked: int | None = None
    # Only this version of ours can read the job's decisions back.
    version: str = __version__
