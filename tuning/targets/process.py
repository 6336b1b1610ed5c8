"""Calls a user's program, and keeps the end of what it printed."""

import errno
import os
import subprocess
import threading
import time
from contextlib import suppress
from selectors import EVENT_READ, DefaultSelector
from typing import IO, NamedTuple

_SHOWN_OUTPUT = 1500
# Bytes of each stream. They are held in memory, so no output can fill a disk.
_MOST_OUTPUT = 2**26
# No pipe holds more than this, so one read empties it.
_CHUNK = 2**20
_SECONDS_BETWEEN_LOOKS = 0.02


class Call(NamedTuple):
    """The status is None after a time-out."""

    status: int | None
    output: str
    errors: str

    def shown(self) -> str:
        return f"stdout: {_tail(self.output)}\nstderr: {_tail(self.errors)}"


def call(words: list[str], folder: str, seconds: float) -> Call:
    """Raises OSError if it cannot start. A child that outlives the program is not waited for."""
    deadline = time.monotonic() + seconds
    try:
        process = _start(words, folder)
    except OSError as fault:
        if fault.errno != errno.ENOEXEC:
            raise
        process = _start(["/bin/sh", *words], folder)  # as irace runs a script with no #! line
    status, printed = None, [bytearray(), bytearray()]
    with DefaultSelector() as pipes:
        for pipe, kept in zip((process.stdout, process.stderr), printed, strict=True):
            assert pipe
            pipes.register(pipe, EVENT_READ, (pipe, kept))
        while pipes.get_map() and process.poll() is None and time.monotonic() < deadline:
            _read(pipes, min(_SECONDS_BETWEEN_LOOKS, deadline - time.monotonic()))
        try:
            status = process.wait(max(0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            _kill_tree(process)
        for _ in ("what is left", "the end of the file"):
            _read(pipes, 0)
        for held in pipes.get_map().values():
            threading.Thread(target=_discard, args=[held.fileobj], daemon=True).start()
    return Call(status, *(kept.decode(errors="replace") for kept in printed))


def _start(words: list[str], folder: str) -> subprocess.Popen[bytes]:
    pipe = subprocess.PIPE
    return subprocess.Popen(words, cwd=folder, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe)


def _read(pipes: DefaultSelector, seconds: float) -> None:
    for ready, _ in pipes.select(seconds):
        pipe, kept = ready.data
        if chunk := os.read(ready.fd, _CHUNK):
            kept += chunk
            del kept[:-_MOST_OUTPUT]
        else:
            pipes.unregister(pipe)
            pipe.close()


def _discard(pipe: IO[bytes]) -> None:
    """A server that the program left running would die of writing to a closed pipe."""
    with pipe:
        while pipe.read(_CHUNK):
            pass


def _kill_tree(process: subprocess.Popen[bytes]) -> None:
    import psutil

    descendants = []
    with suppress(psutil.Error):
        descendants = psutil.Process(process.pid).children(recursive=True)
    process.kill()  # first, or a script would go on to its next line
    for descendant in descendants:
        with suppress(psutil.Error):
            descendant.kill()
    process.wait()


def _tail(text: str) -> str:
    return text.strip()[-_SHOWN_OUTPUT:] or "(nothing)"
