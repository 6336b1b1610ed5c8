"""All that a function reaches in the user's modules, and how a worker comes to have the same."""

import os
import pickle
import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

from ...common.ownership import file_digest
from .fingerprint import Fingerprint
from .named_files import programs_among
from .outcome import RunError
from .pickling import dumps
from .user_code import sources_of


class _Value(NamedTuple):
    """Of a module's variable, or of an attribute of its class or function. `name` may have dots."""

    module: str
    name: str
    digest: str
    pickled: bytes | None


class Reach:
    """A worker imports the user's modules anew, and so lacks what the caller has put into them."""

    def __init__(self, function: object, others: Iterable[object]) -> None:
        found = Fingerprint(function, counts_generators=False)
        found.explore(others)
        self.digest, self.sources = found.digest, sources_of(sorted(found.modules))
        self.named = list(map(Path, sorted(filter(os.path.isfile, found.texts))))
        self.named += programs_among(word for text in found.texts for word in text.split()[:1])
        self._imported = sorted(found.imported)
        self._files = {name: file_digest(path) for name, path in self.sources.items()}
        held = [
            (module, name, value)
            for (module, name), value in found.variables.items()
            if module in self.sources and not isinstance(value, ModuleType)
        ]
        # A pool of processes that the function starts looks these up in the script.
        self._script: dict[str, Any] = {
            value.__name__: value
            for value in found.reached()
            if isinstance(value, FunctionType | type) and _is_of_the_script(value)
        }
        if os.path.isfile(file := getattr(sys.modules["__main__"], "__file__", "")):  # noqa: PTH113
            self._script["__file__"] = file
        self._arguments = sys.argv
        # Data first, since a function's digest covers the data that it reads.
        held.sort(key=lambda own: callable(own[2]))
        digests = Fingerprint(None)
        self._values = [_Value(m, n, digests.of(value), _pickled(value)) for m, n, value in held]

    def restore(self) -> None:
        """In a worker. A function that travels by value brings its globals, and imports nothing."""
        vars(sys.modules["__main__"]).update(self._script)
        sys.argv = self._arguments
        for name in self._imported:
            import_module(name)
        for name, digest in self._files.items():
            file = getattr(sys.modules.get(name), "__file__", None)
            if file and file_digest(Path(file)) != digest:
                raise RunError(f"{file} was edited while the job ran; run the same command again")
        digests = Fingerprint(None)
        for value in (own for own in self._values if own.module in sys.modules):
            *path, name = value.name.split(".")
            owner: Any = sys.modules[value.module]
            for part in path:
                owner = getattr(owner, part, None)
            here = getattr(owner, name, None)
            if owner is None or (hasattr(owner, name) and digests.of(here) == value.digest):
                continue
            if value.pickled is not None:
                setattr(owner, name, pickle.loads(value.pickled))
            elif not _is_yet_to_be_made(here):
                raise RunError(
                    f"{value.module}.{value.name} is not what importing {value.module} gives, and "
                    "cannot be pickled for the workers; make it in that module, or in the target"
                )


def _is_of_the_script(value: FunctionType | type) -> bool:
    is_named = vars(sys.modules["__main__"]).get(value.__qualname__) is value
    return is_named and value.__module__ == "__main__"


def _pickled(value: object) -> bytes | None:
    with suppress(Exception):
        return dumps(value)
    return None


def _is_yet_to_be_made(value: object) -> bool:
    """As a connection is that the target opens at its first call."""
    return value is None or (isinstance(value, dict | list) and not value)
