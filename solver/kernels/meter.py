"""The work meter: kernels count their steps, each kind at its typical price in nanoseconds.

`python -m benchmarks.calibrate` fits the prices. Changing one changes every seeded result.
"""

import numpy as np

from .compiler import Record, inline, layout, record

PRICES = {
    "relinked_node": 3,
    "refreshed_route": 25,
    "copied_customer": 2,
    "split_arc": 8,
    "ranked_neighbour": 20,
    "examined_customer": 40,
    "screened_move": 8,
    "priced_move": 50,
    "drawn_pattern": 15,
    "cut_pattern": 80,
    "piece_link": 8,
    "branch": 20,
    "counted_pattern": 22,
    "removed_customer": 70,
    "screened_place": 2.5,
    "priced_place": 20,
    "recombined_customer": 15,
    "episode": 60000,
}
(
    RELINKED_NODE,
    REFRESHED_ROUTE,
    COPIED_CUSTOMER,
    SPLIT_ARC,
    RANKED_NEIGHBOUR,
    EXAMINED_CUSTOMER,
    SCREENED_MOVE,
    PRICED_MOVE,
    DRAWN_PATTERN,
    CUT_PATTERN,
    PIECE_LINK,
    BRANCH,
    COUNTED_PATTERN,
    REMOVED_CUSTOMER,
    SCREENED_PLACE,
    PRICED_PLACE,
    RECOMBINED_CUSTOMER,
    EPISODE,
) = np.arange(len(PRICES))

# `pause` is where the current slice of the search ends.
_METER = layout("spent pause", steps=(np.int64, len(PRICES)), price=(np.float64, len(PRICES)))


def new_meter() -> Record:
    return record(_METER, price=list(PRICES.values()))


@inline
def charge(meter: Record, kind: int, count: int) -> None:
    meter.steps[kind] += count
    meter.spent += int(meter.price[kind] * count)


@inline
def running(meter: Record) -> bool:
    return meter.spent < meter.pause
