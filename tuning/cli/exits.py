"""Notices, errors and exit statuses, alike for both executables."""

import gc
import logging
import os
import signal
import sys
from collections.abc import Callable

from ...common.errors import InputError, VrptuneError, log


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # Looked up each time, since a progress bar swaps sys.stderr to print above itself.
        print(f"vrptune: {record.getMessage()}", file=sys.stderr)


def _terminate(*_: object) -> None:
    """Slurm and `srun` each send one, and the second must not cut the way out short."""
    signal.signal(signal.SIGTERM, lambda *_: None)
    raise KeyboardInterrupt


def run_command(command: Callable[[], object]) -> None:
    """Exit with 0 when done, 2 on bad input, 1 on another failure, and 130 when interrupted."""
    log.addHandler(_Notices())
    # A shell starts background jobs with SIGINT ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, _terminate)
    try:
        command()
        sys.stdout.flush()
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except (VrptuneError, OSError, MemoryError) as fault:
        log.error("error: %s", str(fault) or "out of memory")
        sys.exit(2 if isinstance(fault, InputError) else 1)
    finally:
        gc.freeze()  # collecting numba's objects on the way out takes a tenth of a second
