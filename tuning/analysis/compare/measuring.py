"""From the fronts of a comparison's runs to its record."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ....common.errors import InputError
from ...history.fronts import Bounds, merge_fronts
from ...records.comparison import ComparisonRecord, Curve, InstanceFronts, ReferenceFront
from ...targets.outcome import Outcome
from .fronts import INDICATORS
from .run_table import class_of

_GOAL = 0.8
_MOST_DRAWN = 6  # instances in the attainment plots; two rows of panels


@dataclass(frozen=True, kw_only=True)
class InstanceResults:
    """`outcomes` by variant and number; ours are traced. Without a `reference`, their fronts make one."""

    name: str
    customers: int
    budget: float
    reference: np.ndarray | None
    outcomes: Mapping[tuple[str, int], Outcome]


def measure(instances: list[InstanceResults]) -> ComparisonRecord:
    rows, fronts = [], []
    for own in instances:
        reference, group = _reference(own), class_of(own.name)
        head = {"instance": own.name, "customers": own.customers, "group": group}
        rows += [head | row for row in _rows(own.outcomes, reference, own.budget)]
        correlation = np.corrcoef(reference.T)[0, 1] if np.ptp(reference, axis=0).all() else np.nan
        fronts.append(
            ReferenceFront(own.name, own.customers, group, len(reference), float(correlation))
        )
    table = pd.DataFrame(rows)
    grouped = table.dropna(subset="curve").groupby(["customers", "group", "variant"], sort=False)[
        "curve"
    ]
    curves = [
        Curve(int(customers), group, variant, np.mean(own.tolist(), axis=0).tolist())
        for (customers, group, variant), own in grouped
    ]
    return ComparisonRecord(
        table.drop(columns="curve").to_dict("list"), curves, fronts, _drawn(instances, fronts)
    )


def _drawn(
    instances: list[InstanceResults], references: list[ReferenceFront]
) -> list[InstanceFronts]:
    """Each class in turn gives the instance with the largest reference front that it has left."""
    table = pd.DataFrame(references).sort_values("front_size", ascending=False, kind="stable")
    turns = table.groupby(["customers", "group"]).cumcount().sort_values(kind="stable")
    drawn = []
    for own in (instances[place] for place in sorted(turns.index[:_MOST_DRAWN])):
        drawn.append(InstanceFronts(own.name, {variant: [] for variant, _ in own.outcomes}))
        for (variant, _), outcome in own.outcomes.items():
            assert outcome.front is not None
            drawn[-1].fronts[variant].append(outcome.front.tolist())
    return drawn


def _reference(own: InstanceResults) -> np.ndarray:
    if own.reference is not None:
        return own.reference
    merged = merge_fronts([o.front for o in own.outcomes.values() if o.front is not None])
    if not len(merged):
        raise InputError(f"no run has a solution for {own.name}; give --reference")
    return merged


def _rows(
    results: Mapping[tuple[str, int], Outcome], reference: np.ndarray, budget: float
) -> list[dict[str, Any]]:
    bounds, rows = Bounds.of(reference), []
    goal = _GOAL * bounds.uhv(reference)
    for (variant, number), outcome in results.items():
        assert outcome.front is not None
        row = {
            "variant": variant,
            "run": number,
            "uhv": round(bounds.uhv(outcome.front), 10),
            "seconds_to_80": np.nan,
            "front_size": len(outcome.front),
            "curve": None,
        }
        if outcome.trace is not None:
            times, values = uhv_over_time(outcome.trace, bounds)
            row["seconds_to_80"] = round(time_to_reach(times, values, goal, budget), 6)
            row["curve"] = sample_curve(times, values, budget)
        points, best = bounds.scaled(outcome.front), bounds.scaled(reference)
        for name, indicator in INDICATORS.items():
            row[name] = round(indicator(points, best), 10) if len(points) else np.nan
        rows.append(row)
    return rows


# Shares of the budget at which curves are sampled.
CURVE_POINTS = (np.arange(1, 31) / 30) ** 2


def uhv_over_time(trace: np.ndarray, bounds: Bounds) -> tuple[np.ndarray, np.ndarray]:
    """The times at which the front changed, from 0, and its uHV from then on."""
    times = np.unique(trace[:, 0])
    ends = np.searchsorted(trace[:, 0], times, side="right")
    return np.append(0, times), np.array([0, *(bounds.uhv(trace[:end, 1:]) for end in ends)])


def time_to_reach(times: np.ndarray, values: np.ndarray, goal: float, budget: float) -> float:
    """As in the paper, a run that never gets there counts its whole budget."""
    reached = np.flatnonzero(values >= goal)
    return float(times[reached[0]]) if len(reached) else budget


def sample_curve(times: np.ndarray, values: np.ndarray, budget: float) -> np.ndarray:
    return values[np.searchsorted(times, CURVE_POINTS * budget, side="right") - 1]
