"""What the model says of a tuning. It needs no R and makes no run; all of it is predicted."""

from dataclasses import dataclass

import numpy as np

from ...history.table import History
from ...scenario import Scenario
from ...space import Configuration
from .checking import Check, cross_validate
from .encoding import Encoding
from .fitting import configurations_of, fit
from .search import Search
from .threads import one_thread
from .validity import ByExample, tied_axes
from .views import Survey, curve

_PAIRS = 3
_WIDTH = 1.96


@dataclass(frozen=True)
class Predicted:
    """A change of the mean cost, where less is better, and the model's 95 % range for it."""

    change: float
    low: float
    high: float


@dataclass(frozen=True)
class Importance:
    """Shares of the variance over the whole space: the parameter's `alone`, and in `total`."""

    parameter: str
    alone: float
    total: float


@dataclass(frozen=True)
class Interaction:
    """`changes[row][column]` is the cost, less its least, at `values[0][row]`, `values[1][column]`.

    The other parameters are averaged. `strength` is the share of the variance over the whole space
    that the two explain only together.
    """

    parameters: tuple[str, str]
    values: tuple[list[str], list[str]]
    changes: list[list[float]]
    strength: float


@dataclass(frozen=True)
class ModelView:
    """If `check.predicts` is false, none of the rest deserves trust.

    `gain` leads from `centre` to `suggestion`. `curves[parameter][value]` is the change from
    `centre` when that one value is set, for each active parameter. Lists have the strongest first.
    """

    runs: int
    check: Check
    centre: Configuration
    suggestion: Configuration
    gain: Predicted
    importance: list[Importance]
    curves: dict[str, dict[str, Predicted]]
    interactions: list[Interaction]


def view_model(scenario: Scenario, runs: History, centre: Configuration) -> ModelView | None:
    """Fit the model, and look at it from `centre`. None if there is nothing to compare."""
    runs = runs.distinct(scenario.deterministic)
    measured = runs.where(~runs.failed).configurations
    if len(measured) < 2 or not scenario.space.free_count:
        return None
    encoding = Encoding(scenario.space, [*runs.configurations, centre])
    with one_thread():
        process = fit(scenario, encoding, runs)
        search = Search(process, ByExample(encoding, process.scores.points))
        point = encoding.encode([centre])[0]
        best, suggestion = _suggestion(search, encoding, runs, bool(scenario.repair))
        belief = process.belief(np.array([point, best]))
        level = belief.mean[0]

        def predicted(score: float, deviation: float) -> Predicted:
            if deviation < 1e-4:  # the centre itself
                return Predicted(0.0, 0.0, 0.0)
            scores = np.array([level, *(score + _WIDTH * deviation * np.array([0, -1, 1]))])
            costs = process.scores.scale.cost(scores)
            return Predicted(*(costs[1:] - costs[0]).tolist())

        curves = {}
        for axis, parameter in enumerate(encoding.parameters):
            if parameter.name in centre:
                own = curve(search, point, axis)
                curves[parameter.name] = {
                    encoding.value(parameter, share): predicted(*at)
                    for share, *at in zip(own.shares, own.scores, own.deviations, strict=True)
                }
        survey = Survey(search)
        names = [parameter.name for parameter in encoding.parameters]
        importance = map(Importance, names, survey.alone.tolist(), survey.total.tolist())
        return ModelView(
            runs=len(runs.cost),
            check=cross_validate(process),
            centre=centre,
            suggestion=suggestion,
            gain=predicted(belief.mean[1], belief.deviation_from_first[1]),
            importance=sorted(importance, key=lambda entry: -entry.total),
            curves=curves,
            interactions=_interactions(survey, search, encoding),
        )


def _suggestion(
    search: Search, encoding: Encoding, runs: History, repaired: bool
) -> tuple[np.ndarray, Configuration]:
    """Without R the rules are unknown, so it keeps the tied values of a configuration that ran.

    A function that repairs configurations may tie any value.
    """
    tied, seen = tied_axes(encoding) | repaired, search.process.scores.points
    best = Search(search.process, search.settle, ~tied).best()
    gaps = abs(np.nan_to_num(seen, nan=-1) - np.nan_to_num(best, nan=-1))[:, tied].sum(axis=1)
    kept = configurations_of(search.process, runs)[int(gaps.argmin())]
    return best, encoding.space.ordered(kept | encoding.decode(np.where(tied, np.nan, best)))


def _interactions(survey: Survey, search: Search, encoding: Encoding) -> list[Interaction]:
    found = []
    for pair in survey.pairs(_PAIRS):
        one, other = (encoding.parameters[axis] for axis in pair.axes)
        rows = [encoding.value(one, share) for share in pair.shares[0]]
        columns = [encoding.value(other, share) for share in pair.shares[1]]
        costs = search.process.scores.scale.cost(pair.scores)
        changes = (costs - costs.min()).tolist()
        found.append(Interaction((one.name, other.name), (rows, columns), changes, pair.strength))
    return found
