"""The operators of the local search, a file each. docs/extending.md writes a further one.

A move of the customer u changes u's route and at most one other. An operator has these functions,
which numba compiles. None may allocate.

`find(plan, move, u, others, near)` offers `keep_better` the moves of u with the customers `others`,
and changes nothing else. `near` is the bit set of all u's neighbours. A move's price may depend only
on its two routes, since `find` is asked again only when one of them has changed.

`make(plan, move, u, own, other)` links the nodes of those two routes anew, and no more.

`screen(plan, table, u, near, others)` is optional. It puts into `others` those of `near` with whom u
may have an improving move, and counts them. `screening.py` describes the table.

Ours price a move between routes in constant time. They drop it unpriced if a window or the capacity
forbids it, or if its distance change outweighs all the waiting of its routes, which is the most
that it could save. The tests share one `min`, since one branch costs less than several.
"""
