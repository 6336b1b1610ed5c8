"""Split (Prins 2004): cut a permutation into the feasible routes of least weighted sum."""

import numpy as np

from .compiler import Table, kernel, layout
from .meter import SPLIT_ARC, charge
from .plan import DEPOT, INFEASIBLE, Plan, price, wide
from .segment import join, read

# Label k: the least cost of serving the first k customers, and where its last route starts.
LABEL = layout("cost start")


@kernel
def split(plan: Plan, tour: np.ndarray, label: Table) -> None:
    """Turn a permutation into a tour, in place."""
    count, depot, steps = len(tour), read(plan.node[0].stop), 0
    for served in range(1, count + 1):
        label[served].cost = INFEASIBLE
    for start in range(count):
        route, here = depot, DEPOT
        for end in range(start, count):
            customer = wide(tour[end])
            route = join(route, plan.arc[here, customer], read(plan.node[customer].stop))
            steps += 1
            if route.latest < 0 or route.load > plan.tally.capacity:
                break
            here = customer
            cost = label[start].cost + price(plan.tally, join(route, plan.arc[here, 0], depot))
            if cost < label[end + 1].cost:
                label[end + 1].cost, label[end + 1].start = cost, start
    while count:
        tour[count - 1] = -tour[count - 1]
        count = label[count].start
    charge(plan.meter, SPLIT_ARC, steps)
