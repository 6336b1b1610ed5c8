"""Keeps the model's points within conditions, dependent bounds and forbidden rules."""

import numpy as np
from scipy.spatial import KDTree

from ...irace.rules import Rules
from ...space import Space
from .axes import distinct_rows
from .encoding import Encoding


class ByRules:
    """Asks R, but only about the parameters that rules name or bound, and once for each case."""

    def __init__(self, encoding: Encoding, rules: Rules) -> None:
        self._encoding, space = encoding, encoding.space
        self._tied = tied_axes(encoding)
        names = {p.name for p, tied in zip(encoding.parameters, self._tied, strict=True) if tied}
        ruled = [p for p in space.parameters if p.name in names or p.fixed or p.condition]
        self._rules = Rules(Space(tuple(ruled), space.forbidden), rules.session)
        self._asked = np.array([p in ruled for p in encoding.parameters])
        self._answers: dict[bytes, np.ndarray] = {}

    def __call__(self, points: np.ndarray) -> np.ndarray:
        if not self._asked.any() or not len(points):
            return points
        cases = np.where(self._tied, points, np.nan)
        rows, place = distinct_rows(cases)
        if new := [case for case in cases[rows] if case.tobytes() not in self._answers]:
            made = self._rules.complete([self._encoding.decode(case) for case in new])
            answers = self._encoding.encode([configuration or {} for configuration in made])
            answers[:, ~self._asked] = 0
            answers[[configuration is None for configuration in made]] = np.nan
            self._answers |= {c.tobytes(): answer for c, answer in zip(new, answers, strict=True)}
        answers = np.array([self._answers[case.tobytes()] for case in cases[rows]])[place]
        return np.where(self._tied | np.isnan(answers), answers, points)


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
