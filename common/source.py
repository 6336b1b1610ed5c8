"""The one place that decodes users' text files and reads numbers out of them."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TextIO

from .errors import InputError, log

MAX_LINE = 2**22
_SAMPLE_BYTES = 2**22
_UNICODE = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
# The only code page that is read unasked, and those that it is told from.
_CODE_PAGE = "cp1252"
_CODE_PAGES = (
    *(f"cp125{k}" for k in range(8)),
    "gb18030",
    "big5hkscs",
    "cp932",
    "cp949",
    "mac-roman",
    "cp850",
)
SPREADSHEET_ERROR = re.compile(r"#(N/A|(DIV/0|VALUE|REF|NUM|NULL)!|NAME\?)")
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ']\d{3})+([.,]\d+)?")
_PLAIN_DIGITS = {0xFF00 + k: 0x20 + k for k in range(0x0B, 0x1B)} | {
    0x2212: ord("-"), 0xA0: ord(" "), 0x2009: ord(" "), 0x202F: ord(" "), 0x2019: ord("'"),
}  # fmt: skip
_DIGITS = re.compile(r"[0-9 ]*")
_DIGITS_AND_POINTS = re.compile(r"[0-9 .]*")


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def may_mark_thousands(word: str) -> bool:
    """Whether the number has a comma as `1,200` has."""
    return "," in word and _THOUSANDS.fullmatch(word) is not None


def plain_digits(word: str) -> str:
    """Undo what cannot be misread: full-width digits, a typographic minus, spaces between thousands."""
    if not word.isascii():
        word = word.translate(_PLAIN_DIGITS)
    return re.sub("[ ']", "", word) if _GROUPED.fullmatch(word) else word


def require_encoding(name: str) -> None:
    """Raise `InputError` unless `name` is a text encoding."""
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        message = (
            f"--encoding {name!r} is unknown; usual ones are gbk, cp1251, cp1250 and shift_jis"
        )
        raise InputError(message) from None


class Source:
    """A text file in any usual encoding, read lazily so that a huge one is refused early.

    `encoding` is that of a file which is not Unicode, since one option serves several files.
    """

    def __init__(self, path: str | PathLike[str], encoding: str | None = None) -> None:
        self.path = Path(path)
        self.encoding = encoding
        self.line = 0
        self._guessed_code_page = False
        self._semicolons = False
        self._decimal_marks: set[str] = set()
        self._doubts: dict[str, tuple[int, str]] = {}

    def afresh(self) -> "Source":
        """The same file, for a trial reading that leaves this one as it is."""
        other = Source(self.path, self.encoding)
        other._codec = self._codec
        return other

    def error(self, message: str, line: int | None = None) -> InputError:
        line = self.line if line is None else line
        return InputError(f"{self.path}{f', line {line}' if line else ''}: {message}")

    def notice(self, message: str) -> None:
        """Tell the user something about this file."""
        log.warning("%s: %s", self.path, message)

    def first_bytes(self, count: int) -> bytes:
        """The start of the file, undecoded."""
        with self._reporting(), self.path.open("rb") as file:
            return file.read(count)

    def start(self, characters: int) -> str:
        """The start of the text, however long its lines are."""
        with self._opened() as file:
            return file.read(characters)

    def raw_lines(self) -> Iterator[str]:
        self.line = 0
        with self._opened() as file:
            while text := file.readline(MAX_LINE):
                self.line += 1
                if len(text) == MAX_LINE:
                    raise self.error(f"a line may hold {MAX_LINE:,} characters at most")
                if "\0" in text:
                    raise self.error("this is not a text file; save it as text or CSV")
                yield text

    def require_readable(self, names: Iterable[str]) -> None:
        """Refuse a file that is not Unicode, unless these texts of it are at home in Windows-1252.

        They are judged by themselves: among many figures, a few letters tell nothing.
        """
        if not self._guessed_code_page:
            return
        import chardet

        if not (text := " ".join(dict.fromkeys(name for name in names if not name.isascii()))):
            return
        raw = text.encode(_CODE_PAGE, "replace")
        found = chardet.detect(raw, include_encodings=_CODE_PAGES, compat_names=False)["encoding"]
        if raw.decode(found or "ascii", "replace") != text:
            raise self.error(
                "this is not UTF-8, and its code page cannot be told for sure: save it as UTF-8, or "
                f"for stops and matrices give --encoding (perhaps {found or _CODE_PAGE})",
                0,
            )
        self.notice(f"not UTF-8, but Windows-1252: {text[:40]!r}")

    def require_distinct(self, names: Iterable[str], what: str) -> None:
        for name, count in Counter(names).most_common(1):
            if count > 1:
                raise self.error(f"the {what} {name} is repeated")

    def text(self) -> str:
        return "".join(self.raw_lines())

    def lines(self) -> Iterator[str]:
        """Trimmed lines, without the empty ones and a spreadsheet's rows of bare separators."""
        for text in self.raw_lines():
            text = text.strip().strip("\ufeff\x1a")
            if text.strip(",; \t"):
                yield text

    def words(self, text: str) -> list[str]:
        if ";" in text:
            self.note_semicolons()
        return text.replace(";", " ").split()

    def note_semicolons(self) -> None:
        self._semicolons = True

    def number(self, word: str, what: str) -> float:
        """Takes a decimal point or comma; `settle_marks` refuses what may be a thousands mark."""
        word = plain_digits(word.strip())
        value = float(word.replace(",", ".")) if is_number(word) else math.nan
        if not math.isfinite(value):
            raise self.error(f"{what} must be a number, not {word[:40]!r}")
        if mark := "," if "," in word else "." if "." in word else "":
            if _THOUSANDS.fullmatch(word):
                self._doubts.setdefault(mark, (self.line, word))
            else:
                self._decimal_marks.add(mark)
        return value

    def numbers(self, words: Sequence[str], what: str) -> list[float]:
        """As `number` on each word, but quick on the millions of a matrix."""
        plain = _DIGITS_AND_POINTS if "." in self._decimal_marks else _DIGITS
        if plain.fullmatch(" ".join(words)):
            with suppress(ValueError):
                if math.isfinite(sum(values := list(map(float, words)))):
                    return values
        return [self.number(word, what) for word in words]

    def whole(self, word: str, what: str) -> int:
        value = self.number(word, what)
        if not value.is_integer() or value < 0:
            raise self.error(f"{what} must be a whole number, not {word[:40]!r}")
        return int(value)

    def settle_marks(self) -> None:
        decimal = self._decimal_marks or {"," if self._semicolons else "."}
        for mark, (line, word) in self._doubts.items():
            if mark not in decimal:
                raise self.error(
                    f"{word!r} is ambiguous: {mark!r} may mark decimals or thousands; save the "
                    "file without thousands separators",
                    line,
                )

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as fault:
            raise self.error(f"cannot be read: {fault.strerror or fault}", 0) from None

    @contextmanager
    def _opened(self) -> Iterator[TextIO]:
        encoding = self._codec
        self._guessed_code_page = encoding == _CODE_PAGE and not self.encoding
        # A column of notes in another code page must not bar the figures beside it.
        errors = "replace" if self._guessed_code_page else "strict"
        try:
            with self._reporting(), self.path.open(encoding=encoding, errors=errors) as file:
                yield file
        except UnicodeError:
            cure = "save it as UTF-8 text, or give its --encoding"
            raise self.error(f"this is not a text file, or not in {encoding}: {cure}", 0) from None

    @cached_property
    def _codec(self) -> str:
        import chardet  # not for commands that read no file

        found = chardet.detect(
            self.first_bytes(_SAMPLE_BYTES),
            max_bytes=_SAMPLE_BYTES,
            include_encodings=("ascii", *_UNICODE, _CODE_PAGE),
            compat_names=False,
        )["encoding"]
        if found in _UNICODE:
            return found
        return self.encoding or (_CODE_PAGE if found == _CODE_PAGE else "utf-8")
