"""What the model says of a tuning. It needs no R and makes no run; all of it is predicted."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...history.costs import MEAN
from ...history.table import History
from ...records.model_view import Importance, Interaction, ModelView, Predicted
from ...scenario import Scenario
from ...space import Configuration
from .axes import distinct_rows
from .checking import cross_validate
from .encoding import Encoding
from .kernel import Kernel
from .optimiser import Optimiser
from .penalty import constraints_of
from .process import Belief, Process
from .survey import Survey
from .threads import one_thread
from .validity import ByExample, tied_axes

_PAIRS, _CURVE_STEPS = 3, 17
# No model is right, so a 95 % range reaches this many of its deviations; see docs/performance.md.
_REACH = 3.0


def kernel_of(scenario: Scenario, runs: History) -> Kernel | None:
    """Its fit takes most of the time. It serves any look at these runs from a configuration of theirs."""
    runs = runs.distinct(scenario.deterministic)
    with one_thread():
        process = _fitted(scenario, Encoding(scenario.space, runs.configurations), runs)
    return process.kernel if process else None


def view_model(
    scenario: Scenario, runs: History, centre: Configuration, kernel: Kernel | None = None
) -> ModelView | None:
    """Fit the model, and look at it from `centre`. None if there is nothing to compare."""
    runs = runs.distinct(scenario.deterministic)
    encoding = Encoding(scenario.space, [*runs.configurations, centre])
    with one_thread():
        if not (process := _fitted(scenario, encoding, runs, kernel)):
            return None
        if not (check := cross_validate(process)).predicts:
            return ModelView(check, centre, centre, Predicted(0, 0, 0), [], {}, [])
        search = _optimiser(scenario, encoding, runs, process)
        point = encoding.encode([centre])[0]
        best, suggestion = _suggestion(search, encoding, runs, bool(scenario.repair))
        curves = {}
        for axis, parameter in enumerate(encoding.parameters):
            if parameter.name in centre:
                shares = np.union1d(process.axes.grid(axis, _CURVE_STEPS), point[[axis]])
                points = search.along(point, axis, shares)
                points = points[~np.isnan(points[:, axis])]
                values = (encoding.value(parameter, share) for share in points[:, axis])
                changes = _changes(process, point, points)
                curves[parameter.name] = dict(zip(values, changes, strict=True))
        survey = Survey(search)
        names = [parameter.name for parameter in encoding.parameters]
        importance = map(Importance, names, survey.alone.tolist(), survey.total.tolist())
        ranked = sorted(importance, key=lambda entry: -entry.total)
        gain, pairs = _changes(process, point, best[None])[0], _interactions(survey, encoding)
        return ModelView(check, centre, suggestion, gain, ranked, curves, pairs)


def predict(
    scenario: Scenario, runs: History, configurations: Sequence[Configuration]
) -> tuple[np.ndarray, np.ndarray, np.ndarray] | None:
    """Each configuration's goal over the instances that were run, and the ends of its 95 % range.

    None if cross-validation does not support a prediction.
    """
    runs = runs.distinct(scenario.deterministic)
    encoding = Encoding(scenario.space, [*runs.configurations, *configurations])
    with one_thread():
        process = _fitted(scenario, encoding, runs)
        if not process or not cross_validate(process).predicts:
            return None
        belief = Belief(process.goal, encoding.encode(configurations))
        return belief.mean, *_range(belief, belief.deviation)


def best_by_run(
    scenario: Scenario,
    runs: History,
    answer: Configuration,
    counts: Sequence[int],
    kernel: Kernel | None = None,
) -> np.ndarray | None:
    """The goal of the model's pick after each of `counts` runs, as the model of all runs judges it.

    Most configurations have one run, so their own costs would show the luckiest. None is taken to be
    better than the `answer`, which beat the favourites in runs of their own. Its goal comes last.
    """
    encoding = Encoding(scenario.space, [*runs.configurations, answer])
    with one_thread():
        whole = _fitted(scenario, encoding, runs.distinct(scenario.deterministic), kernel)
        if not whole:
            return None
        picks, search = [], _optimiser(scenario, encoding, runs, whole)
        for count in counts:
            first = History(runs.rows[:count]).distinct(scenario.deterministic)
            part = _fitted(scenario, encoding, first, whole.kernel)
            picks.append(replace(search, objective=part.goal).seen[0] if part else whole.points[0])
        costs = whole.goal.mean(np.vstack([*picks, encoding.encode([answer])]))
    return np.maximum(np.minimum.accumulate(costs), costs[-1])


def _optimiser(
    scenario: Scenario, encoding: Encoding, runs: History, process: Process
) -> Optimiser:
    def fit(_: str, measured: History) -> Process | None:
        return _fitted(scenario, encoding, measured, goal=MEAN)

    constraints = constraints_of(scenario.limits, runs, fit)
    return Optimiser(process.goal, ByExample(encoding, process.points), constraints)


def _fitted(
    scenario: Scenario,
    encoding: Encoding,
    runs: History,
    kernel: Kernel | None = None,
    goal: str = "",
) -> Process | None:
    """A `kernel` may be of further runs, whose instances have the later numbers."""
    if len(runs.where(~runs.failed).configurations) < 2 or not scenario.space.free_count:
        return None
    arrays = encoding.runs(runs, scenario.deterministic)
    weights = runs.weights(goal or scenario.goal)
    if kernel:
        size = len(Kernel.start(encoding.axes, len(weights)).settings)
        kernel = Kernel(encoding.axes, kernel.settings[:size])
    return Process(encoding.axes, arrays, weights, kernel)


def _changes(process: Process, centre: np.ndarray, points: np.ndarray) -> list[Predicted]:
    belief = Belief(process.goal, np.vstack([centre, points]))
    table = np.array([belief.mean, *_range(belief, belief.deviation_from_first)]).T - belief.mean[0]
    table[distinct_rows(np.vstack([centre, points]))[1] == 0] = 0
    return [Predicted(*row) for row in table[1:].tolist()]


def _range(belief: Belief, deviations: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    low, high = (belief.shifted(reach * deviations) for reach in (-_REACH, _REACH))
    return np.minimum(low, belief.mean), np.maximum(high, belief.mean)


def _suggestion(
    search: Optimiser, encoding: Encoding, runs: History, repaired: bool
) -> tuple[np.ndarray, Configuration]:
    """Without R the rules are unknown, so it keeps the tied values of a configuration that ran.

    A function that repairs configurations may tie any value.
    """
    tied, process = tied_axes(encoding) | repaired, search.objective.process
    best = replace(search, free=~tied).best(np.random.default_rng(0))
    gaps = abs(np.nan_to_num(process.points, nan=-1) - np.nan_to_num(best, nan=-1))
    kept = runs[process.rows[gaps[:, tied].sum(axis=1).argmin()]].configuration
    return best, encoding.space.ordered(kept | encoding.decode(np.where(tied, np.nan, best)))


def _interactions(survey: Survey, encoding: Encoding) -> list[Interaction]:
    found = []
    for pair in survey.pairs(_PAIRS):
        one, other = (encoding.parameters[axis] for axis in pair.axes)
        rows = [encoding.value(one, share) for share in pair.shares[0]]
        columns = [encoding.value(other, share) for share in pair.shares[1]]
        changes = (pair.costs - pair.costs.min()).tolist()
        found.append(Interaction((one.name, other.name), (rows, columns), changes, pair.strength))
    return found
