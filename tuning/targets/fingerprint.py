"""A digest of all that a function can reach in the user's own code and data."""

import copyreg
import hashlib
import os
import random
import sys
from collections.abc import Iterable
from pathlib import PurePath
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from ...common.ownership import file_digest
from .pickling import is_global_generator
from .user_code import imports_of, is_users, nested, sources_of

_PLAIN = (type(None), bool, int, float, complex, type(...), type(NotImplemented), range)
# What Python itself puts into a class, and may add to later.
_BOOKKEEPING = (
    "__dict__", "__weakref__", "__doc__", "__module__", "_abc_", "__abstractmethods__", "__annotat",
    "__dataclass_", "__firstlineno__", "__slotnames__", "__orig_bases__", "__parameters__",
    "__pydantic_", "__signature__", "__attrs_",
)  # fmt: skip
_WITHOUT_EFFECT = ("logging", "_thread", "threading", "typing")
_GENERATORS = (random.Random, np.random.RandomState, np.random.Generator, np.random.BitGenerator)
# With these, code can get at any variable of a module.
_BY_NAME = frozenset(("getattr", "vars", "globals", "__dict__"))
_LONGEST_PATH = 1000
# Bytecode differs between Pythons. Raise the number when the same function gets another digest.
READER = f"{sys.implementation.cache_tag} 2"


