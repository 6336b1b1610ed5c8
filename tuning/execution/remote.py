"""A run on a Dask worker. The user's own Python code runs in a child, which can be killed."""

import sys
import tempfile
import threading
from pathlib import Path

from ...common.errors import VrptuneError
from ...common.retry import TransientError, retried
from ..child import Child, ChildDiedError
from ..targets.outcome import Outcome
from . import worker
from .local_pool import ask_worker

# The sources of the user's modules, by their paths below a folder on the import path.
Modules = dict[str, bytes]
_own = threading.local()


def attempt(
    packed: worker.Packed, apart: bool, modules: Modules, seconds: float | None
) -> Outcome | VrptuneError | type[TimeoutError] | ChildDiedError:
    if not apart:
        return worker.attempt(worker.unpack(packed))
    try:
        return _ask(packed, modules, seconds)
    except TimeoutError:
        return TimeoutError
    except ChildDiedError as death:
        return death


@retried
def _ask(packed: worker.Packed, modules: Modules, seconds: float | None) -> Outcome | VrptuneError:
    # A child that has imported other sources would keep them.
    if getattr(_own, "modules", None) != modules:
        _start_child(modules)
    try:
        return ask_worker(_own.child, _own.path, packed, seconds)
    except (TransientError, TimeoutError):
        _own.modules = None
        raise


def _start_child(modules: Modules) -> None:
    if hasattr(_own, "child"):
        _own.child.close()
    _own.folder = tempfile.TemporaryDirectory(prefix="vrptune-modules-")
    for name, source in modules.items():
        (path := Path(_own.folder.name, name)).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(source)
    # The worker's own copy is better where it is the same: data may lie beside it.
    same = all(_on_path(name) == source for name, source in modules.items())
    _own.path = sys.path if same else [_own.folder.name, *sys.path]
    _own.child, _own.modules = Child(worker.__name__), modules


def _on_path(name: str) -> bytes | None:
    path = next(filter(Path.is_file, (Path(folder, name) for folder in sys.path)), None)
    return path.read_bytes() if path else None
