"""The means of the further measures, and what they say of the limits."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ..analysis.unfinished import BestSoFar
from ..history.limits import Limit, is_surely_past, mean_of, measure_means, violations
from ..history.table import History
from ..records.validation import ValidationRecord
from ..space import Configuration
from . import labels
from .blocks import Cell, Table

_UNKNOWN = "unknown"


@dataclass(frozen=True)
class Means:
    """Each configuration's mean of each measure, by their names; NaN where its runs gave none."""

    values: dict[str, dict[str, float]]
    limits: Sequence[Limit]

    @classmethod
    def validated(
        cls, record: ValidationRecord, keys: Mapping[str, str], limits: Sequence[Limit]
    ) -> "Means":
        """`keys` lead from the entrants' names to the record's."""
        runs = {who: record.runs[key] for who, key in keys.items()}
        names = _names(sum(runs.values(), History()), limits)
        return cls({n: {who: mean_of(own, n) for who, own in runs.items()} for n in names}, limits)

    @classmethod
    def estimated(
        cls, runs: History, named: Mapping[str, Configuration], limits: Sequence[Limit]
    ) -> "Means":
        """Of those configurations that have runs."""
        known = runs.configurations
        places = {who: known.index(own) for who, own in named.items() if own in known}
        means = {name: measure_means(runs, name) for name in _names(runs, limits) if places}
        return cls(
            {n: {who: own[k] for who, k in places.items()} for n, own in means.items()}, limits
        )

    def sentences(self) -> Iterator[str]:
        for name, means in self.values.items():
            (_, first), *others = ((who, self._spelled(name, mean)) for who, mean in means.items())
            rivals = "".join(
                f", and that of {who} {mean}" for who, mean in others if mean != _UNKNOWN
            )
            limit = f" It must be {bounds}." if (bounds := self._bounds(name)) else ""
            yield f"Its mean {name} is {first}{rivals}.{limit}"

    def breaches(self) -> Iterator[str]:
        for limit in self.limits:
            means = self.values.get(limit.name, {})
            if past := [who for who, mean in means.items() if limit.excess(mean) > 0]:
                verb = "are" if len(past) > 1 else "is"
                yield f"In these runs {labels.listed(past)} {verb} past the limit on {limit.name}."

    def table(self) -> Table:
        whose = list(next(iter(self.values.values())))
        rows = [
            [
                name,
                *(Cell(self._spelled(name, mean), mean, "number") for mean in means.values()),
                *[self._bounds(name)] * bool(self.limits),
            ]
            for name, means in self.values.items()
        ]
        return Table(["Mean of", *map(labels.capital, whose), *["Limit"] * bool(self.limits)], rows)

    def _bounds(self, name: str) -> str:
        return " and ".join(limit.bound for limit in self.limits if limit.name == name)

    def _spelled(self, name: str, mean: float) -> str:
        return _spelled(mean, [limit for limit in self.limits if limit.name == name])


def unmet_limits(runs: History, limits: Sequence[Limit], best: Configuration, name: str) -> str:
    """What must be said first, if the best configuration, which has this `name`, is past a limit."""
    if not violations(runs, limits, [best])[0]:
        return ""
    means = Means.estimated(runs, {name: best}, limits).values
    found = [(limit, means.get(limit.name, {}).get(name, math.nan)) for limit in limits]
    broken = {own.name: _spelled(mean, [own]) for own, mean in found if not own.excess(mean) <= 0}
    has = labels.listed([f"its mean {measure} is {mean}" for measure, mean in broken.items()])
    wanted = f"the limit{'s' * (len(limits) > 1)} ({labels.listed(list(map(str, limits)))})"
    name, has = labels.capital(name), f"over its {labels.counted(len(runs.of(best)), 'run')} {has}"
    if violations(runs, limits).all():
        return f"No configuration that was run meets {wanted}. {name} falls short: {has}."
    if _UNKNOWN not in broken.values() and not is_surely_past(runs, limits, best):
        return f"{name} may miss {wanted}: {has}, which noise may explain."
    return f"{name} does not meet {wanted}: {has}."


def unmet_so_far(so_far: BestSoFar) -> str:
    if not so_far.leaders:
        return ""
    best = so_far.leaders[0].configuration
    return unmet_limits(so_far.runs, so_far.scenario.limits, best, "the best so far")


def _names(runs: History, limits: Sequence[Limit]) -> list[str]:
    return list(dict.fromkeys([*(limit.name for limit in limits), *runs.measure_names]))


def _spelled(mean: float, limits: Sequence[Limit]) -> str:
    """With as many digits as tell it from a limit that it passes."""
    if math.isnan(mean):
        return _UNKNOWN
    passed = [limit.value for limit in limits if limit.excess(mean) > 0]
    telling = (n for n in range(4, 16) if all(f"{mean:.{n}g}" != f"{v:.{n}g}" for v in passed))
    return labels.number(mean, digits=next(telling, 4))
