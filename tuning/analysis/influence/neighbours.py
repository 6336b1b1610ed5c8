"""The configurations at Hamming distance 1 from an elite."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ....common.errors import InputError
from ....common.source import is_number
from ...irace.rules import Bounds, Rules, central_value
from ...records.influence import Neighbour
from ...space import Configuration, Parameter

# A number is next to another within this share of a step of the grid, and never beyond this of its range.
_NEXT_TO_OF_A_STEP, NEXT_TO = 1 / 3, 1 / 12
# More ordered values than this are tried as a range is.
_MOST_ORDERED = 12


def neighbours(
    elite: Configuration,
    rules: Rules,
    grid: int,
    values: Mapping[str, Sequence[object]],
    others: Sequence[Configuration] = (),
    default: Configuration | None = None,
) -> list[Neighbour]:
    """Every other value of every active parameter, without the forbidden.

    A numeric parameter takes its `values`, or else `grid` points across its range and its value in
    `default`, but none that is next to the elite's. A child that a change turns on takes its value in
    the first of `others` that has one, or else its central value.
    """
    if unknown := [name for name in values if name not in rules.space.names]:
        raise InputError(f"--values: {unknown[0]} is not a parameter")

    def fill(child: Parameter, bounds: Bounds) -> str:
        for known in (other[child.name] for other in others if child.name in other):
            if bounds is None or bounds[0] <= float(known) <= bounds[1]:
                return known
        return central_value(child, bounds)

    active = [parameter for parameter in rules.space.parameters if parameter.name in elite]
    bounds = {parameter.name: rules.bounds(parameter, [elite])[0] for parameter in active}
    changes = [
        (parameter.name, value)
        for parameter in active
        for value in _values(parameter, bounds[parameter.name], grid, values, default or {})
        if value != elite[parameter.name]
    ]
    completed = rules.complete([elite | {name: value} for name, value in changes], fill)
    found, seen, labels = [], [elite], set()
    nearest = min(NEXT_TO, _NEXT_TO_OF_A_STEP / (grid - 1))
    for (name, _), made in zip(changes, completed, strict=True):
        # A repair may undo a change, or turn it into another.
        value = (made or elite).get(name, elite[name])
        if made and value != elite[name] and made not in seen and (name, value) not in labels:
            offset = _offset(rules.space[name], made, elite, bounds[name])
            is_gridded = name not in values and (bounds[name] or _is_long(rules.space[name]))
            if is_gridded and abs(offset or 1) < nearest:
                continue
            seen.append(made)
            labels.add((name, value))
            found.append(Neighbour(name, value, made, offset))
    return found


def held_neighbours(
    elite: Configuration, held: Mapping[Parameter, str], values: Mapping[str, Sequence[object]]
) -> list[Neighbour]:
    """The other values of the categories that the target holds outside the space."""
    return [
        Neighbour(parameter.name, value, elite | {parameter.name: value})
        for parameter, current in held.items()
        for value in _values(parameter, None, 0, values, {})
        if value != current
    ]


def _is_long(parameter: Parameter) -> bool:
    return parameter.kind == "o" and len(parameter.domain) > _MOST_ORDERED


def _offset(
    parameter: Parameter, changed: Configuration, elite: Configuration, bounds: Bounds
) -> float | None:
    name = parameter.name
    # A change that switches other parameters on or off is no step along a curve.
    if parameter.kind == "c" or changed.keys() != elite.keys():
        return None
    if bounds is None:
        steps = parameter.domain.index(changed[name]) - parameter.domain.index(elite[name])
        return steps / (len(parameter.domain) - 1)
    return step(parameter, elite[name], changed[name], bounds) or None


def step(parameter: Parameter, start: str, end: str, bounds: tuple[float, float]) -> float:
    """From one number to another, as a share of their range."""
    numbers: tuple[float, ...] = (float(end), float(start), *bounds)
    if parameter.log and min(numbers) > 0:
        numbers = tuple(map(math.log, numbers))
    new, old, low, high = numbers
    return (new - old) / (high - low) if high > low else 0


def _values(
    parameter: Parameter,
    bounds: Bounds,
    grid: int,
    chosen: Mapping[str, Sequence[object]],
    default: Configuration,
) -> list[str]:
    given = [str(value) for value in chosen.get(parameter.name, ())]
    for value in given:
        inside = bounds and is_number(value) and bounds[0] <= float(value) <= bounds[1]
        if not inside and value not in parameter.domain:
            domain = ", ".join(parameter.domain)
            raise InputError(
                f"--values: {value} is outside the domain of {parameter.name} ({domain})"
            )
    if bounds is None and not given and _is_long(parameter):
        spaced = np.linspace(0, len(parameter.domain) - 1, grid).round().astype(int)
        tried = {default.get(parameter.name), *(parameter.domain[place] for place in spaced)}
        return [value for value in parameter.domain if value in tried]
    if bounds is None:
        return list(dict.fromkeys(given)) or list(parameter.domain)
    points = [parameter.exactly(float(value)) for value in given]
    if not points:
        points = [parameter.at(share, bounds) for share in np.linspace(0, 1, grid)]
        if (usual := default.get(parameter.name)) and bounds[0] <= float(usual) <= bounds[1]:
            # It takes the place of an inner point that is next to it.
            nearest = _NEXT_TO_OF_A_STEP / (grid - 1)
            points[1:-1] = [
                point
                for point in points[1:-1]
                if abs(step(parameter, usual, point, bounds)) >= nearest
            ]
            points.append(usual)
    return sorted(set(points), key=float)
