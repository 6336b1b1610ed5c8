"""Compiler flags, the on-disk cache, and the buffers that kernels work in."""

import hashlib
import os
import platform
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
import platformdirs
from llvmlite.binding import get_host_cpu_features, get_host_cpu_name

from ...common.errors import log

# numba reaches the fields of a structured array as attributes, which numpy's types cannot express.
Record = Any
Table = Any
Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime there is no reference counting, and an allocation is a compile error.
_FLAGS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_loaded: dict[Callable[..., Any], Callable[..., Any]] = {}


def inline(function: Function) -> Function:
    """A helper that is compiled into its callers. Python must not call it."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_FLAGS)(function)


def view(function: Function) -> Function:
    """A helper that returns part of an array, which only one pasted into its caller may do."""
    return numba.njit(inline="always", **_FLAGS)(function)


def kernel(function: Function) -> Function:
    """A step of an algorithm. Python must not call it."""
    return numba.njit(no_cpython_wrapper=True, **_FLAGS)(function)


def entry(function: Function) -> Function:
    """A kernel that Python calls, through `call`, and that is cached on disk."""
    return _cached(function, nogil=True)


def cached_kernel(function: Callable[..., Any], signature: Any) -> Any:
    """A kernel that is called by its address, from the disk if it is there."""
    dispatcher = _cached(function, no_cpython_wrapper=True)
    _machine_code(dispatcher, signature)
    return dispatcher


def _cached(function: Callable[..., Any], **flags: bool) -> Any:
    others = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder())
    try:
        return numba.njit(cache=True, **flags, **_FLAGS)(function)
    finally:
        numba.config.CACHE_DIR = others


def call(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a loaded entry without numba's dispatch, which takes a millisecond on nested tuples."""
    return _loaded[function](*arguments)


def load(examples: dict[Any, tuple[Any, ...]]) -> None:
    """Load entries for arguments like these from the cache, or compile them."""
    for function, arguments in examples.items():
        _loaded[function] = _machine_code(function, tuple(map(numba.typeof, arguments)))


@contextmanager
def first_compilation(some_entry: Any) -> Iterator[None]:
    """Until the cache has been filled once, other processes wait for this one."""
    # numba keeps one cache for each place that the package is installed in.
    done = Path(some_entry.stats.cache_path) / "compiled.done"
    if done.exists():
        yield
        return
    from filelock import FileLock

    with FileLock(done.with_suffix(".lock")):
        if not done.exists():
            log.warning("compiling the solver; this happens once and takes under a minute")
        yield
        done.touch()


def _machine_code(function: Any, signature: Any) -> Callable[..., Any]:
    # numba's own way into its cache first sets up the whole compiler, which takes half a second.
    with suppress(AttributeError, TypeError):
        if cached := function._cache._load_overload(signature, function.targetctx):
            function.add_overload(cached)
    return function.compile(signature)


@cache
def cache_folder() -> Path:
    """A folder named after the processor and all kernel sources; numba misses a callee's edit."""
    # Not `sys.version`: under R's library path, Python may load another patch release's libpython.
    python = sys.implementation.cache_tag
    digest = hashlib.sha256(f"{numba.__version__} {python} {_processor()}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        # numba compiles a touched file again, and that too should be announced and locked.
        digest.update(source.read_bytes() + str(source.stat().st_mtime).encode())
    preferred = Path(os.environ.get("VRPTUNE_CACHE") or platformdirs.user_cache_dir("vrptune"))
    for root in (preferred, Path(tempfile.gettempdir()) / f"vrptune-{os.getuid()}"):
        folder = root / digest.hexdigest()[:16]
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache holds machine code, so a stranger's folder in /tmp must not be trusted.
            if root is preferred or _is_private(root):
                folder.mkdir(exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
        except OSError:
            continue
    return Path(tempfile.mkdtemp(prefix="vrptune-"))


def _processor() -> str:
    """Machines that share a cache must not load each other's code, which their CPU may not run."""
    name = numba.config.CPU_NAME or get_host_cpu_name()
    features = numba.config.CPU_FEATURES
    with suppress(RuntimeError):  # LLVM cannot list the features of every processor
        features = get_host_cpu_features().flatten() if features is None else features
    return f"{platform.machine()} {name} {features}"


def _is_private(folder: Path) -> bool:
    status = folder.lstat()
    own = stat.S_ISDIR(status.st_mode) and status.st_uid == os.getuid()
    return own and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


def layout(whole: str = "", **others: Any) -> np.dtype:
    """A record type: the names in `whole` are 64-bit integers, the others have the given types."""
    return np.dtype([*((name, np.int64) for name in whole.split()), *others.items()], align=True)


def record(dtype: np.dtype, **values: Any) -> Record:
    """One mutable record, which kernels receive as a pointer."""
    made = np.zeros(1, dtype)[0]
    for name, value in values.items():
        made[name] = value
    return made
