"""One thread for linear algebra: sums then come in one order, however many cores there are."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import scipy.linalg  # noqa: F401  It brings a BLAS of its own, which must be loaded to be limited.
from threadpoolctl import ThreadpoolController

# The limit is the whole process's, so studies that run side by side take turns.
_TURN = threading.RLock()


@contextmanager
def one_thread() -> Iterator[None]:
    """Hold this around all work with the model."""
    with _TURN, _controller().limit(limits=1, user_api="blas"):
        yield


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()
