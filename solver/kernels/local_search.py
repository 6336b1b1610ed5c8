"""Variable neighbourhood descent with the strategies `best` and `first-best` (Algorithm 3).

Both keep each customer's best move under each operator, and look again only at the routes that
have changed since. The descent can pause after any customer and go on in the next slice.
"""

from typing import NamedTuple

import numpy as np

from .compiler import Record, Table, inline, kernel, layout, record
from .meter import EXAMINED_CUSTOMER, SCREENED_MOVE, WALKED_CUSTOMER, charge, running
from .moves import (
    MOVE,
    NEW_ROUTE,
    RELOCATE,
    SWAP,
    best_relocate,
    best_swap,
    best_two_opt_star,
    make_move,
)
from .neighbours import Neighbours, contains, make_neighbourhood
from .plan import Plan, wide
from .random_numbers import below, shuffle
from .screening import hopeful_neighbours, new_screen, note_route

_OPERATORS = 3
# Where more routes than this have changed, screening all customers is quicker than walking them.
_JOURNAL = 4
# `clock` counts route changes; a move checked before `valid_from` is void. `stage` is the place in
# `operators`, `cursor` the customers seen since the last move, `leader` the best one among them.
_STATE = layout(
    "first_best metric clock valid_from stage improved cursor leader",
    operators=(np.int64, _OPERATORS),
    journal=(np.int64, _JOURNAL),
)


class Descent(NamedTuple):
    move: Table  # [operator, customer]
    changed: np.ndarray  # the clock at each route's last change
    order: np.ndarray
    others: np.ndarray
    screen: np.ndarray
    state: Record


def new_descent(customers: int, first_best: bool) -> Descent:
    return Descent(
        np.zeros((_OPERATORS, customers + 1), MOVE),
        np.zeros(customers + 2, np.int64),
        np.arange(1, customers + 1, dtype=np.uint16),
        np.zeros(customers + 1, np.uint16),
        new_screen(customers),
        record(_STATE, first_best=first_best, operators=range(_OPERATORS)),
    )


@inline
def start_descent(plan: Plan, descent: Descent, metric: int, rng: Record) -> None:
    state = descent.state
    for route in range(plan.tally.span):
        note_route(plan, descent.screen, route)
    state.clock += 1
    state.valid_from, state.metric = state.clock, metric
    state.stage = state.improved = state.cursor = state.leader = 0
    shuffle(rng, state.operators, len(state.operators))


@inline
def _note_change(plan: Plan, descent: Descent, route: int) -> None:
    state = descent.state
    note_route(plan, descent.screen, route)
    state.clock += 1
    state.journal[state.clock % _JOURNAL] = route
    descent.changed[route] = state.clock


@inline
def _moved_neighbours(plan: Plan, descent: Descent, near: np.ndarray, since: int) -> int:
    count = 0
    for clock in range(since + 1, descent.state.clock + 1):
        route = descent.state.journal[clock % _JOURNAL]
        if descent.changed[route] == clock:
            v = wide(plan.route[route].first)
            while v:
                descent.others[count] = v
                count += contains(near, v)
                v = wide(plan.node[v].next)
            charge(plan.meter, WALKED_CUSTOMER, plan.route[route].size)
    return count


@inline
def _examine(plan: Plan, neighbours: Neighbours, descent: Descent, operator: int, u: int) -> None:
    state, move = descent.state, descent.move[operator, u]
    near = neighbours.bits[state.metric, u]
    if near[0] & 1 == 0:
        make_neighbourhood(plan, neighbours, state.metric, u)
    stale = move.checked < max(
        state.valid_from, state.clock - _JOURNAL, descent.changed[plan.node[u].route]
    )
    if move.change < 0 and move.route != NEW_ROUTE:
        stale |= move.checked < descent.changed[move.route]
    if stale:
        move.change = 0
        count = hopeful_neighbours(plan, descent.screen, operator, u, near, descent.others)
    else:
        count = _moved_neighbours(plan, descent, near, move.checked)
    move.checked = state.clock
    charge(plan.meter, EXAMINED_CUSTOMER, 1)
    if stale or count:
        charge(plan.meter, SCREENED_MOVE, count)
        if operator == RELOCATE:
            best_relocate(plan, move, u, descent.others[:count], near)
        elif operator == SWAP:
            best_swap(plan, move, u, descent.others[:count])
        else:
            best_two_opt_star(plan, move, u, descent.others[:count])


@kernel
def descend(plan: Plan, neighbours: Neighbours, descent: Descent, rng: Record) -> bool:
    """Return True at a local optimum of all three operators, False when the slice is over."""
    state, order = descent.state, descent.order
    while state.stage < _OPERATORS:
        if not running(plan.meter):
            return False
        operator = state.operators[state.stage]
        moves = descent.move[operator]
        if state.first_best:
            drawn = state.cursor + below(rng, len(order) - state.cursor)
            order[state.cursor], order[drawn] = order[drawn], order[state.cursor]
        u = wide(order[state.cursor])
        state.cursor += 1
        _examine(plan, neighbours, descent, operator, u)
        if moves[u].change < moves[state.leader].change:
            state.leader = u
        if state.leader and (state.first_best or state.cursor == len(order)):
            own = wide(plan.node[state.leader].route)
            _note_change(
                plan, descent, make_move(plan, operator, state.leader, moves[state.leader])
            )
            _note_change(plan, descent, own)
            state.improved, state.cursor, state.leader = 1, 0, 0
        elif state.cursor == len(order):
            state.stage = 0 if state.improved and state.stage else state.stage + 1
            state.improved = state.cursor = 0
    return True
