"""What R has saved, read as data. R's own `load` can run code that a file holds; nothing here does."""

import bz2
import gzip
import lzma
import sys
import zlib
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from rdata.parser import DEFAULT_ALTREP_MAP, CharFlags, RObject, RObjectInfo
from rdata.parser import RObjectType as Kind
from rdata.parser._parser import BYTECODE_SPECIAL_SET
from rdata.parser._xdr import ParserXDR

from ...common.errors import InputError

MAX_BYTES = 2**29
_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_HEADERS = (b"RDX2\nX\n", b"RDX3\nX\n")
# The parser takes a frame or two for each line of a function, and each variable beside it.
_MAX_DEPTH = 50_000
_ATOMIC = (Kind.LGL, Kind.INT, Kind.REAL, Kind.STR)
# rdata has no list behind a wrapper, which R 4.3 brought, and cuts a falling sequence short.
_COMPACT_FORMS = dict(DEFAULT_ALTREP_MAP) | {
    b"wrap_list": DEFAULT_ALTREP_MAP[b"wrap_real"],
    b"compact_intseq": DEFAULT_ALTREP_MAP[b"compact_realseq"],
}
_PACKAGE, _BASE_NAMESPACE, _UNBOUND, _HAS_ATTRIBUTES = 248, 250, 252, 1 << 9
_NULL = RObject(RObjectInfo(Kind.NILVALUE, False, False, False, 0, 0), None, None)
_DAMAGE = (
    AssertionError, AttributeError, EOFError, LookupError, MemoryError, NotImplementedError, OSError,
    RecursionError, TypeError, ValueError, lzma.LZMAError, zlib.error,
)  # fmt: skip


class Saved:
    """An R object. Only what is asked for is converted, so functions and their data are passed over."""

    def __init__(self, node: RObject | None = None) -> None:
        self.node = (node and node.referenced_object) or node or _NULL
        self.kind = self.node.info.type

    def __bool__(self) -> bool:
        return self.kind not in (Kind.NIL, Kind.NILVALUE)

    def __getitem__(self, name: str) -> "Saved":
        """NULL if it has no such member."""
        return self.members.get(name) or Saved()

    def attribute(self, name: str) -> "Saved":
        return Saved(self.node.attributes)[name]

    @property
    def is_atomic(self) -> bool:
        return self.kind in _ATOMIC

    @property
    def is_function(self) -> bool:
        return self.kind in (Kind.CLO, Kind.BUILTIN, Kind.SPECIAL)

    @property
    def name(self) -> str:
        """Of a symbol."""
        return _decoded(self.node.value) or ""

    @cached_property
    def members(self) -> dict[str, "Saved"]:
        """Of a named list, a pairlist or an environment."""
        if self.kind == Kind.ENV:
            chains = [Saved(self.node.value.frame), *Saved(self.node.value.hash_table).elements]
            return {name: value for chain in chains for name, value in chain.pairs()}
        if self.kind == Kind.LIST:
            return dict(self.pairs())
        names = self.attribute("names").values if self.elements else []
        return dict(zip(names, self.elements, strict=False))

    @property
    def elements(self) -> list["Saved"]:
        """Of a list or an expression."""
        return list(map(Saved, self.node.value)) if self.kind in (Kind.VEC, Kind.EXPR) else []

    def pairs(self) -> Iterator[tuple[str, "Saved"]]:
        """The tags and values of a pairlist or a call."""
        link = self
        while link.kind in (Kind.LIST, Kind.LANG):
            (value, rest), tag = link.node.value, Saved(link.node.tag)
            yield tag.name if tag else "", Saved(value)
            link = Saved(rest)

    @cached_property
    def values(self) -> list[Any]:
        """Of a vector, with None for NA and NaN. A factor gives its labels."""
        if self.kind == Kind.STR:
            return list(map(_decoded, self.node.value))
        if not self.is_atomic:
            return []
        values = [None if value != value else value for value in self.node.value.tolist()]
        levels = self.attribute("levels").values
        return [code and levels[int(code) - 1] for code in values] if levels else values

    @property
    def texts(self) -> list[str]:
        """The values that are not NA."""
        return [as_text(value) for value in self.values if value is not None]

    @cached_property
    def columns(self) -> dict[str, list[Any]]:
        """Of a data frame or a matrix."""
        if not self.is_atomic:
            return {name: column.values for name, column in self.members.items()}
        height, names = int(self.attribute("dim").values[0]), self.attribute("dimnames").elements
        listed = enumerate(names[1].texts if names else ())
        return {name: self.values[k * height : (k + 1) * height] for k, name in listed}


