"""Fits the model whose predictions a page shows."""

from ..records.model_view import FitRecord
from ..report.contents import Contents
from ..search.model.predictions import view_model


def fit_model(contents: Contents) -> FitRecord:
    """To all of a study's runs, or else to the race's."""
    tuned, found = contents.tuned, contents.found
    runs = (found and found.runs) or (tuned and tuned.race and tuned.race.runs)
    view = view_model(tuned.scenario, runs, contents.centre) if tuned and runs else None
    return FitRecord(contents.model_source, view)
