"""MOEA/D: Algorithm 2, which is Algorithm 1 when `p_injection` is 0.

An offspring passes through four phases, and the loop can pause inside the long ones. Where the
slices fall has no effect on the result.
"""

from typing import NamedTuple

import numpy as np

from .archive import Archive, offer
from .compiler import Record, Table, entry, inline, layout
from .crossover import pmx
from .injection import Injector, inject, is_present
from .knowledge import Knowledge, draw_pattern, extract
from .local_search import Descent, descend, start_descent
from .meter import COPIED_CUSTOMER, DRAWN_PATTERN, charge, running
from .neighbours import Neighbours
from .plan import Plan, append_route, copy_tour, load_tour, set_weight, weigh, wide
from .random_numbers import below, shuffle, uniform
from .split import restore_escorts, split

BREED, INJECT, IMPROVE, UPDATE = range(4)
MAX_REPLACEMENTS = 2

SUBPROBLEM = layout("distance waiting routes group metric", waiting_share=np.float64)
# `keeps_order` is for measuring what `_encode`'s shuffle is worth.
STATE = layout(
    "phase offspring injections injections_left keeps_order",
    p_crossover=np.float64,
    p_local_search=np.float64,
    p_injection=np.float64,
)


class Population(NamedTuple):
    subproblem: Table
    tours: np.ndarray
    closest: np.ndarray  # each subproblem's neighbourhood, itself included
    child: np.ndarray
    place: np.ndarray  # scratch for PMX, for the order of routes and for escorts
    label: Table  # scratch for split


class Moead(NamedTuple):
    plan: Plan
    archive: Archive
    population: Population
    neighbours: Neighbours
    descent: Descent
    knowledge: Knowledge
    injector: Injector
    rng: Record
    state: Record


@inline
def _breed(search: Moead, index: int, founding: bool) -> None:
    """Load a random solution, a child of two neighbours, or the subproblem's own solution."""
    plan, population, rng = search.plan, search.population, search.rng
    child, closest = population.child, population.closest[index]
    set_weight(plan.tally, population.subproblem[index].waiting_share)
    if founding:
        for position in range(len(child)):
            child[position] = position + 1
        shuffle(rng, child, len(child))
    elif uniform(rng) < search.state.p_crossover:
        first = below(rng, len(closest))
        second = (first + 1 + below(rng, len(closest) - 1)) % len(closest)
        one, other = below(rng, len(child) + 1), below(rng, len(child) + 1)
        donor, base = population.tours[closest[first]], population.tours[closest[second]]
        pmx(donor, base, min(one, other), max(one, other), child, population.place)
        charge(plan.meter, COPIED_CUSTOMER, 2 * len(child))
    else:
        load_tour(plan, population.tours[index])
        return
    if not split(plan, child, population.label):
        restore_escorts(plan, child, population.tours[index], population.place)
        split(plan, child, population.label)
    load_tour(plan, child)


@inline
def _encode(search: Moead) -> None:
    """Write the plan as a tour with its routes in random order.

    In any fixed order, PMX of two like parents returns the parent, and the population stalls.
    """
    plan, order, filled = search.plan, search.population.place, 0
    for route in range(plan.tally.span):
        order[route] = route
    if not search.state.keeps_order:
        shuffle(search.rng, order, plan.tally.span)
    for place in range(plan.tally.span):
        filled = append_route(plan, wide(order[place]), search.population.child, filled)
    charge(plan.meter, COPIED_CUSTOMER, filled)


@inline
def _adopt(search: Moead, index: int) -> None:
    tally, own = search.plan.tally, search.population.subproblem[index]
    own.distance, own.waiting, own.routes = tally.distance, tally.waiting, tally.used
    copy_tour(search.population.child, search.population.tours[index])


@inline
def _update_neighbours(search: Moead, index: int) -> None:
    """Routes beyond the fleet count before the weighted sum. No other step heeds the fleet."""
    tally, closest, replaced = search.plan.tally, search.population.closest[index], 0
    shuffle(search.rng, closest, len(closest))
    for neighbour in closest:
        held = search.population.subproblem[neighbour]
        set_weight(tally, held.waiting_share)
        change = weigh(tally, tally.distance - held.distance, tally.waiting - held.waiting)
        extra = max(tally.used, tally.vehicles) - max(held.routes, tally.vehicles)
        if extra < 0 or (extra == 0 and change < 0):
            _adopt(search, neighbour)
            replaced += 1
            if replaced == MAX_REPLACEMENTS:
                break
    charge(search.plan.meter, COPIED_CUSTOMER, 4 * len(closest))


@entry
def evolve(search: Moead, finishing: bool) -> None:
    """Run until the meter's pause. When `finishing`, the half-made offspring is archived too."""
    plan, population, rng, state = search.plan, search.population, search.rng, search.state
    while running(plan.meter):
        index = state.offspring % len(population.subproblem)
        founding = state.offspring < len(population.subproblem)
        subproblem = population.subproblem[index]
        if state.phase == BREED:
            _breed(search, index, founding)
            state.injections_left = state.injections if uniform(rng) < state.p_injection else 0
            state.phase = UPDATE if founding else INJECT
        elif state.phase == INJECT:
            while state.injections_left and running(plan.meter):
                state.injections_left -= 1
                pattern = draw_pattern(search.knowledge, subproblem.group, rng)
                charge(plan.meter, DRAWN_PATTERN, 1)
                if not is_present(plan, pattern):
                    inject(plan, search.injector, pattern)
            if state.injections_left == 0:
                state.phase = IMPROVE if uniform(rng) < state.p_local_search else UPDATE
                if state.phase == IMPROVE:
                    start_descent(plan, search.descent, subproblem.metric, rng)
        elif state.phase == IMPROVE:
            if descend(plan, search.neighbours, search.descent, rng):
                state.phase = UPDATE
        else:
            offer(search.archive, plan)
            _encode(search)
            if founding:
                _adopt(search, index)
            else:
                _update_neighbours(search, index)
                if state.p_injection > 0:
                    extract(search.knowledge, subproblem.group, population.child, plan.meter)
            state.offspring += 1
            state.phase = BREED
    if finishing and state.phase != BREED:
        offer(search.archive, plan)
