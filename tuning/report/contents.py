"""What a folder's store holds."""

from functools import cached_property

import pandas as pd

from ...common.files import AnyPath
from ..analysis.compare.rank_tests import Comparison
from ..analysis.influence.findings import Influence, side_by_side
from ..analysis.race_course import RaceCourse
from ..analysis.validate.matches import Validation
from ..history.folder import read_folder
from ..history.table import History
from ..records.commands import CommandsRecord
from ..records.comparison import ComparisonRecord
from ..records.influence import InfluenceRecord
from ..records.model_view import CourseRecord, FitRecord
from ..records.problem import ProblemRecord
from ..records.race import TestRecord
from ..records.reduction import ReductionRecord
from ..records.study import AnswerRecord, StudyRecord
from ..records.targets import TargetsRecord
from ..records.tuning import Tuning
from ..records.validation import DEFAULT, AddedRecord, ValidationRecord
from ..space import Configuration
from .gains import Validated
from .gallery import digest
from .over_default import over_default
from .race_words import elite_name
from .versions import INFLUENCE, SEARCH, VALIDATION, Versions


class Contents:
    """A stage that has not finished is None."""

    def __init__(self, path: AnyPath) -> None:
        with read_folder(path) as folder:
            self.path = folder.path
            self.tuned, self.test = Tuning.of(folder), folder.read(TestRecord)
            influence, validation = folder.read(InfluenceRecord), folder.read(ValidationRecord)
            self.reduction, self.study = folder.read(ReductionRecord), folder.read(StudyRecord)
            self.found, self.comparison = folder.read(AnswerRecord), folder.read(ComparisonRecord)
            added = (folder.read(AddedRecord) or AddedRecord([])).validations
            self.comparison_settings = folder.settings(ComparisonRecord) or {}
            self.commands = folder.read(CommandsRecord) or CommandsRecord()
            self.last_fit, self.last_course = folder.read(FitRecord), folder.read(CourseRecord)
            rows = folder.store.history() if self.tuned else History()
            problem = folder.settings(ProblemRecord) or {}
            self.versions = Versions.of(rows, folder.read(TargetsRecord), problem)
        race = self.tuned and self.tuned.race
        measured = {
            SEARCH: self.found.runs if self.found else race.runs if race else History(),
            VALIDATION: validation.all_runs if validation else History(),
            INFLUENCE: influence.runs if influence else History(),
        }
        # What has changed in the target since each part that is out of date.
        self.outdated = {
            part: changes
            for part, runs in measured.items()
            if (changes := self.versions.changes_since(runs))
        }
        self.influence = Influence.from_record(influence) if influence else None
        self.validation = Validation(validation) if validation else None
        # By the stem of their files. The folder's own validation is the first.
        self.further = {f"validation-{k}": Validation(record) for k, record in enumerate(added, 2)}
        self.influence_source = digest(influence)

    @cached_property
    def course(self) -> RaceCourse | None:
        return RaceCourse.of(self.tuned) if self.tuned else None

    @cached_property
    def validated(self) -> Validated | None:
        tuned, validation = self.tuned, self.validation
        return Validated(validation, tuned.scenario, tuned.origin) if tuned and validation else None

    @cached_property
    def over_default(self) -> Validated | None:
        """What `tune` shows of its gain, until there is a validation."""
        if self.found or self.validation or not (self.tuned and self.course):
            return None
        found = over_default(self.tuned, self.test)
        name = elite_name(self.course)
        return Validated(found, self.tuned.scenario, answer=name) if found else None

    @property
    def given_name(self) -> str | None:
        """That of the user's own configuration, where the folder has its neighbours and no search."""
        if not (self.influence and self.tuned and self.tuned.origin == "published"):
            return None
        return self.influence.neighbourhoods["1"].record.names.get("1")

    @property
    def default_name(self) -> str:
        return self.validated.name(DEFAULT) if self.validated else "the default"

    @cached_property
    def compared(self) -> Comparison | None:
        return Comparison(pd.DataFrame(self.comparison.runs)) if self.comparison else None

    @cached_property
    def race_source(self) -> str:
        tuned = self.tuned
        return digest(
            tuned and (tuned.race, tuned.measure, tuned.scenario.space, tuned.scenario.instances)
        )

    @cached_property
    def centre(self) -> Configuration:
        """The elite whose neighbours were measured, or else the best; only what was tuned of it."""
        if self.tuned is None:
            return {}
        elite = self.influence.elites["1"] if self.influence else self.tuned.elites[0]
        return self.tuned.scenario.space.ordered(elite)

    @cached_property
    def model_source(self) -> str:
        return digest(self.race_source, self.found and self.found.runs, self.centre)

    @property
    def fit(self) -> FitRecord | None:
        """None if the model has not been fitted to the runs that are here now."""
        is_current = self.last_fit and self.last_fit.source == self.model_source
        return self.last_fit if is_current else None

    @property
    def best_by_run(self) -> CourseRecord | None:
        """Likewise."""
        is_current = self.last_course and self.last_course.source == self.model_source
        return self.last_course if is_current else None


def combined_influence(parts: list[Contents]) -> Influence | None:
    """The studies side by side, if they measure the same. Each has its folder's name."""
    studies: dict[str, Influence] = {}
    for part in parts:
        name = part.path.name
        if part.influence:
            studies[f"{part.path.parent.name}/{name}" if name in studies else name] = part.influence
    return side_by_side(studies) if len({s.measure for s in studies.values()}) == 1 else None


def studied(tunings: list[Contents]) -> Influence | None:
    """The neighbours of all the tunings."""
    known = [part for part in tunings if part.influence]
    return known[0].influence if len(known) == 1 else combined_influence(known)
