"""Our side of the conversation with R."""

import os
import re
import sys
import tempfile
from collections.abc import Callable
from functools import cached_property
from typing import IO, Any, Self

from ...common.errors import InputError, VrptuneError
from ..child import Child, ChildDiedError

_UTF8_LOCALE = "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"


class NoIraceError(VrptuneError):
    """R, irace or rpy2 is missing."""


class RSession:
    """Starts R at the first call, so that what needs no R runs without it."""

    def __init__(self) -> None:
        self._console: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115
        self._child = Child(f"{__package__}.server", _env(), self._console, private_tmpdir=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        self._console.close()

    def kill(self) -> None:
        self._child.close()

    def restart(self) -> None:
        """After a call that was broken off: the next one starts R anew."""
        self._child.kill()

    @cached_property
    def installed(self) -> dict[str, list[str]]:
        """The versions `r` and `irace`, and the `options` that this irace knows."""
        found = self.call("describe", "R")
        if "irace" not in found:
            raise NoIraceError("R has no package irace; `vrptune doctor` says how to install it")
        return found

    @cached_property
    def if_installed(self) -> Self | None:
        try:
            return self if self.installed else None
        except NoIraceError:
            return None

    @property
    def version(self) -> str:
        return self.installed["irace"][0]

    @property
    def is_version_4(self) -> bool:
        return not self.version.startswith("3.")

    def console(self) -> str:
        """All that R has printed."""
        size = os.fstat(self._console.fileno()).st_size
        return os.pread(self._console.fileno(), size, 0).decode(errors="replace")

    def take_console(self) -> str:
        """What R has printed since this was last asked."""
        text = self.console()
        self._console.truncate(0)
        self._console.seek(0)
        return text

    def call(
        self,
        function: str,
        subject: object,
        on_batch: Callable[[dict[str, Any]], dict[str, list[float]]] | None = None,
        **arguments: Any,
    ) -> Any:
        """Call a function of the folder R. An error in R is reported as a fault in `subject`."""
        try:
            kind, content = self._child.ask((function, arguments))
            while kind == "batch" and on_batch:
                kind, content = self._child.ask(on_batch(content))
        except ChildDiedError as death:
            raise VrptuneError(f"R {death}: {self.console()[-500:].strip()}") from None
        if kind == "unavailable":
            self.restart()
            raise NoIraceError(f"R cannot be started ({content}); `vrptune doctor` says what to do")
        if kind == "error":
            message = re.sub(r"\s+", " ", content.replace("== irace ==", "")).strip()
            raise InputError(f"{subject}: {message}")
        return content


def _env() -> dict[str, str]:
    """In the plain C locale, R cannot find a path that is not ASCII."""
    env = dict(os.environ)
    locale = env.get("LC_ALL") or env.get("LC_CTYPE") or env.get("LANG", "")
    return env if "utf" in locale.lower() else env | {"LC_ALL": _UTF8_LOCALE}
