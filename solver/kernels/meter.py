"""The work meter: kernels count their steps, each kind at its typical price in nanoseconds.

`python -m benchmarks calibrate` fits the prices. Changing one changes every seeded result.
"""

import numpy as np

from .compiler import Record, inline, layout, record

PRICES = {
    "relinked_node": 4,
    "refreshed_route": 25,
    "copied_customer": 1,
    "split_arc": 11.5,
    "ranked_neighbour": 2.5,
    "sorted_neighbour": 13,
    "examined_customer": 20,
    "walked_customer": 3,
    "noted_customer": 4,
    "screened_word": 65,
    "screened_move": 8,
    "priced_move": 33,
    "drawn_pattern": 40,
    "cut_pattern": 50,
    "piece_link": 9,
    "branch": 20,
    "counted_pattern": 16,
    "rare_pattern": 30,
    "uncached_pattern": 25,
    "opened_cell": 50,
    "removed_customer": 90,
    "screened_place": 4.8,
    "priced_place": 22,
    "recombined_customer": 18,
    "episode": 75000,
}
(
    RELINKED_NODE,
    REFRESHED_ROUTE,
    COPIED_CUSTOMER,
    SPLIT_ARC,
    RANKED_NEIGHBOUR,
    SORTED_NEIGHBOUR,
    EXAMINED_CUSTOMER,
    WALKED_CUSTOMER,
    NOTED_CUSTOMER,
    SCREENED_WORD,
    SCREENED_MOVE,
    PRICED_MOVE,
    DRAWN_PATTERN,
    CUT_PATTERN,
    PIECE_LINK,
    BRANCH,
    COUNTED_PATTERN,
    RARE_PATTERN,
    UNCACHED_PATTERN,
    OPENED_CELL,
    REMOVED_CUSTOMER,
    SCREENED_PLACE,
    PRICED_PLACE,
    RECOMBINED_CUSTOMER,
    EPISODE,
) = range(len(PRICES))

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
