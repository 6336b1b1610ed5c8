"""The solution being worked on: routes as linked nodes, each with its prefix and suffix summary.

Node 0 is the depot at both ends of every route. At rest a solution is a *tour*: all customers
in order, the last of each route negated.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..instance import Instance
from .compiler import Record, Table, inline, kernel, layout, record
from .meter import COPIED_CUSTOMER, REFRESHED_ROUTE, RELINKED_NODE, charge, new_meter
from .segment import SEGMENT, Segment, join, read, waiting, write

INFEASIBLE = 2**61
# The two weights of an objective add up to this, and neither is 0: the lesser breaks ties.
WEIGHT_SUM = 2**16
# Not a plain 0, for which numba would compile each callee once more.
DEPOT: Any = np.int64(0)

# Unsigned links spare each look-up numba's test for a negative index. `head` runs from the depot
# through the node, `tail` from the node to the depot, and `leg` is the distance to the next node.
_LINK = np.uint16
_NODE = layout(
    next=_LINK, prev=_LINK, route=_LINK, position=_LINK, leg=np.int64,
    stop=SEGMENT, head=SEGMENT, tail=SEGMENT,
)  # fmt: skip
_ROUTE = layout("size distance waiting load late", first=_LINK, last=_LINK)
# Routes from `span` on are empty; `used` counts the others that are not.
_TALLY = layout(
    "customers capacity vehicles span used distance waiting late per_distance per_waiting"
)


class Plan(NamedTuple):
    node: Table
    route: Table
    arc: Table
    arc_into: Table
    tally: Record
    meter: Record


def new_plan(instance: Instance) -> Plan:
    count = instance.customers
    node = np.zeros(count + 1, _NODE)
    stop = node["stop"]
    stop["load"], stop["busy"] = instance.demand, instance.service
    stop["finish"], stop["latest"] = instance.ready + instance.service, instance.due
    node["head"] = node["tail"] = stop
    vehicles = min(instance.vehicles or count, count)
    tally = record(_TALLY, customers=count, capacity=instance.capacity, vehicles=vehicles)
    routes = np.zeros(count + 2, _ROUTE)
    return Plan(node, routes, instance._arcs, instance._arcs_into, tally, new_meter())


def as_tour(routes: Iterable[Sequence[int]]) -> np.ndarray:
    """The tour that holds these routes."""
    return np.array([c for r in routes if r for c in (*r[:-1], -r[-1])], np.int16)


@inline
def wide(link: int | np.integer) -> int:
    """As a 64-bit integer: numba compiles a callee anew for each other type, and each literal."""
    return np.int64(link)  # type: ignore[return-value]


@inline
def successor(plan: Plan, route: int, node: int) -> int:
    return wide(plan.node[node].next if node else plan.route[route].first)


@inline
def predecessor(plan: Plan, route: int, node: int) -> int:
    return wide(plan.node[node].prev if node else plan.route[route].last)


@inline
def leg_between(plan: Plan, left: int, right: int) -> int:
    """The distance between two consecutive nodes, without a look-up all over the matrix."""
    return plan.node[left].leg if left else wide(plan.arc[0, right].distance)


@inline
def link(plan: Plan, route: int, left: int, right: int) -> None:
    if left:
        plan.node[left].next = right
    else:
        plan.route[route].first = right
    if right:
        plan.node[right].prev = left
    else:
        plan.route[route].last = left


@inline
def set_weight(tally: Record, waiting_share: float) -> None:
    tally.per_waiting = min(max(1, int(waiting_share * WEIGHT_SUM + 0.5)), WEIGHT_SUM - 1)
    tally.per_distance = WEIGHT_SUM - tally.per_waiting


@inline
def weigh(tally: Record, distance: int, waited: int) -> int:
    return tally.per_distance * distance + tally.per_waiting * waited


@inline
def price(tally: Record, whole_route: Segment) -> int:
    if whole_route.latest < 0 or whole_route.load > tally.capacity:
        return INFEASIBLE
    return weigh(tally, whole_route.distance, waiting(whole_route))


@inline
def route_cost(plan: Plan, route: int) -> int:
    return weigh(plan.tally, plan.route[route].distance, plan.route[route].waiting)


@inline
def price_joined(plan: Plan, left: int, right: int) -> int:
    """The route made of `left`'s head and `right`'s tail."""
    head, tail = read(plan.node[left].head), read(plan.node[right].tail)
    return price(plan.tally, join(head, plan.arc[left, right], tail))


@inline
def price_between(plan: Plan, left: int, customer: int, right: int) -> int:
    """The route made of `left`'s head, one customer and `right`'s tail."""
    head, stop = read(plan.node[left].head), read(plan.node[customer].stop)
    reached = join(head, plan.arc_into[customer, left], stop)
    return price(plan.tally, join(reached, plan.arc[customer, right], read(plan.node[right].tail)))


@inline
def spare_route(plan: Plan) -> int:
    route = 0
    while plan.route[route].size:
        route += 1
    plan.tally.span = max(plan.tally.span, route + 1)
    return route


@kernel
def refresh(plan: Plan, route: int, left: int, right: int) -> None:
    """Bring a route up to date after its links changed between `left` and `right`."""
    node, tally, row = plan.node, plan.tally, plan.route[route]
    here, head, size = left, read(node[left].head), wide(node[left].position)
    steps = -size
    following = successor(plan, route, left)
    while following:
        size += 1
        node[here].leg = plan.arc[here, following].distance
        head = join(head, plan.arc[here, following], read(node[following].stop))
        here, following = following, wide(node[following].next)
        write(node[here].head, head)
        node[here].route, node[here].position = route, size
    node[here].leg = plan.arc[here, 0].distance
    whole = join(head, plan.arc[here, 0], read(node[0].stop))
    row.last = here

    here, tail = right, read(node[right].tail)
    preceding = predecessor(plan, route, right)
    steps += size + node[preceding].position
    while preceding:
        tail = join(read(node[preceding].stop), plan.arc[preceding, here], tail)
        here, preceding = preceding, wide(node[preceding].prev)
        write(node[here].tail, tail)

    late = whole.latest < 0
    waited = 0 if late else waiting(whole)
    tally.distance += whole.distance - row.distance
    tally.waiting += waited - row.waiting
    tally.used += min(size, 1) - min(row.size, 1)
    tally.late += late - row.late
    row.size, row.distance, row.waiting = size, whole.distance, waited
    row.load, row.late = whole.load, late
    charge(plan.meter, RELINKED_NODE, steps)
    charge(plan.meter, REFRESHED_ROUTE, 1)


@inline
def clear(plan: Plan) -> None:
    tally = plan.tally
    for route in range(tally.span):
        row = plan.route[route]
        row.first = row.last = row.size = row.distance = row.waiting = row.load = row.late = 0
    tally.span = tally.used = tally.distance = tally.waiting = tally.late = 0


@kernel
def load_tour(plan: Plan, tour: np.ndarray) -> None:
    clear(plan)
    previous = DEPOT
    for signed in tour:
        route, customer = plan.tally.span, abs(wide(signed))
        link(plan, route, previous, customer)
        previous = customer
        if signed < 0:
            link(plan, route, customer, DEPOT)
            plan.tally.span += 1
            refresh(plan, route, DEPOT, DEPOT)
            previous = DEPOT
    charge(plan.meter, COPIED_CUSTOMER, len(tour))


@inline
def append_route(plan: Plan, route: int, tour: np.ndarray, filled: int) -> int:
    customer = wide(plan.route[route].first)
    while customer:
        following = wide(plan.node[customer].next)
        tour[filled] = customer if following else -customer
        customer, filled = following, filled + 1
    return filled


@kernel
def save_tour(plan: Plan, tour: np.ndarray) -> None:
    filled = 0
    for route in range(plan.tally.span):
        filled = append_route(plan, route, tour, filled)
    charge(plan.meter, COPIED_CUSTOMER, len(tour))


@inline
def copy_tour(source: np.ndarray, target: np.ndarray) -> None:
    for place in range(len(source)):
        target[place] = source[place]
