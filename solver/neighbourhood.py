"""From the names of a metric, a strategy and operators to what the local search works with."""

import copy
from collections.abc import Callable
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np
from numba.core.errors import NumbaError

from ..common.errors import InputError
from .components import METRIC, OPERATOR, REGISTERED, STRATEGY, Operator
from .instance import Instance
from .kernels import operators, strategies
from .kernels.compiler import record
from .kernels.linking import address_of
from .kernels.local_search import Descent, new_descent
from .kernels.moves import MOVE
from .kernels.neighbours import Neighbours, fill_from, new_neighbours
from .kernels.plan import new_plan
from .kernels.random_numbers import new_generator
from .kernels.screening import every_neighbour, new_screen

_ZEROS = np.zeros(4, np.int64)
# Kernels are compiled for the types of what is made from this.
EXAMPLE = Instance("", tuple("0123"), np.zeros((4, 2)), _ZEROS, _ZEROS, _ZEROS, _ZEROS, 1, None)


def neighbours_of(
    instance: Instance, metric: str, shares: np.ndarray, granularity: float
) -> Neighbours:
    """`shares` are the subproblems' weights on waiting."""
    if (METRIC, metric) not in REGISTERED:
        weights = {"d1": np.zeros(1), "d2": shares, "d3": np.full(1, 0.5)}
        return new_neighbours(instance, weights[metric], granularity)
    near = new_neighbours(instance, np.zeros(1), granularity)
    fill_from(near, _matrix(instance, metric))
    return near


def descent_of(customers: int, strategy: str, operator_names: str) -> Descent:
    """The first call compiles what is the user's."""
    advance = REGISTERED.get((STRATEGY, strategy)) or _module(strategies, strategy).advance
    return new_descent(
        customers,
        _address(f"the strategy {strategy}", advance, "advance"),
        [_addresses(name) for name in operator_names.split("+")],
    )


def _matrix(instance: Instance, name: str) -> np.ndarray:
    # A copy, since `instance.distance += ...` would otherwise change the problem.
    returned, sites = REGISTERED[METRIC, name](copy.deepcopy(instance)), instance.customers + 1
    matrix = np.asarray(returned)
    if matrix.shape != (sites, sites) or matrix.dtype.kind not in "biuf":
        raise InputError(
            f"the metric {name} must give {sites} by {sites} numbers for {instance.name}, with the "
            f"depot first; it gave {type(returned).__name__} of shape {matrix.shape}"
        )
    if np.isnan(matrix[1:, 1:][~np.eye(sites - 1, dtype=bool)]).any():
        raise InputError(f"the metric {name} gives NaN for two customers of {instance.name}")
    return matrix


def _module(package: ModuleType, name: str) -> ModuleType:
    return import_module(f"{package.__name__}.{name.replace('-', '_')}")


def _addresses(name: str) -> tuple[int, ...]:
    operator = REGISTERED.get((OPERATOR, name)) or Operator.of(_module(operators, name))
    functions = operator._replace(screen=operator.screen or every_neighbour)._asdict()
    return tuple(_address(f"the operator {name}", own, role) for role, own in functions.items())


@cache
def _address(owner: str, function: Callable[..., Any], role: str) -> int:
    plan, move = new_plan(EXAMPLE), record(MOVE)
    customers, bits = np.zeros(1, np.uint16), np.zeros(1, np.int64)
    examples = {
        "find": (plan, move, 0, customers, bits),
        "make": (plan, move, 0, 0, 0),
        "screen": (plan, new_screen(1), 0, bits, customers),
        "advance": (customers, 0, 0, new_generator(0)),
    }
    try:
        return address_of(function, role in ("screen", "advance"), examples[role])
    except (NumbaError, TypeError) as fault:
        raise InputError(f"numba cannot compile `{role}` of {owner}: {fault}") from None