def as_text(value: Any) -> str:
    """Numbers have R's 15 digits, and no exponent."""
    if isinstance(value, float):
        return np.format_float_positional(value, 15, fractional=False, trim="-").title()
    return str(value).upper() if isinstance(value, bool) else str(value)


def read_saved(path: Path) -> Saved:
    """The objects of a file that R's `save` wrote, by name."""
    try:
        with path.open("rb") as file:
            start = file.read(8)
    except OSError as fault:
        raise InputError(f"{path}: cannot be read: {fault.strerror}") from None
    opener = next((own for mark, own in _OPENERS.items() if start.startswith(mark)), open)
    depth = sys.getrecursionlimit()
    sys.setrecursionlimit(max(depth, _MAX_DEPTH))
    try:
        with opener(path, "rb") as file:
            header, content = file.read(len(_HEADERS[0])), file.read(MAX_BYTES + 1)
        if header in _HEADERS and len(content) <= MAX_BYTES:
            parser = _Parser(
                memoryview(content), expand_altrep=True, altrep_constructor_dict=_COMPACT_FORMS
            )
            return Saved(parser.parse_all().object)
    except _DAMAGE:
        message = f"{path} is cut short or damaged; if irace is writing it now, try again"
        raise InputError(message) from None
    finally:
        sys.setrecursionlimit(depth)
    if header in _HEADERS:
        raise InputError(f"{path}: a log may unpack to {MAX_BYTES >> 20} MB at most")
    raise InputError(f"{path} is not an irace log, which is a binary file such as irace.Rdata")


class _Parser(ParserXDR):
    """Passes over the kinds that rdata refuses. A user's function may have any of them around it."""

    def parse_int(self) -> int:
        if len(word := self.file.read(4)) < 4:
            raise EOFError
        return int.from_bytes(word, signed=True)

    def parse_R_object(
        self, reference_list: Any = None, bytecode_rep_list: Any = None, info_int: int | None = None
    ) -> RObject:
        if reference_list is not None and (
            info_int is None or Kind(info_int) not in BYTECODE_SPECIAL_SET
        ):
            place, flags = self.file.tell(), self.parse_int()
            kind = flags & 0xFF
            if kind in (Kind.RAW.value, Kind.WEAKREF.value, _PACKAGE, _BASE_NAMESPACE, _UNBOUND):
                self._pass_over(kind, flags, reference_list)
                return _NULL
            self.file.seek(place)
            # Compiled code counts its repeated parts apart from any that it stands in.
            bytecode_rep_list = None if info_int is None else bytecode_rep_list
        return super().parse_R_object(reference_list, bytecode_rep_list, info_int)

    def _pass_over(self, kind: int, flags: int, references: list[RObject]) -> None:
        if kind == Kind.RAW.value:
            self.file.read(self.parse_int())
        if kind == _PACKAGE:
            self.parse_int()
            self._parse_vector_value(references)
        if kind in (_PACKAGE, Kind.WEAKREF.value):
            references.append(_NULL)
        if flags & _HAS_ATTRIBUTES:
            self.parse_R_object(references)


def _decoded(text: RObject) -> str | None:
    encoding = "latin-1" if text.info.gp & CharFlags.LATIN1 else "utf-8"
    return None if text.value is None else text.value.decode(encoding, "surrogateescape")
