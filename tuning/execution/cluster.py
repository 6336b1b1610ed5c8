"""The workers of a Dask scheduler. They need vrptune, but neither R nor a shared folder."""

import threading
from concurrent.futures import CancelledError, Future, InvalidStateError
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from ... import __version__
from ...common.errors import VrptuneError, log
from ..child import ChildDiedError
from ..targets.base import Run
from . import worker

_CONNECT_SECONDS, _SECONDS_BETWEEN_LOOKS = 15, 1


def _remote_task() -> Any:
    # Nested, so that it travels by value and runs on a worker with any vrptune, or none.
    def vrptune_run(expected: str, task: tuple[Any, ...] | None, target: bytes = b"") -> Any:
        try:
            import vrptune

            found = vrptune.__version__
        except ImportError:
            found = "none"
        if found != expected:
            return found
        from vrptune.tuning.execution.remote import attempt

        return task and attempt(target, *task)

    return vrptune_run


class ClusterPool:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise VrptuneError("--cluster needs Dask: install vrptune's extra `cluster`") from None
        try:
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as fault:
            raise VrptuneError(f"no Dask scheduler answers at {address}: {fault}") from None
        self._task, self._killed = _remote_task(), distributed.KilledWorker
        self._packer = worker.Packer()
        # Once, so that an edit during the job does not reach only some of the workers.
        self._read = cache(Path.read_bytes)
        self._targets: dict[str, Any] = {}
        self._pending: set[Any] = set()
        self._closed, self._fetching = threading.Event(), threading.Lock()
        releases = self._client.run(self._task, __version__, None, on_error="ignore")
        for name, found in releases.items():
            if found:
                self.close()
                raise _refusal(f"the worker {name}", found)
        if not releases:
            log.warning("the scheduler at %s has no worker yet; waiting for one", address)
        self._present = self._client.nthreads()
        threading.Thread(target=self._watch, daemon=True).start()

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
        task = packed._replace(target=b""), not run.target.STOPS_ITSELF, modules
        # Bound, since Dask would search a bare tuple for tasks of its own.
        remote = self._client.submit(
            partial(self._task, __version__, task),
            self._targets[packed.name],
            pure=False,
            priority=int(urgent),
        )
        self._pending.add(remote)

        def deliver(remote: Any) -> None:
            try:
                result = self._fetch(remote)
            except self._killed:
                result = ChildDiedError("died, as did every other that took it")
            except BaseException as fault:
                result = VrptuneError(f"the cluster lost a run ({fault!r}); run the command again")
            if isinstance(result, worker.Lost):
                result = worker.failed(run, result)
            self._pending.discard(remote)
            with suppress(InvalidStateError):
                local.set_result(_refusal("a worker", result) if type(result) is str else result)

        remote.add_done_callback(deliver)
        return local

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


def _refusal(who: str, found: str) -> VrptuneError:
    return VrptuneError(f"{who} is refused: its vrptune is {found}, and this one is {__version__}")
