"""A move of the local search, and what the `operators` share."""

from .compiler import Record, inline, kernel, layout
from .meter import PRICED_MOVE, charge
from .plan import DEPOT, Plan, price, wide
from .segment import join, read

# `change` is that of the weighted sum, and `left` and `right` mean what the operator likes. `route`
# is the other route, or NEW_ROUTE. `checked` belongs to the local search.
MOVE = layout("change left right route checked")
NEW_ROUTE = -1


@inline
def keep_better(move: Record, change: int, left: int, right: int, route: int) -> None:
    if change < move.change:
        move.change, move.left, move.right, move.route = change, left, right, route


@kernel
def price_reordered(plan: Plan, before: int, opener: int, start: int, end: int, closer: int,
                    after: int) -> int:  # fmt: skip
    """A route of `before`'s head, `opener`, the stops `start` to `end`, `closer`, `after`'s tail.

    Each of `opener`, `start` and `closer` is left out if 0.
    """
    node, steps = plan.node, 1
    route, here = read(node[before].head), before
    if opener:
        route, here = join(route, plan.arc[here, opener], read(node[opener].stop)), opener
    while start and route.latest >= 0:
        route, here = join(route, plan.arc[here, start], read(node[start].stop)), start
        start = wide(node[start].next) if start != end else DEPOT
        steps += 1
    if closer:
        route, here = join(route, plan.arc[here, closer], read(node[closer].stop)), closer
    charge(plan.meter, PRICED_MOVE, 1 + steps // 8)
    return price(plan.tally, join(route, plan.arc[here, after], read(node[after].tail)))
