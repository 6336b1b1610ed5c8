"""Helper processes that end with their parent, however it ends."""

import math
import os
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection, Pipe
from typing import IO, Any

_SECONDS_BETWEEN_LOOKS = 0.1


class ChildDiedError(Exception):
    pass


class Child:
    """Runs `module.serve(receive, send)` in a new interpreter, from the first question on.

    Unlike `multiprocessing`, it does not import the user's main script again. It leads a process
    group of its own: Ctrl-C reaches only the parent, and one signal ends it with all it started.
    That signal flushes nothing, so its output is unbuffered. After a death, the next question
    starts another process. A `private_tmpdir` is its TMPDIR, and goes with it.
    """

    def __init__(
        self,
        module: str,
        env: Mapping[str, str] = os.environ,
        output: IO[bytes] | None = None,
        private_tmpdir: bool = False,
    ) -> None:
        self._module, self._env, self._output = module, env, output
        self._private_tmpdir, self._tmpdir = private_tmpdir, ""
        self._process: subprocess.Popen[bytes] | None = None
        self._lock, self._closed = threading.Lock(), False

    def ask(
        self, message: Any, seconds: float | None = None, is_withdrawn: Callable[[], bool] = bool
    ) -> Any:
        """Ends the process and raises TimeoutError if there is no answer within `seconds`.

        Once the question `is_withdrawn`, it does the same with CancelledError.
        """
        with self._lock:
            if self._closed:
                raise CancelledError
            process = self._process = self._process or self._start()
        try:
            self._pipe.send(message)
            if self._answers_within(seconds, is_withdrawn):
                return self._pipe.recv()
        except (EOFError, OSError):
            self.kill()
            status = process.returncode
            how = f"was killed by signal {-status}" if status < 0 else f"exited with {status}"
            raise ChildDiedError(how) from None
        self.kill()
        raise CancelledError if is_withdrawn() else TimeoutError

    def _answers_within(self, seconds: float | None, is_withdrawn: Callable[[], bool]) -> bool:
        deadline = time.monotonic() + (math.inf if seconds is None else seconds)
        while not self._pipe.poll(min(_SECONDS_BETWEEN_LOOKS, deadline - time.monotonic())):
            if time.monotonic() >= deadline or is_withdrawn():
                return False
        return True

    def kill(self) -> None:
        with self._lock:
            if self._process:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(self._process.pid, signal.SIGKILL)
                self._process.wait()
                self._process = None
                shutil.rmtree(self._tmpdir, ignore_errors=True)

    def close(self) -> None:
        """For good, from any thread."""
        self._closed = True
        self.kill()

    def _start(self) -> subprocess.Popen[bytes]:
        env = dict(self._env)
        if self._private_tmpdir:
            env["TMPDIR"] = self._tmpdir = tempfile.mkdtemp(prefix="vrptune-")
        self._pipe, theirs = Pipe()
        arguments = f"{self._module!r}, {theirs.fileno()}, {self._tmpdir!r}"
        start = f"from {__name__} import _attach; _attach({arguments})"
        with theirs:
            return subprocess.Popen(
                [sys.executable, "-P", "-u", "-c", start],
                stdin=subprocess.DEVNULL,
                stdout=self._output,
                stderr=self._output,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
                env=env,
            )


def _attach(module: str, descriptor: int, tmpdir: str) -> None:
    os.set_inheritable(descriptor, False)
    pipe = Connection(descriptor)
    os.register_at_fork(after_in_child=pipe.close)  # or a fork would hide this process's death
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                inbox.put(pipe.recv())
        finally:
            shutil.rmtree(tmpdir, ignore_errors=True)
            os.killpg(0, signal.SIGKILL)

    listener = threading.Thread(target=listen, daemon=True)
    listener.start()
    try:
        import_module(module).serve(inbox.get, pipe.send)
    except BrokenPipeError:
        listener.join()
