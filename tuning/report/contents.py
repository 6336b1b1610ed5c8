"""What a folder's store holds."""

from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...common.files import AnyPath, save_frame
from ..analysis.compare.rank_tests import Comparison
from ..analysis.influence.findings import Influence, side_by_side
from ..analysis.race_course import RaceCourse
from ..analysis.validate.matches import Validation
from ..history.folder import Folder, Record, read_folder
from ..records.comparison import ComparisonRecord
from ..records.influence import InfluenceRecord
from ..records.race import RaceRecord, TestRecord
from ..records.reduction import ReductionRecord
from ..records.study import AnswerRecord, StudyRecord
from ..records.validation import DEFAULT, AddedRecord, ValidationRecord
from ..search.model.analysis import ModelView, view_model
from ..space import Configuration
from .commands import Typed
from .gains import Validated
from .gallery import digest


@dataclass(frozen=True)
class _Fitted(Record):
    """Kept so that the model is fitted once, not by every command. `source` is a digest."""

    NAME = "model view"

    source: str
    view: ModelView | None


class Contents:
    """A stage that has not finished is None. With `refit`, no earlier fit of the model is used."""

    def __init__(self, path: AnyPath, refit: bool = False) -> None:
        with read_folder(path) as folder:
            self.path = folder.path
            self.tuned, self.test = folder.read(RaceRecord), folder.read(TestRecord)
            influence, validation = folder.read(InfluenceRecord), folder.read(ValidationRecord)
            self.reduction, self.study = folder.read(ReductionRecord), folder.read(StudyRecord)
            self.found, self.comparison = folder.read(AnswerRecord), folder.read(ComparisonRecord)
            self.added = (folder.read(AddedRecord) or AddedRecord([])).validations
            self.comparison_settings = folder.settings(ComparisonRecord) or {}
            self.typed = folder.read(Typed) or Typed()
            self._earlier_fit: Any = None if refit else folder.store.record(_Fitted.NAME)
        self.influence = Influence.from_record(influence) if influence else None
        self.validation = Validation(validation) if validation else None
        self.influence_source, self.validation_source = digest(influence), digest(validation)

    def parts(self) -> list[Path]:
        """The folders that a study is made of."""
        return [(self.path / name).resolve() for name in self.study.parts] if self.study else []

    @cached_property
    def course(self) -> RaceCourse | None:
        return RaceCourse.of(self.tuned) if self.tuned else None

    @cached_property
    def validated(self) -> Validated | None:
        tuned, validation = self.tuned, self.validation
        return Validated(validation, tuned.scenario, tuned.origin) if tuned and validation else None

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
    def has_stored_fit(self) -> bool:
        return bool(self._earlier_fit) and self._earlier_fit["source"] == self.model_source

    @cached_property
    def model(self) -> ModelView | None:
        """Of all of a study's runs, or else of the race's; seen from the `centre`."""
        if self.has_stored_fit:
            return _Fitted.from_json(self._earlier_fit, self.path).view
        tuned = self.tuned
        runs = (self.found and self.found.runs) or (tuned and tuned.race and tuned.race.runs)
        return view_model(tuned.scenario, runs, self.centre) if tuned and runs else None

    @property
    def is_fitted(self) -> bool:
        """Whether `model` has been asked for, and gave no error."""
        return "model" in vars(self)

    def keep_model(self, folder: Folder) -> None:
        """Store the fit, and write what its figures show."""
        if self.model and self.model.check.predicts:
            save_frame(predictions(self.model), self.path / "predictions.csv")
        if not self.has_stored_fit:
            folder.write(_Fitted(self.model_source, self.model))


def predictions(view: ModelView) -> pd.DataFrame:
    """A row for each point of the model's three figures, in the cost's unit."""
    rows = [{"figure": "importance"} | asdict(entry) for entry in view.importance]
    for name, curve in view.curves.items():
        rows += [
            {"figure": "curves", "parameter": name, "value": v} | asdict(at)
            for v, at in curve.items()
        ]
    for pair in view.interactions:
        names = dict(zip(("parameter", "other_parameter"), pair.parameters, strict=True))
        for (row, column), change in np.ndenumerate(pair.changes):
            values = {"value": pair.values[0][row], "other_value": pair.values[1][column]}
            rows.append({"figure": "pairs", **names, **values, "change": change})
    return pd.DataFrame(rows)


def part_names(parts: list[Contents]) -> list[str]:
    """Their folders' names, with the parent's where two are alike."""
    names: list[str] = []
    for part in parts:
        name = part.path.name
        names.append(name if name not in names else f"{part.path.parent.name}/{name}")
    return names


def combined_influence(parts: list[Contents]) -> Influence | None:
    """The studies side by side, if they measure the same."""
    named = zip(part_names(parts), parts, strict=True)
    studies = {name: part.influence for name, part in named if part.influence}
    return side_by_side(studies) if len({s.measure for s in studies.values()}) == 1 else None
