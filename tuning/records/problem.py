"""The root of a folder's records: what is studied there."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from ...common.errors import InputError
from ...common.ownership import file_digest, is_theirs
from ..history.folder import Folder, Record, converter, images, read_folder
from ..history.measure import Measure
from ..scenario import Scenario
from ..space import Configuration
from ..target_kinds import restore_target
from ..targets.base import Target
from .race import LOG_NAME

converter.register_unstructure_hook(Target, lambda target: target.stored())
converter.register_structure_hook(Target, lambda stored, _: restore_target(stored))


@dataclass(frozen=True)
class ProblemRecord(Record):
    """A space, a target and instances. Its settings are what a run's cost depends on.

    `published` is a configuration that is studied with no search: the paper's elite, or the user's.
    """

    NAME = "problem"
    FILES = (
        "elites.csv",
        "best.json",
        "progress.csv",
        *images("progress", "model-importance", "model-curves", "model-pairs"),
    )

    scenario: Scenario
    measure: Measure
    published: Configuration | None = None

    @classmethod
    def from_json(cls, content: dict[str, Any], folder: Path) -> Self:
        record = super().from_json(content, folder)
        return replace(record, scenario=record.scenario.moved(Path(content["folder"]), folder))

    def to_json(self, folder: Path) -> dict[str, Any]:
        return super().to_json(folder) | {"folder": str(folder), "stock_log": _stock_log(folder)}


def require_same_direction(folder: Folder, scenario: Scenario) -> None:
    """A folder's costs have one sign, and a forgotten flag must not send a study after the worst."""
    problem = folder.read(ProblemRecord)
    was = problem.scenario.target.maximize if problem else scenario.target.maximize
    if was != scenario.target.maximize and folder.store.history():
        raise InputError(
            f"{folder.path} holds runs of a {'score to maximise' if was else 'cost to minimise'}; "
            f"{'give' if was else 'leave out'} --maximize (maximize=True), or choose another folder. "
            "There, --known with this one's history.csv turns its runs the other way"
        )


def stock_irace_ran_since(path: Path) -> bool:
    """Whether the folder has a log that is not ours, and that was not there when it was last tuned."""
    with read_folder(path) as folder:
        content, is_empty = folder.store.record(ProblemRecord.NAME), folder.store.is_empty()
    now = _stock_log(path)
    return now is not None and (is_empty if content is None else now != content["stock_log"])


def _stock_log(folder: Path) -> str | None:
    path = folder / LOG_NAME
    return file_digest(path) if path.is_file() and is_theirs(path) else None
