"""Keeps the model's points within conditions, dependent bounds and forbidden rules."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from ...irace.rules import Rules
from ...space import Configuration
from .axes import distinct_rows
from .encoding import Encoding

# Rules on real numbers meet few cases twice, and must not fill the memory.
_MOST_ANSWERS = 100_000


class ByRules:
    """Evaluates each rule once for each case of the parameters that it names."""

    def __init__(self, encoding: Encoding, rules: Rules) -> None:
        self._encoding, self._rules, space = encoding, rules, encoding.space
        # A fixed parameter has no axis, but it can be inactive, and a rule can name it.
        self._parameters = [*encoding.parameters, *(p for p in space.parameters if p.fixed)]
        self._columns = {parameter.name: k for k, parameter in enumerate(self._parameters)}
        self._ruled = [
            parameter for parameter in space.parents_first() if any(parameter.expressions)
        ]
        self._answers: dict[tuple[str, bytes], Any] = {}

    def __call__(self, points: np.ndarray) -> np.ndarray:
        if not len(points):
            return points
        size, allowed = points.shape[1], np.ones(len(points), bool)
        points = np.pad(points, [(0, 0), (0, len(self._parameters) - size)])
        # Parents come first, so a condition holds for all its parameters where it does for one.
        holds = cache(partial(self._holds, points=points))
        for parameter in self._ruled:
            own = points[:, self._columns[parameter.name]]
            if parameter.condition:
                own[~holds(parameter.condition)] = np.nan
            if parameter.dependent:
                bounds = partial(self._rules.bounds, parameter)
                low, high = self._by_case(
                    " to ".join(parameter.domain), parameter.name, points, bounds
                ).T
                allowed &= np.isnan(own) | ~(low > high)
                own[:] = np.clip(
                    own, *(self._encoding.shares(parameter, end) for end in (low, high))
                )
        for rule in self._encoding.space.forbidden:
            allowed &= ~holds(rule)
        return np.where(allowed[:, None], points[:, :size], np.nan)

    def _holds(self, expression: str, points: np.ndarray) -> np.ndarray:
        return self._by_case(expression, "", points, partial(self._rules.holds, expression))

    def _by_case(
        self,
        code: str,
        owner: str,
        points: np.ndarray,
        evaluate: Callable[[list[Configuration]], list],
    ) -> np.ndarray:
        """What `evaluate` gives each point, where that hangs only on the parameters in `code`."""
        columns = sorted(self._columns[name] for name in self._encoding.space.named_in(code))
        rows, place = distinct_rows(points[:, columns])
        cases = {(owner + code, case.tobytes()): case for case in points[rows][:, columns]}
        if len(self._answers) > _MOST_ANSWERS:
            self._answers.clear()
        if new := [key for key in cases if key not in self._answers]:
            named = [self._parameters[column] for column in columns]
            configurations = [self._encoding.decode(cases[key], named) for key in new]
            self._answers.update(zip(new, evaluate(configurations), strict=True))
        return np.array([self._answers[key] for key in cases])[place]


class ByExample:
    """Needs no R: a parameter is active where it was in the run with the most alike parents.

    That is exact for a point whose tied axes are those of a point in `seen`.
    """

    def __init__(self, encoding: Encoding, seen: np.ndarray) -> None:
        names = [parameter.name for parameter in encoding.parameters]
        self._children = []
        for parameter in encoding.space.parents_first():
            parents = encoding.space.named_in(*parameter.expressions)
            if any(parameter.expressions) and parameter.name in names:
                axis = names.index(parameter.name)
                columns = [k for k, name in enumerate(names) if name in parents] or [axis]
                known = KDTree(np.nan_to_num(seen[:, columns], nan=-1))
                self._children.append((axis, columns, known, np.isnan(seen[:, axis])))

    def __call__(self, points: np.ndarray) -> np.ndarray:
        points = points.copy()
        for axis, columns, known, inactive in self._children:
            nearest = known.query(np.nan_to_num(points[:, columns], nan=-1))[1]
            points[inactive[nearest], axis] = np.nan
        return points


def tied_axes(encoding: Encoding) -> np.ndarray:
    """Marks the parameters whose values cannot change without a look at the rules."""
    space = encoding.space
    expressions = [text for parameter in space.parameters for text in parameter.expressions]
    named = space.named_in(*expressions, *space.forbidden)
    return np.array([p.name in named or p.dependent for p in encoding.parameters])
