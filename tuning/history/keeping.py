"""Finished results are copied aside before a command replaces them."""

import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path

from ...common.errors import VrptuneError, log
from ...common.files import SCRATCH_SUFFIX
from ...common.ownership import LIST_NAME, STORE_NAME, is_ours
from .store import Store

_PREFIX = "earlier-"
# The folders that this process works in, and whether their results have been copied since.
_is_kept: dict[Path, bool] = {}
_lock = threading.Lock()


@contextmanager
def working_in(path: Path) -> Iterator[None]:
    _is_kept[path.resolve()] = False
    try:
        yield
    finally:
        del _is_kept[path.resolve()]


def keep_results(path: Path) -> None:
    """Copy the folder, or the study that it is part of, to `earlier-N` within it: once a command."""
    path = path.resolve()
    root = path.parent if path.parent in _is_kept else path
    with _lock:
        if _is_kept.get(root, False):
            return
        place = next(own for n in count(1) if not (own := root / f"{_PREFIX}{n}").exists())
        scratch = root / f".earlier{SCRATCH_SUFFIX}"
        try:
            _copy(root, scratch)
            scratch.rename(place)
        except OSError as fault:
            raise VrptuneError(
                f"cannot keep the results of {root} before replacing them: {fault}"
            ) from None
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
        _is_kept[root] = True
    log.warning("the results so far, with their report, are kept in %s", place)


def _copy(source: Path, copy: Path) -> None:
    """Our own files alone: the folder may be the user's project."""
    copy.mkdir()
    for path in source.iterdir():
        if path.name == STORE_NAME:
            with closing(Store(path, read_only=True)) as store:
                store.copy_to(copy / path.name)
        elif path.name == LIST_NAME or is_ours(path):
            shutil.copy2(path, copy)
        elif _is_part(path):
            _copy(path, copy / path.name)


def _is_part(path: Path) -> bool:
    is_copy = path.name.startswith(_PREFIX) or path.name.endswith(SCRATCH_SUFFIX)
    if is_copy or path.is_symlink():
        return False
    return any(os.path.isfile(path / name) for name in (STORE_NAME, LIST_NAME))  # noqa: PTH113
