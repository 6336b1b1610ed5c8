"""Between configurations and the model's points."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from ...history.table import History
from ...space import Configuration, Parameter, Space
from .axes import Axes
from .scores import Runs

# A range with more values than this counts as continuous.
_MOST_LISTED = 200
_TINY = 1e-300


class Encoding:
    """An axis for each parameter that is not fixed.

    Where bounds depend on other parameters, the axis spans the values in `seen`. A value of a `given`
    configuration is decoded as it is, though it may have more digits than the parameter.
    """

    def __init__(
        self, space: Space, seen: Sequence[Configuration], given: Sequence[Configuration] = ()
    ) -> None:
        self.space = space
        self.parameters = [parameter for parameter in space.parameters if not parameter.fixed]
        self._ranges = {p.name: _range(p, seen) for p in self.parameters if p.numeric}
        self._given = {
            (p.name, float(self.shares(p, [text], clipped=False)[0])): text
            for p in self.parameters
            for text in (own.get(p.name) for own in given)
            if p.numeric and text and p.spell(float(text)) != text
        }
        self.axes = Axes(
            tuple(map(self._values, self.parameters)), tuple(p.kind == "c" for p in self.parameters)
        )

    @cached_property
    def children(self) -> np.ndarray:
        """`children[a, b]` says that the condition of axis b names axis a."""
        named = [self.space.named_in(parameter.condition) for parameter in self.parameters]
        return np.array([[parent.name in names for names in named] for parent in self.parameters])

    def encode(self, configurations: Sequence[Configuration], clipped: bool = True) -> np.ndarray:
        """A point for each configuration. Unless it is `clipped`, it may lie outside the axes."""
        columns = [
            self.shares(p, [c.get(p.name) for c in configurations], clipped)
            for p in self.parameters
        ]
        return np.array(columns).T.copy()

    def runs(self, history: History, deterministic: bool, clipped: bool = True) -> Runs:
        """Instances are numbered as in `history.instances`."""
        return Runs(
            self.encode(history.configurations, clipped)[history.configuration_numbers],
            history.instance_numbers(),
            history.seed * (not deterministic),
            np.where(history.failed, np.inf, history.cost),
            history.capped,
            deterministic or history.equal_repeats > 0,
        )

    def decode(self, point: np.ndarray, named: Sequence[Parameter] | None = None) -> Configuration:
        """The values of the active ones among `named`, by default all that have an axis."""
        pairs = zip(self.parameters if named is None else named, point.tolist(), strict=True)
        return {p.name: self.value(p, share) for p, share in pairs if share == share}

    def shares(
        self, parameter: Parameter, values: Iterable[str | None], clipped: bool = True
    ) -> np.ndarray:
        """Where these values lie on the parameter's axis; NaN for None."""
        if not parameter.numeric:
            places = dict(zip(parameter.domain, self._values(parameter), strict=True))
            return np.array([np.nan if value is None else places[value] for value in values])
        numbers = np.array([np.nan if value is None else float(value) for value in values])
        low, high = self._ranges[parameter.name]
        if parameter.log:
            numbers, low, high = np.log(np.maximum(numbers, _TINY)), np.log(low), np.log(high)
        shares = (numbers - low) / (high - low or 1)
        return shares.clip(0, 1) if clipped else shares

    def value(self, parameter: Parameter, share: float) -> str:
        """The value at this share of the parameter's axis."""
        if parameter.fixed or not parameter.numeric:
            return parameter.domain[round(share * (len(parameter.domain) - 1))]
        given = self._given.get((parameter.name, share))
        return given or parameter.at(share, self._ranges[parameter.name])

    def _values(self, parameter: Parameter) -> np.ndarray:
        if not parameter.numeric:
            return np.linspace(0, 1, len(parameter.domain))
        low, high = self._ranges[parameter.name]
        steps = round((high - low) * (1 if parameter.kind == "i" else 10**parameter.digits))
        if steps >= _MOST_LISTED:
            return np.zeros(0)
        listed = map(parameter.spell, np.linspace(low, high, steps + 1))
        return np.unique(self.shares(parameter, list(listed)))


def _range(parameter: Parameter, seen: Sequence[Configuration]) -> tuple[float, float]:
    texts = [c[parameter.name] for c in seen if parameter.name in c] or ["1"]
    numbers = list(map(float, texts if parameter.dependent else parameter.domain))
    if parameter.log:
        numbers = [number for number in numbers if number > 0] or [1.0]
    return min(numbers), max(numbers)
