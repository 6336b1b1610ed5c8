"""From runs to one score a point, on a scale that all instances share."""

from dataclasses import dataclass

import numpy as np

from .axes import distinct_rows
from .table import Table, stretched

_SWEEPS = 12
_LARGEST = 1e100


@dataclass(frozen=True)
class Runs:
    """Row r ran `points[r]` on the instance numbered `instances[r]` with `seeds[r]`.

    An infinite cost is a rejected run. Where `capped` is true, the cost is a lower bound. For a
    deterministic target, `exact_after` is the number of instances: so many runs tell all of a point.
    """

    points: np.ndarray
    instances: np.ndarray
    seeds: np.ndarray
    costs: np.ndarray
    capped: np.ndarray | None = None
    exact_after: int | None = None


@dataclass(frozen=True)
class Scale:
    """What scores mean on each instance. With an `offset`, in logarithms of cost + offset."""

    levels: np.ndarray
    spreads: np.ndarray
    gains: np.ndarray
    knee: float
    offset: float | None

    def cost(self, scores: np.ndarray) -> np.ndarray:
        """The typical cost at these scores, averaged over the instances that were run."""
        distances = stretched(np.asarray(scores)[..., None], self.knee) * self.gains
        costs = self.levels + self.spreads * distances
        if self.offset is not None:
            costs = np.exp(np.minimum(costs, 700)) - self.offset
        return costs.mean(axis=-1)


@dataclass(frozen=True)
class Scores:
    """The distinct `points`, their `values`, and the `weights` of those in runs of unit variance.

    `rows` is each point's first run.
    """

    points: np.ndarray
    values: np.ndarray
    weights: np.ndarray
    rejected: np.ndarray
    rows: np.ndarray
    scale: Scale

    def is_rejected(self, points: np.ndarray) -> np.ndarray:
        """Whether a run of each of these points was rejected."""
        known = self.points[self.rejected]
        return distinct_rows(np.vstack([known, points]))[1][len(known) :] < len(known)


def score(runs: Runs) -> Scores:
    """Score the points of the runs, of which at least one must have a finite cost."""
    rows, point = distinct_rows(runs.points)
    finite = np.isfinite(runs.costs)
    capped = np.zeros(len(point), bool) if runs.capped is None else runs.capped
    costs = np.clip(runs.costs[finite], -_LARGEST, _LARGEST)

    def fitted(column: np.ndarray) -> Table:
        table = Table(point[finite], runs.instances[finite], runs.seeds[finite], column, len(rows))
        for _ in range(_SWEEPS):
            table.sweep(capped[finite])
        return table

    table, offset = fitted(costs), None
    if costs.min() >= 0 and costs.max() > 0:
        # Where effects and noise multiply, as with running times, logarithms fit better.
        least = 0.0 if costs.min() > 0 else float(costs[costs > 0].min())
        logs = np.log(costs + least)
        other = fitted(logs)
        if other.likelihood() - logs.mean() > table.likelihood():
            table, offset = other, least
    values, weights = table.values, table.weights
    counts = np.bincount(table.point, minlength=len(rows))
    # An instance's level takes up one of its runs, so an instance with one run tells nothing.
    told = np.bincount(table.point, 1.02 - 1 / table.counts[table.instance], len(rows))
    weights = weights * told / np.maximum(counts, 1) * exactness(counts, runs.exact_after)
    rejected = np.bincount(point, ~finite) > 0
    # As bad as the worst that did run: enough to keep the search away, without a cliff to fit.
    values = np.where(rejected, values[weights > 0].max() + 1, values)
    weights = np.where(rejected, np.maximum(weights, 3), weights)
    scale = Scale(table.levels, table.spreads, table.gains, table.knee, offset)
    return Scores(runs.points[rows], values, weights, rejected, rows, scale)


def exactness(runs: np.ndarray, exact_after: int | None) -> np.ndarray:
    """How much more so many runs tell, because they use up the instances of a deterministic target."""
    return 1 / np.maximum(1 - runs / (exact_after or np.inf), 1e-3)
