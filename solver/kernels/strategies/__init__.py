"""The strategies of the local search, a file each: in which order to look, and when to move.

A strategy is one function, which numba compiles: `advance(order, seen, change, rng)`. The first `seen`
customers of `order` have been examined since the last move, and `change` is that of their best move,
or 0. It may reorder the others, and returns how many of them to examine before it is asked again.
Once it returns 0, or all have been seen, that best move is made. If there is none, the operator is done.
"""
