"""Chooses a way from the default to the answer, the largest gains first, and measures its steps.

The neighbours' runs give the order and new runs the sizes, so the order does not flatter them.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...irace.rules import Bounds, Rules, central_value
from ...records.influence import InfluenceRecord, Step
from ...space import Configuration, Parameter
from ..verdicts.judging import judge, thorough
from .ablation import as_neighbours
from .neighbourhood import Neighbourhood
from .rounds import Comparison

# The ablation's share of the runs.
_SHARE = 0.15
# A step gets the runs that measure it to a quarter of the whole gain, and at least so many.
_PRECISION, _FEWEST_RUNS = 0.25, 4
# But the budget is spread over at least so many configurations, the default among them.
_FEWEST_MEASURED = 4
# More than so many runs of a step add little to the picture.
_MOST_RUNS = 80
# The simplest configuration is looked for where this share of the gain is expected. A change whose
# undoing fails has no size, and counts as the second number.
_EXPECTED_SHARE, _LARGEST_LOSS = 0.95, 1e300


def changed(default: Configuration, answer: Configuration) -> list[str]:
    """A parameter that only one of them has comes and goes with its parent."""
    return [name for name, value in answer.items() if default.get(name, value) != value]


def reserve(studied: Comparison, default: Configuration) -> float:
    """The runs that the verdicts leave for the ablation: none if the default has proved as good.

    Nor any if the middle of the space stands in for it, since nobody would start from there.
    """
    scenario = studied.experiments.scenario
    if not (scenario.stated_default or scenario.initial or studied.experiments.target.default()):
        return 0
    members = as_neighbours(default, [])
    rounds = replace(studied, neighbours=members, expected=np.zeros(1)).rounds
    found = judge(rounds.known, rounds.design, 0.0)
    if found.runs[0] >= thorough(rounds.design) and found.change[0] <= 0:
        return 0
    steps = len(changed(default, studied.elite))
    return min(_SHARE * studied.experiments.runs_left, _MOST_RUNS * steps)


def run_ablation(studied: Comparison, found: Neighbourhood, stage: str) -> InfluenceRecord:
    """The record of `found` with a path and its runs, for which it spends the runs that are left."""
    record, experiments = found.record, studied.experiments
    default, answer = record.default or {}, record.answer

    def by_gain() -> tuple[list[str], int]:
        """The changes, and how many of them are expected to keep nearly all the gain."""
        losses = _losses(found, default, studied.expected)
        if record.successor:  # its own change has just been shown to gain
            losses |= dict.fromkeys(changed(studied.elite, answer), max(losses.values(), default=0))
        names = sorted(changed(default, answer), key=lambda name: -losses.get(name, 0))
        reached = np.cumsum([np.clip(losses.get(name, 0), 0, _LARGEST_LOSS) for name in names])
        return names, 1 + int(np.count_nonzero(reached < _EXPECTED_SHARE * reached.max(initial=0)))

    order, enough = experiments.decide("order of the ablation", tuple[list[str], int], by_gain)
    if not (path := _path(default, answer, order, experiments.rules)):
        return record
    known_runs = (record.known + record.runs + record.path_runs).distinct(record.deterministic)
    setting = replace(studied.setting, known=known_runs)

    def along(steps: list[Step]) -> Comparison:
        members = as_neighbours(default, steps)
        alike = experiments, studied.race_seeds, setting, stage, answer
        return Comparison(*alike, members, np.zeros(len(members)))

    whole = along(path)
    known = whole.rounds.known.counts(whole.rounds.design)[1:].sum(axis=1)
    runs = int(min(experiments.runs_left, _MOST_RUNS * len(path)))
    each = max(_FEWEST_RUNS, min(_runs_needed(whole), runs // _FEWEST_MEASURED))
    count = max(1, int(np.searchsorted(np.cumsum(np.maximum(0, each - known)), runs, "right")))
    # The first steps are measured one by one, as far as the runs reach, and the rest as one. But the
    # last one measured goes as far as is expected to be enough.
    ends = list(range(1, count))
    if ends[1:]:
        lengths = np.cumsum([len(step.parameters) for step in path])
        ends[-1] = min(max(ends[-1], 1 + int(np.searchsorted(lengths, enough))), len(path) - 1)
    path = [
        Step(
            [name for step in path[start:end] for name in step.parameters],
            path[end - 1].configuration,
        )
        for start, end in pairwise([0, *ends, len(path)])
    ]
    measured = along(path)
    rounds, known = measured.rounds, known[[0, *ends]]
    # Runs that are left over go to all alike.
    most = min(_MOST_RUNS, 2 * thorough(rounds.design) if each < runs // count else each)
    while each < most and np.maximum(0, each + 1 - known).sum() <= runs:
        each += 1
    steps = {place: int(each - made) for place, made in enumerate(known) if made < each}
    measured.measure(measured.decided(lambda: rounds.placed(rounds.known, steps, len(steps))))
    return replace(record, path=path, path_runs=record.path_runs + measured.made)


def _runs_needed(whole: Comparison) -> int:
    """Going by the default's earlier runs."""
    rounds = whole.rounds
    found = judge(rounds.known, rounds.design, 0.0)
    statistic, made = found.estimates.statistic[0], found.runs[0]
    return math.ceil(made / (_PRECISION * statistic) ** 2) if statistic > 1 else _MOST_RUNS


def _losses(found: Neighbourhood, default: Configuration, expected: np.ndarray) -> dict[str, float]:
    """By parameter: the effect of going back to its default, as far as the runs and the model tell.

    Each measured effect is shrunk toward the model's. A value without runs lies between those with.
    """
    verdicts, design = found.verdicts, found.design
    effect, error = verdicts.estimates.effect, verdicts.estimates.error
    known = np.isfinite(error)
    fit = expected[known] @ expected[known]
    prior = expected * (max(0, expected[known] @ effect[known]) / fit if fit else 0)
    scatter = np.mean((effect - prior)[known] ** 2) if known.any() else 0
    trust = np.divide(
        scatter, scatter + error**2, out=np.zeros(len(error)), where=known & (scatter > 0)
    )
    shrunk = np.where(verdicts.rejected, np.inf, prior + trust * np.nan_to_num(effect - prior))
    losses = {}
    for place, neighbour in enumerate(found.neighbours):
        if default.get(neighbour.parameter) == neighbour.value:
            beside = (
                known & (design.parameter == design.parameter[place]) & ~np.isnan(design.offset)
            )
            if (
                known[place]
                or verdicts.rejected[place]
                or neighbour.offset is None
                or not beside.any()
            ):
                losses[neighbour.parameter] = shrunk[place]
            else:
                points = sorted(
                    [(0.0, 0.0), *zip(design.offset[beside], shrunk[beside], strict=True)]
                )
                losses[neighbour.parameter] = np.interp(
                    neighbour.offset, *zip(*points, strict=True)
                )
    return losses


def _path(
    default: Configuration, answer: Configuration, order: list[str], rules: Rules
) -> list[Step]:
    """A change that is forbidden or void by itself is made together with the next."""

    def fill(child: Parameter, bounds: Bounds) -> str:
        return answer.get(child.name) or central_value(child, bounds)

    wanted = [
        default | {name: answer[name] for name in order[:end]} for end in range(1, len(order))
    ]
    path, names, met = list[Step](), list[str](), [default, answer]
    for name, made in zip(order, rules.complete(wanted, fill), strict=False):
        names.append(name)
        if made is not None and made not in met:
            path.append(Step(names, made))
            names, met = [], [*met, made]
    return [*path, Step([*names, *order[-1:]], answer)] if order else []
