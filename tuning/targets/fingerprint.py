"""A digest of all that a function can reach in the user's own code and data."""

import copyreg
import hashlib
import os
from collections.abc import Iterable
from pathlib import PurePath
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from ...common.ownership import file_digest
from .user_code import imports_of, is_users, nested, sources_of

_PLAIN = (type(None), bool, int, float, complex, type(...), type(NotImplemented), range)
# Through these, code reaches what no walk of its objects can see.
_LOADERS = frozenset(
    """open read_text read_bytes read_csv read_table read_parquet read_json read_excel load loadtxt
    genfromtxt connect urlopen subprocess Popen check_output system popen CDLL eval exec globals
    import_module __import__""".split()  # noqa: SIM905
)
# What Python itself puts into a class, and may add to later.
_BOOKKEEPING = (
    "__dict__", "__weakref__", "__doc__", "__module__", "_abc_", "__abstractmethods__", "__annotat",
    "__dataclass_", "__firstlineno__", "__slotnames__", "__orig_bases__", "__parameters__",
    "__pydantic_", "__signature__", "__attrs_",
)  # fmt: skip
_WITHOUT_EFFECT = ("logging", "_thread", "threading", "typing")
_LONGEST_PATH = 1000


class Fingerprint:
    """Follows globals, closures, defaults, classes, objects and imports. A library counts by name.

    Comments, line numbers and code that the function cannot reach leave the `digest` as it is.
    """

    def __init__(self, function: object) -> None:
        self.texts: set[str] = set()  # some may name files
        self.modules: set[str] = set()  # the user's own
        self.globals: dict[tuple[str, str], object] = {}  # by module and name
        self.loaders: set[str] = set()
        self.opaque: set[str] = set()  # types whose content cannot be read
        self._seen: dict[int, tuple[object, bytes]] = {}
        self.digest = self._of(function).hex()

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
            return self._all("code", (value.co_code, value.co_consts, value.co_names, *counts))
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
        self.loaders |= _LOADERS.intersection(names) - {n for n in names if _is_own(scope.get(n))}
        used = self._named(scope, names)
        bound = [*cells, *used.values(), *(function.__defaults__ or ())]
        inner = [
            self._named(vars(m), names)
            for m in bound
            if isinstance(m, ModuleType) and is_users(m.__name__)
        ]
        imported = [self._module(name) for name in imports_of(code, scope.get("__package__"))]
        parts = code, function.__defaults__, function.__kwdefaults__, vars(function), cells
        return self._all("function", (*parts, used, inner, imported, _environment(code, names)))

    def _named(self, scope: dict[str, Any], names: list[str]) -> dict[str, Any]:
        used = {name: scope[name] for name in names if name in scope and name != "__file__"}
        self.globals |= {(str(scope.get("__name__")), name): value for name, value in used.items()}
        return used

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
            if kind.__module__.partition(".")[0] in _WITHOUT_EFFECT:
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


def _environment(code: CodeType, names: list[str]) -> list[str | None]:
    """The variables that the code may look up."""
    if not {"environ", "getenv"}.intersection(names):
        return []
    texts = (c for part in nested(code) for c in part.co_consts if isinstance(c, str))
    return [os.environ.get(text) for text in texts if text.isidentifier()]


def _is_own(value: object) -> bool:
    return callable(value) and is_users(getattr(value, "__module__", None))


def _is_slot(value: object) -> bool:
    return type(value).__name__ in ("member_descriptor", "getset_descriptor", "_tuplegetter")


def _hashed(content: bytes) -> bytes:
    return hashlib.blake2b(content, digest_size=16).digest()
