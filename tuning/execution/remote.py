"""A run on a Dask worker. The user's own Python code runs in a child, which can be killed."""

import sys
import tempfile
import threading
from pathlib import Path

from . import worker

# The sources of the user's modules, by their paths below a folder on the import path.
Modules = dict[str, bytes]
_local = threading.local()


def attempt(
    target: bytes, packed: worker.Packed, apart: bool, modules: Modules
) -> worker.Result | worker.Lost:
    packed = packed._replace(target=target)
    if not apart:
        return worker.attempt(worker.unpack(packed))
    # A child that has imported other sources would keep them.
    if getattr(_local, "modules", None) != modules:
        _start_child(modules)
    return worker.attempt_in(_local.child, _local.path, packed)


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
