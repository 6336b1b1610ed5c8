"""From the fronts of a comparison's runs to its record."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ....common.errors import InputError
from ...history.fronts import ROUTING_SPAN, Bounds, merge_fronts
from ...records.comparison import ComparisonRecord, Curve, InstanceFronts, ReferenceFront
from ...targets.outcome import Outcome
from .fronts import INDICATORS
from .run_table import class_of

# Shares of the budget at which curves are sampled.
CURVE_POINTS = (np.arange(1, 31) / 30) ** 2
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
    for results in instances:
        reference = _reference(results)
        name, customers, group = results.name, results.customers, class_of(results.name)
        head = {"instance": name, "customers": customers, "group": group}
        for (variant, number), outcome in results.outcomes.items():
            measured = _measured(outcome, reference, results.budget)
            rows.append(head | {"variant": variant, "run": number} | measured)
        correlation = np.corrcoef(reference.T)[0, 1] if np.ptp(reference, axis=0).all() else np.nan
        fronts.append(ReferenceFront(name, customers, group, len(reference), float(correlation)))
    table = pd.DataFrame(rows)
    traced = table.dropna(subset="curve").groupby(["customers", "group", "variant"], sort=False)
    curves = [
        Curve(int(customers), group, variant, np.mean(runs["curve"].tolist(), axis=0).tolist())
        for (customers, group, variant), runs in traced
    ]
    runs = table.drop(columns="curve").to_dict("list")
    return ComparisonRecord(runs, curves, fronts, _drawn(instances, fronts))


def _drawn(
    instances: list[InstanceResults], references: list[ReferenceFront]
) -> list[InstanceFronts]:
    """Each class in turn gives the instance with the largest reference front that it has left."""
    table = pd.DataFrame(references).sort_values("front_size", ascending=False, kind="stable")
    turns = table.groupby(["customers", "group"]).cumcount().sort_values(kind="stable")
    drawn = []
    for results in (instances[place] for place in sorted(turns.index[:_MOST_DRAWN])):
        drawn.append(InstanceFronts(results.name, {variant: [] for variant, _ in results.outcomes}))
        for (variant, _), outcome in results.outcomes.items():
            assert outcome.front is not None
            drawn[-1].fronts[variant].append(outcome.front.tolist())
    return drawn


def _reference(results: InstanceResults) -> np.ndarray:
    if results.reference is not None:
        return results.reference
    merged = merge_fronts([o.front for o in results.outcomes.values() if o.front is not None])
    if not len(merged):
        raise InputError(f"no run has a solution for {results.name}; give --reference")
    return merged


def _measured(outcome: Outcome, reference: np.ndarray, budget: float) -> dict[str, Any]:
    assert outcome.front is not None
    bounds, seconds, curve = Bounds.of(reference, ROUTING_SPAN), np.nan, None
    if outcome.trace is not None:
        times, values = _uhv_over_time(outcome.trace, bounds)
        # As in the paper, a run that never gets there counts its whole budget.
        seconds = float(min(times[values >= _GOAL * bounds.uhv(reference)], default=budget))
        curve = values[np.searchsorted(times, CURVE_POINTS * budget, side="right") - 1]
    row = {
        "uhv": round(bounds.uhv(outcome.front), 10),
        "seconds_to_80": round(seconds, 6),
        "front_size": len(outcome.front),
        "curve": curve,
    }
    points, best = bounds.scaled(outcome.front), bounds.scaled(reference)
    for name, indicator in INDICATORS.items():
        row[name] = round(indicator(points, best), 10) if len(points) else np.nan
    return row


def _uhv_over_time(trace: np.ndarray, bounds: Bounds) -> tuple[np.ndarray, np.ndarray]:
    """The times at which the front changed, from 0, and its uHV from then on."""
    times = np.unique(trace[:, 0])
    ends = np.searchsorted(trace[:, 0], times, side="right")
    return np.append(0, times), np.array([0, *(bounds.uhv(trace[:end, 1:]) for end in ends)])