class Fingerprint:
    """Follows globals, closures, defaults, classes, objects and imports. A library counts by name.

    Comments, line numbers and code that the function cannot reach leave the `digest` as it is. So does
    the state of a generator of random numbers, unless it `counts_generators`.
    """

    def __init__(self, function: object, counts_generators: bool = True) -> None:
        self.texts: set[str] = set()  # some may name files
        self.modules: set[str] = set()  # the user's own
        self.imported: set[str] = set()  # those of them that it imports only as it runs
        self.variables: dict[tuple[str, str], object] = {}  # by module and dotted name
        self.opaque: set[str] = set()  # types whose content cannot be read
        self._counts_generators = counts_generators
        self._seen: dict[int, tuple[object, bytes]] = {}
        # Scopes and names that it may reach, but whose values would make the digest hang on chance.
        self._maybe: list[tuple[dict[str, Any], list[str]]] = []
        self.digest = self.of(function)

    def of(self, value: object) -> str:
        return self._of(value).hex()

    def reached(self) -> list[object]:
        return [value for value, _ in self._seen.values()]

    def explore(self, others: Iterable[object]) -> None:
        """Add what it may reach, and what these do, to all but the `digest`."""
        self._all("", others)
        while self._maybe:
            self._of(self._named(*self._maybe.pop()))

    def _of(self, value: Any) -> bytes:
        if type(value) in _PLAIN:
            return _hashed(repr(value).encode())
        if id(value) not in self._seen:
            self._seen[id(value)] = value, b"met again inside itself"
            try:
                found = self._content(value)
            except Exception:
                self.opaque.add(type(value).__name__)
                found = type(value).__qualname__.encode()
            self._seen[id(value)] = value, _hashed(found)
        return self._seen[id(value)][1]

    def _all(self, label: str, values: Iterable[Any]) -> bytes:
        return label.encode() + b"".join(map(self._of, values))

    def _content(self, value: Any) -> bytes:
        kind = type(value)
        if kind is str or isinstance(value, PurePath):
            if len(text := str(value)) < _LONGEST_PATH:
                self.texts.add(text)
            return b"text" + text.encode("utf-8", "surrogatepass")
        if kind in (bytes, bytearray):
            return b"bytes" + bytes(value)
        if kind in (list, tuple):
            return self._all(kind.__name__, value)
        if kind is dict:
            return self._all("dict", (part for pair in value.items() for part in pair))
        if kind in (set, frozenset):
            return b"set" + b"".join(sorted(map(self._of, value)))
        if isinstance(value, CodeType):
            counts = value.co_argcount, value.co_kwonlyargcount
            tries = [value.co_exceptiontable] * bool(value.co_exceptiontable)
            parts = value.co_code, value.co_consts, value.co_names, *counts, *tries
            return self._all("code", parts)
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, MethodType):
            return self._all("method", (value.__func__, value.__self__))
        if isinstance(value, ModuleType):
            return self._module(value.__name__)
        if isinstance(value, type):
            return self._class(value)
        if isinstance(value, property):
            return self._all("property", (value.fget, value.fset))
        if isinstance(value, _GENERATORS) and (
            is_global_generator(value) or not self._counts_generators
        ):
            return b"generator"
        return self._object(value)

    def _function(self, function: FunctionType) -> bytes:
        cells = [value for cell in function.__closure__ or () for value in _held(cell)]
        module = function.__globals__.get("__name__")
        if not is_users(module):
            # A library's decorator holds the user's function, and perhaps its settings.
            local = "<locals>" in function.__code__.co_qualname
            return self._all(f"{module}.{function.__qualname__}", cells if local else ())
        code, scope = function.__code__, function.__globals__
        names = sorted({name for part in nested(code) for name in part.co_names})
        self.modules.add(str(module))
        used = self._named(scope, names)
        bound = [*cells, *used.values(), *(function.__defaults__ or ())]
        modules = _own_modules(bound)
        imports = list(imports_of(code, scope.get("__package__")))
        loaded = _own_modules(map(sys.modules.get, _with_parents(imports)))
        self.imported.update(own.__name__ for own in loaded if own.__name__ != "__main__")
        for own in modules:  # it grows by the submodules that the code names
            modules += [m for m in _own_modules(map(vars(own).get, names)) if m not in modules]
        inner = [self._named(vars(own), names) for own in modules]
        self._maybe += [(vars(own), names) for own in loaded]
        if _BY_NAME.intersection(names):
            scopes = [*map(vars, (*modules, *loaded)), *[scope] * ("globals" in names)]
            self._maybe += [(own, [n for n in own if not n.startswith("__")]) for own in scopes]
        self._note(str(module), function.__qualname__, vars(function))
        parts = code, function.__defaults__, function.__kwdefaults__, vars(function), cells
        sources = list(map(self._module, imports))
        return self._all("function", (*parts, used, inner, sources))

    def _named(self, scope: dict[str, Any], names: list[str]) -> dict[str, Any]:
        used = {name: scope[name] for name in names if name in scope and name != "__file__"}
        self.variables |= {(str(scope.get("__name__")), name): own for name, own in used.items()}
        return used

    def _note(self, module: str, owner: str, attributes: dict[str, Any]) -> None:
        """The data of a class or a function."""
        self.variables |= {
            (module, f"{owner}.{name}"): value
            for name, value in attributes.items()
            if not (name.startswith("__") or hasattr(type(value), "__get__"))
        }

    def _module(self, name: str) -> bytes:
        """Any of a module's names may be used, so its whole source counts."""
        sources = sources_of([name])
        self.modules.update(sources)
        return f"{name} {[(n, file_digest(path)) for n, path in sources.items()]}".encode()

    def _class(self, kind: type) -> bytes:
        if not is_users(kind.__module__):
            return f"{kind.__module__}.{kind.__qualname__}".encode()
        self.modules.add(kind.__module__)
        own = {
            n: v
            for n, v in vars(kind).items()
            if not n.startswith(_BOOKKEEPING) and not _is_slot(v)
        }
        self._note(kind.__module__, kind.__qualname__, own)
        return self._all(kind.__qualname__, (kind.__bases__, own))

    def _object(self, value: Any) -> bytes:
        kind = type(value)
        if not is_users(kind.__module__):
            # A cache or a compiler around a function: what it has gathered so far does not count.
            for name in (
                "__wrapped__",
                "py_func",
                "func" if kind.__name__ == "cached_property" else "",
            ):
                if isinstance(inside := getattr(value, name, None), FunctionType):
                    return self._all(kind.__name__, [inside])
            if kind.__module__.partition(".")[0] in _WITHOUT_EFFECT or value is os.environ:
                return kind.__name__.encode()
        reducer = copyreg.dispatch_table.get(kind)
        parts = reducer(value) if reducer else value.__reduce_ex__(4)
        if isinstance(parts, str):
            return self._all(parts, [kind])
        items = [list(part or ()) for part in parts[3:5]]
        return self._all("object", (kind, *parts[:3], *items))


def _held(cell: CellType) -> list[Any]:
    try:
        return [cell.cell_contents]
    except ValueError:
        return []


def _own_modules(values: Iterable[object]) -> list[ModuleType]:
    return [own for own in values if isinstance(own, ModuleType) and is_users(own.__name__)]


def _with_parents(names: list[str]) -> list[str]:
    return [name.rsplit(".", k)[0] for name in names for k in range(1 + name.count("."))]


def _is_slot(value: object) -> bool:
    return type(value).__name__ in ("member_descriptor", "getset_descriptor", "_tuplegetter")


def _hashed(content: bytes) -> bytes:
    return hashlib.blake2b(content, digest_size=16).digest()
