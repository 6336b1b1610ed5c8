"""Fits the model whose predictions a page shows."""

from dataclasses import replace

import numpy as np

from ..analysis.influence.arrays import OWN_STAGES
from ..history.table import History
from ..records.model_view import CourseRecord, FitRecord
from ..report.contents import Contents
from ..search.model.kernel import Kernel
from ..search.model.predictions import best_by_run, kernel_of, view_model

# The shares of a search's runs after which its best is looked at. It gains fastest at first.
_LOOKS = (0, 1 / 32, 1 / 16, 1 / 8, 1 / 4, 3 / 8, 1 / 2, 2 / 3, 5 / 6)


def shared_kernel(contents: Contents) -> Kernel | None:
    """For both `fit_model` and `fit_course`. None if they must fit their own."""
    tuned, found, runs = contents.tuned, contents.found, _runs(contents)
    if tuned and found and all(own in runs.configurations for own in (contents.centre, found.best)):
        return kernel_of(tuned.scenario, runs)
    return None


def fit_model(contents: Contents, kernel: Kernel | None = None) -> FitRecord:
    tuned, runs = contents.tuned, _runs(contents)
    view = view_model(tuned.scenario, runs, contents.centre, kernel) if tuned and runs else None
    return FitRecord(contents.model_source, view)


def fit_course(contents: Contents, kernel: Kernel | None = None) -> CourseRecord:
    tuned, found, runs = contents.tuned, contents.found, _runs(contents)
    searched = int(np.flatnonzero([row.stage not in OWN_STAGES for row in runs]).max(initial=0)) + 1
    counts = sorted({max(1, int(searched * share)) for share in _LOOKS})
    costs = (
        best_by_run(tuned.scenario, runs, found.best, counts, kernel) if tuned and found else None
    )
    if costs is None:
        return CourseRecord(contents.model_source, [], [])
    return CourseRecord(
        contents.model_source, [*counts, searched, len(runs)], [*costs.tolist(), float(costs[-1])]
    )


def _runs(contents: Contents) -> History:
    """All of a study's, or else the race's, with no cost that the measure cannot have."""
    tuned, found = contents.tuned, contents.found
    runs = (found and found.runs) or (tuned and tuned.race and tuned.race.runs)
    if not (tuned and runs):
        return History()
    costs = tuned.measure.compared(runs.cost).tolist()
    return History(tuple(replace(row, cost=cost) for row, cost in zip(runs, costs, strict=True)))
