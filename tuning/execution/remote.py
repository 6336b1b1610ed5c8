"""A run on a Dask worker. It is made in a child, since Dask cannot end a task that has begun."""

import pickle
import sys
import tempfile
import threading
from concurrent.futures import CancelledError
from pathlib import Path

from distributed import Reschedule, get_worker
from distributed.core import Status

from . import worker

# The sources of the user's modules, by their paths below a folder on the import path.
Modules = dict[str, bytes]
_local = threading.local()


def attempt(target: bytes, task: bytes) -> worker.Result | worker.Lost:
    packed, modules = pickle.loads(task)
    # A child that has imported other sources would keep them.
    if getattr(_local, "modules", None) != modules:
        _start_child(modules)
    host = get_worker()
    state = host.state.tasks[host.get_current_task()]

    def is_withdrawn() -> bool:
        """Dask marks the task when its client has released it or has gone."""
        return state.state == "cancelled" or host.status in (Status.closing, Status.closed)

    try:
        packed = packed._replace(target=target)
        result = worker.attempt_in(_local.child, _local.path, packed, is_withdrawn)
    except CancelledError:
        raise Reschedule from None  # in case the scheduler wants it after all
    # Dask would pickle its chain of causes too, which is a circle.
    return type(result)(*result.args) if isinstance(result, worker.Lost) else result


def _start_child(modules: Modules) -> None:
    if hasattr(_local, "child"):
        _local.child.close()
    _local.folder = tempfile.TemporaryDirectory(prefix="vrptune-modules-")
    for name, source in modules.items():
        (path := Path(_local.folder.name, name)).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(source)
    # The worker's own copy is better where it is the same: data may lie beside it.
    same = all(_on_path(name) == source for name, source in modules.items())
    _local.path = sys.path if same else [_local.folder.name, *sys.path]
    _local.child, _local.modules = worker.new_child(), modules


def _on_path(name: str) -> bytes | None:
    path = next(filter(Path.is_file, (Path(folder, name) for folder in sys.path)), None)
    return path.read_bytes() if path else None
