"""The workers of a Dask scheduler. They need vrptune, but neither R nor a shared folder."""

import pickle
import platform
import threading
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any
from uuid import uuid4

from ... import __version__
from ...common.errors import VrptuneError, log
from ..targets.base import Run
from . import worker
from .pool import settle

NEEDS_DASK = "--cluster needs Dask: install vrptune's extra `cluster`"
_CONNECT_SECONDS, _SECONDS_BETWEEN_LOOKS = 15, 1
_OURS = {"Python": ".".join(platform.python_version_tuple()[:2]), "vrptune": __version__}
# It travels as text: the worker may have no vrptune, and compiled code crashes another Python.
# Its result is the run's, or a text that says why the worker is refused.
_TASK = """
import platform
found = {"Python": ".".join(platform.python_version_tuple()[:2]), "vrptune": "none"}
try:
    import vrptune
    found["vrptune"] = vrptune.__version__
except ImportError:
    pass
result = ", and ".join(
    f"its {name} is {found[name]} and this one is {version}"
    for name, version in ours.items() if found[name] != version
)
if result:
    from distributed import get_worker
    name = f"{get_worker().address} on " if task else ""
    result = f"{name}{platform.node()} is refused: {result}"
elif task:
    from vrptune.tuning.execution.remote import attempt
    result = attempt(target, task)
"""
_RUN_TASK = f"exec({_TASK!r}, globals()) or result"


class ClusterPool:
    def __init__(self, address: str, security: Any = None) -> None:
        """Without `security`, Dask's own settings say whether to use TLS."""
        try:
            import distributed
        except ImportError:
            raise VrptuneError(NEEDS_DASK) from None
        try:
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False, security=security
            )
        except (OSError, ValueError, TypeError) as fault:
            raise VrptuneError(f"no Dask scheduler answers at {address}: {fault}") from None
        self._packer = worker.Packer()
        # Once, so that an edit during the job does not reach only some of the workers.
        self._read = cache(Path.read_bytes)
        self._targets: dict[str, Any] = {}
        self._pending: set[Future[worker.Result]] = set()
        self._delivered = 0
        self._fault: Exception | None = None
        self._closed, self._fetching = threading.Event(), threading.Lock()
        scope = {"ours": _OURS, "task": b""}
        refusals = self._client.run(eval, _RUN_TASK, scope, on_error="ignore")
        for name, refusal in refusals.items():
            if refusal:
                self.close()
                raise _refused(f"{name} on {refusal}")
        if not refusals:
            log.warning(self._waiting_notice(address))
        self._present = self._client.nthreads()
        threading.Thread(target=self._watch, daemon=True).start()

    def _waiting_notice(self, address: str) -> str:
        return f"the scheduler at {address} has no worker yet; waiting for one"

    @property
    def size(self) -> int:
        """As of the last look. An adaptive cluster may have none until it is given work."""
        return sum(self._present.values())

    def _watch(self) -> None:
        while not self._closed.wait(_SECONDS_BETWEEN_LOOKS):
            try:
                before, self._present = self._present, self._client.nthreads()
            except Exception:
                return  # the scheduler is gone, which the runs themselves report
            # An adaptive cluster lets idle workers go, and that is no news.
            if self._pending and (lost := len(before.keys() - self._present.keys())):
                left = (
                    f"{len(self._present)} left"
                    if self._present
                    else "none is left; waiting for one"
                )
                log.warning("the cluster lost %d of its workers: %s", lost, left)

    def submit(self, run: Run, urgent: bool) -> Future[worker.Result]:
        """Dask itself sends a run elsewhere when its worker dies or leaves."""
        local: Future[worker.Result] = Future()
        modules = {
            _place(name, path): self._read(path) for name, path in run.target.modules().items()
        }
        packed = self._packer.pack(run)
        if packed.name not in self._targets:  # it may hold much data, so it is sent once
            self._targets[packed.name] = self._client.submit(
                partial(bytes, packed.target), pure=False
            )
        task = pickle.dumps((packed._replace(target=b""), modules))
        scope = {"ours": _OURS, "task": task, "target": self._targets[packed.name]}
        key = f"vrptune-{uuid4().hex}"
        remote = self._client.submit(eval, _RUN_TASK, scope, key=key, priority=int(urgent))
        self._pending.add(local)
        local.add_done_callback(self._pending.discard)
        # Dask withdraws a task that nobody holds.
        local.add_done_callback(lambda _: remote.release())
        remote.add_done_callback(partial(self._deliver, run, local))
        if self._fault:
            settle(local, self._fault)
        return local

    def _deliver(self, run: Run, local: Future[worker.Result], remote: Any) -> None:
        if local.done():
            return
        try:
            result = self._fetch(remote)
            result = worker.failed(run, result) if isinstance(result, worker.Lost) else result
        except BaseException as fault:
            result = VrptuneError(f"the cluster lost a run ({fault!r}); run the command again")
        self._delivered += 1
        settle(local, _refused(result) if isinstance(result, str) else result)

    def _fail(self, fault: Exception) -> None:
        """No run will end any more."""
        self._fault = fault
        for future in self._pending.copy():
            settle(future, fault)

    def _fetch(self, remote: Any) -> Any:
        """Dask would wait for ever, and keep the process alive, if its client closed meanwhile."""
        with self._fetching:
            if self._closed.is_set():
                raise CancelledError
            return remote.result()

    def close(self) -> None:
        self._closed.set()
        if self._fetching.acquire(timeout=_CONNECT_SECONDS):
            self._fetching.release()
        with suppress(OSError):
            self._client.close(timeout=1)


def _place(module: str, source: Path) -> str:
    """Below a folder on the import path."""
    folders = module.split(".")[: None if source.stem == "__init__" else -1]
    return "/".join([*folders, source.name])


def _refused(refusal: str) -> VrptuneError:
    return VrptuneError(f"the worker {refusal}; start the workers from the same environment")
