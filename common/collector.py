"""Spares Python's garbage collector the libraries' objects, which it would go through again and again."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def ignoring_old_objects() -> Iterator[None]:
    """Garbage that is made meanwhile is still collected. A caller's own freeze is left as it is."""
    if gc.get_freeze_count():
        yield
        return
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()
