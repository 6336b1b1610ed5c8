"""The work meter: kernels count their steps, each kind at its typical price in nanoseconds.

`python -m benchmarks calibrate` fits the prices. Changing one changes every seeded result.
"""

import numpy as np

from .compiler import Record, inline, layout, record

PRICES = {
    "relinked_node": 4.5,
    "refreshed_route": 22,
    "copied_customer": 1.2,
    "split_arc": 9.8,
    "ranked_neighbour": 3,
    "sorted_neighbour": 13,
    "examined_customer": 23,
    "walked_customer": 2.4,
    "noted_customer": 5.4,
    "screened_word": 67,
    "screened_move": 7.9,
    "priced_move": 36,
    "drawn_pattern": 10,
    "cut_pattern": 26,
    "piece_link": 10,
    "branch": 10,
    "counted_pattern": 13,
    "rare_pattern": 30,
    "uncached_pattern": 27,
    "trial": 80,
    "removed_string": 140,
    "inserted_customer": 56,
    "timed_stop": 3.3,
    "screened_place": 2.2,
    "priced_place": 6.1,
    "recombined_customer": 50,
    "episode": 60000,
    "compared_path": 4.8,
    "extended_path": 22,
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
    TRIAL,
    REMOVED_STRING,
    INSERTED_CUSTOMER,
    TIMED_STOP,
    SCREENED_PLACE,
    PRICED_PLACE,
    RECOMBINED_CUSTOMER,
    EPISODE,
    COMPARED_PATH,
    EXTENDED_PATH,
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
