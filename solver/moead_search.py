"""Sets up and drives the paper's eight variants."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..common.errors import InputError
from . import variants
from .anneal_search import first_solution, new_annealer
from .budget import Clock
from .components import PAPER_OPERATORS
from .instance import Instance
from .kernels import moead
from .kernels.archive import members, new_archive
from .kernels.compiler import call, record
from .kernels.injection import new_injector
from .kernels.knowledge import new_knowledge
from .kernels.local_search import Descent, WrongMoveError
from .kernels.plan import new_plan
from .kernels.random_numbers import new_generator
from .kernels.split import LABEL
from .neighbourhood import descent_of, neighbours_of
from .reachability import dependents

_FREQUENT_PER_INJECTION = 5
_RESCUE_AT = 0.7


class MoeadSearch:
    def __init__(self, instance: Instance, parameters: Mapping[str, Any], seed: int) -> None:
        self._instance, self._operators = instance, _operators(parameters).split("+")
        self.state = new_moead(instance, parameters, seed)
        self.archive, self.meter = self.state.archive, self.state.plan.meter

    def run(self, clock: Clock) -> Iterator[None]:
        """Yields after each slice."""
        if dependents(self._instance):
            # Few permutations can be split then, and mending one takes a feasible solution.
            if not self.archive.state["size"]:
                yield from self._rescue(clock)
            if not self.archive.state["size"]:
                return
            self.state.population.tours[:] = self.archive.tours[members(self.archive)["slot"][0]]
        yield from self._evolve(clock, int(_RESCUE_AT * clock.total))
        if not self.archive.state["size"]:
            yield from self._rescue(clock)
        yield from self._evolve(clock, clock.total)

    def finish(self) -> None:
        self.meter["pause"] = 0
        call(moead.evolve, self.state, True)

    def _evolve(self, clock: Clock, end: int) -> Iterator[None]:
        while clock.next_slice(self.meter, end):
            try:
                call(moead.evolve, self.state, False)
            except WrongMoveError:
                descent = self.state.descent
                name = self._operators[descent.turns[descent.state["stage"]]]
                raise InputError(
                    f"the operator {name} made a move on {self._instance.name} that is infeasible, "
                    "or not the one that it priced; mend its `find` or its `make`"
                ) from None
            yield

    def _rescue(self, clock: Clock) -> Iterator[None]:
        """Give the archive, though not the population, one solution that fits the fleet."""
        defaults = variants.resolve(variants.DEFAULT_VARIANT, "R", variants.UNTUNED_ANNEAL)
        annealer = new_annealer(self._instance, defaults, self.meter, self.archive, self.state.rng)
        yield from first_solution(annealer, clock)


def _operators(parameters: Mapping[str, Any]) -> str:
    return parameters.get("operators", PAPER_OPERATORS)


def descent_for(customers: int, parameters: Mapping[str, Any]) -> Descent:
    return descent_of(customers, parameters["strategy"], _operators(parameters))


def new_moead(instance: Instance, parameters: Mapping[str, Any], seed: int) -> moead.Moead:
    count, size = instance.customers, parameters["subproblems"]
    shares = np.linspace(0, 1, size)
    one_group = parameters.get("groups", 1) == 1
    groups = 1 if one_group else _percent(parameters["groups"], size)
    injections = _percent(parameters.get("injections", 0), count)
    neighbours = neighbours_of(instance, parameters["metric"], shares, parameters["granularity"])

    subproblem = np.zeros(size, moead.SUBPROBLEM)
    subproblem["waiting_share"] = shares
    subproblem["group"] = np.floor(shares * (groups - 1) + 0.5)
    subproblem["metric"] = np.arange(size) % len(neighbours.bits)
    gaps = abs(np.arange(size)[:, None] - np.arange(size))
    closest = np.argsort(gaps, axis=1, kind="stable")[:, : max(2, size // 4)]
    population = moead.Population(
        subproblem,
        np.zeros((size, count), np.int16),
        closest.astype(np.uint16),
        np.zeros(count, np.int16),
        np.zeros(count + 1, np.int16),
        np.zeros(count + 1, LABEL),
    )
    state = record(
        moead.STATE,
        injections=injections,
        p_crossover=parameters["p_crossover"],
        p_local_search=parameters["p_local_search"],
        p_injection=parameters.get("p_injection", 0),
    )
    frequent = _FREQUENT_PER_INJECTION * injections
    return moead.Moead(
        new_plan(instance),
        new_archive(count),
        population,
        neighbours,
        descent_for(count, parameters),
        new_knowledge(groups, parameters.get("pattern_size", 2), frequent),
        new_injector(),
        new_generator(seed),
        state,
    )


def _percent(percent: float, whole: int) -> int:
    return max(1, int(percent * whole / 100 + 0.5))
