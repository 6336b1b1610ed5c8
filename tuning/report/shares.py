"""A validation's differences as shares of the rival's cost, which is how a reader takes "-20 %"."""

from typing import Any

from ..analysis.paired import with_scores
from ..analysis.validate.analysis import Validation


def against(validation: Validation, entrant: str, rival: str) -> Any:
    """The row of `differences`. Its own unit is the median of all entrants, so a gain can pass 100 %.

    Costs of both signs have no size to be a share of, and keep that unit.
    """
    row = validation.between(entrant, rival)
    runs = with_scores(validation.runs, validation.measure).dropna(subset="score")
    if validation.measure == "uHV" or not (runs["cost"].min() > 0 or runs["cost"].max() < 0):
        return row
    by_instance = runs.groupby("instance")[["cost", "score"]]
    spans = by_instance.transform("max") - by_instance.transform("min")
    sizes = (runs["cost"].abs() * spans["score"] / spans["cost"]).fillna(1)
    size = sizes[runs["entrant"] == rival].mean()
    return row._replace(change=row.change / size, low=row.low / size, high=row.high / size)
