"""Variable neighbourhood descent (Algorithm 3), with any of the `operators` and `strategies`.

It keeps each customer's best move under each operator, and looks again only at the routes that
have changed since. The descent can pause after any customer and go on in the next slice.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .compiler import Record, Table, inline, kernel, layout, record
from .linking import call_at, count_at
from .meter import EXAMINED_CUSTOMER, SCREENED_MOVE, WALKED_CUSTOMER, charge, running
from .moves import MOVE, NEW_ROUTE
from .neighbours import Neighbours, contains, make_neighbourhood
from .plan import DEPOT, Plan, refresh, spare_route, weigh, wide
from .random_numbers import shuffle
from .screening import new_screen, note_route

# Where more routes than this have changed, screening all customers is quicker than walking them.
_JOURNAL = 4
# The addresses of an operator's functions.
_OPERATOR = layout("find make screen")
# `advance` is the strategy's address. `clock` counts route changes; a move checked before
# `valid_from` is void. `stage` is the place in `Descent.turns`, `cursor` the customers seen since
# the last move, `leader` the best one among them, and at `until` the strategy is asked again.
_STATE = layout(
    "advance metric clock valid_from stage improved cursor until leader",
    journal=(np.int64, _JOURNAL),
)


class WrongMoveError(Exception):
    """The operator whose turn it is has not done what it priced."""


class Descent(NamedTuple):
    operator: Table
    turns: np.ndarray  # the operators in this descent's order
    move: Table  # [operator, customer]
    changed: np.ndarray  # the clock at each route's last change
    order: np.ndarray
    others: np.ndarray
    screen: np.ndarray
    state: Record


def new_descent(customers: int, strategy: int, operators: Sequence[tuple[int, ...]]) -> Descent:
    """From the addresses of the strategy and of each operator's functions."""
    return Descent(
        np.array(operators, _OPERATOR),
        np.arange(len(operators)),
        np.zeros((len(operators), customers + 1), MOVE),
        np.zeros(customers + 2, np.int64),
        np.arange(1, customers + 1, dtype=np.uint16),
        np.zeros(customers + 1, np.uint16),
        new_screen(customers),
        record(_STATE, advance=strategy),
    )


@inline
def start_descent(plan: Plan, descent: Descent, metric: int, rng: Record) -> None:
    state = descent.state
    for route in range(plan.tally.span):
        note_route(plan, descent.screen, route)
    state.clock += 1
    state.valid_from, state.metric = state.clock, metric
    state.stage = state.improved = state.cursor = state.until = state.leader = 0
    shuffle(rng, descent.turns, len(descent.turns))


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
    stale = move.checked < max(
        state.valid_from, state.clock - _JOURNAL, descent.changed[plan.node[u].route]
    )
    if move.change < 0 and move.route != NEW_ROUTE:
        stale |= move.checked < descent.changed[move.route]
    if stale:
        if near[0] & 1 == 0:
            make_neighbourhood(plan, neighbours, state.metric, u)
        move.change = 0
        screen = descent.operator[operator].screen
        count = count_at(screen, (plan, descent.screen, u, near, descent.others))
    else:
        count = _moved_neighbours(plan, descent, near, move.checked)
    move.checked = state.clock
    charge(plan.meter, EXAMINED_CUSTOMER, 1)
    if stale or count:
        charge(plan.meter, SCREENED_MOVE, count)
        call_at(descent.operator[operator].find, (plan, move, u, descent.others[:count], near))


@inline
def _make_move(plan: Plan, descent: Descent, operator: int, u: int) -> None:
    move, tally, own = descent.move[operator, u], plan.tally, wide(plan.node[u].route)
    other = spare_route(plan) if move.route == NEW_ROUTE else move.route
    first, second = plan.route[own], plan.route[other]
    priced = weigh(tally, tally.distance, tally.waiting) + move.change
    served = first.size + second.size
    call_at(descent.operator[operator].make, (plan, move, u, own, other))
    refresh(plan, own, DEPOT, DEPOT)
    if other != own:
        refresh(plan, other, DEPOT, DEPOT)
    if (
        weigh(tally, tally.distance, tally.waiting) != priced
        or first.size + second.size != served
        or first.late + second.late
        or max(first.load, second.load) > tally.capacity
    ):
        raise WrongMoveError
    _note_change(plan, descent, other)
    _note_change(plan, descent, own)


@inline
def _ask_strategy(descent: Descent, change: int, rng: Record) -> None:
    state, order = descent.state, descent.order
    further = count_at(state.advance, (order, state.cursor, change, rng))
    state.until = min(len(order), state.cursor + max(0, further))


@kernel
def descend(plan: Plan, neighbours: Neighbours, descent: Descent, rng: Record) -> bool:
    """Return True at a local optimum of all the operators, False when the slice is over."""
    state, order = descent.state, descent.order
    while state.stage < len(descent.turns):
        if not running(plan.meter):
            return False
        operator = descent.turns[state.stage]
        moves = descent.move[operator]
        if state.cursor == state.until:
            _ask_strategy(descent, wide(0), rng)
        if state.cursor < state.until:
            u = wide(order[state.cursor])
            state.cursor += 1
            _examine(plan, neighbours, descent, operator, u)
            if moves[u].change < moves[state.leader].change:
                state.leader = u
            if state.cursor == state.until < len(order):
                # With no move to make, ask after the pause: the strategy's draws belong to that step.
                if not state.leader:
                    continue
                _ask_strategy(descent, moves[state.leader].change, rng)
        if state.cursor < state.until:
            continue
        if state.leader:
            _make_move(plan, descent, operator, state.leader)
            state.improved = 1
        else:
            state.stage = 0 if state.improved and state.stage else state.stage + 1
            state.improved = 0
        state.cursor = state.until = state.leader = 0
    return True
