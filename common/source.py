"""The one place that decodes users' text files and reads numbers out of them."""

import codecs
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import TextIO

from .errors import InputError, log

MAX_LINE = 2**22
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ']\d{3})+([.,]\d+)?")
_PLAIN_DIGITS = {0xFF00 + k: 0x20 + k for k in range(0x0B, 0x1B)} | {
    0x2212: ord("-"), 0xA0: ord(" "), 0x2009: ord(" "), 0x202F: ord(" "), 0x2019: ord("'"),
}  # fmt: skip
_DIGITS = re.compile(r"[0-9 ]*")
_DIGITS_AND_POINTS = re.compile(r"[0-9 .]*")
# Western text has accented letters one or two at a time, among plain ones. Other code pages, read
# as Windows-1252, give runs of them, and signs.
_GARBLED = re.compile(
    r"[^\x00-\x7f\xa0À-ÖØ-öø-ÿŒœŠšŽž°ºª«»€\u2013\u2014\u2018\u2019\xb4]"
    r"|[^\x00-\x7f\xa0]{3}|(?<![A-Za-z])[^\x00-\x7f\xa0]{2}(?![A-Za-z])"
)
_SAMPLE = 2**20


def _as_legacy(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are taken as Windows-1252. Only names can hold them."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("vrptune-legacy", _as_legacy)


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

    `encoding` is for a file that neither has a byte-order mark nor is plainly UTF-8.
    """

    def __init__(self, path: str | PathLike[str], encoding: str | None = None) -> None:
        self.path = Path(path)
        self.encoding = encoding
        self.line = 0
        self._semicolons = False
        self._decimal_marks: set[str] = set()
        self._doubts: dict[str, tuple[int, str]] = {}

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

    def require_legible(self, names: Iterable[str]) -> None:
        """Refuse names that a guessed code page has garbled, and own up to a guess that looks right."""
        names = [name for name in names if not name.isascii()]
        if not names or self.encoding or not self._is_legacy():
            return
        cure = "give its code page with --encoding (gbk, cp1251, cp1250, shift_jis, cp1252, ...)"
        if any(map(_GARBLED.search, names)):
            raise self.error(f"the text is not UTF-8: save it as UTF-8, or {cure}", 0)
        self.notice(f"not UTF-8, so read as Windows-1252; if {names[0]!r} looks wrong, {cure}")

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
        except UnicodeError:
            message = f"the text is not in {self.encoding}; give another --encoding"
            raise self.error(message, 0) from None

    @contextmanager
    def _opened(self) -> Iterator[TextIO]:
        encoding = self._encoding()
        errors = "strict" if self.encoding else "vrptune-legacy"
        with self._reporting(), self.path.open(encoding=encoding, errors=errors) as file:
            yield file

    def _is_legacy(self) -> bool:
        if self._encoding() != "utf-8-sig":
            return False
        with self._reporting(), self.path.open(encoding="utf-8") as file:
            try:
                while file.read(_SAMPLE):
                    pass
            except UnicodeError:
                return True
        return False

    def _is_plainly_utf8(self) -> bool:
        """A letter or two of another code page can be valid UTF-8 by chance."""
        try:
            text = codecs.getincrementaldecoder("utf-8")().decode(self.first_bytes(_SAMPLE))
        except UnicodeError:
            return False
        return text.startswith("\ufeff") or len(text) - len(text.encode("ascii", "ignore")) >= 4

    def _encoding(self) -> str:
        start = self.first_bytes(64)
        for mark, encoding in _MARKS:
            if start.startswith(mark):
                return encoding
        if self.encoding and not self._is_plainly_utf8():
            return self.encoding
        if start[1::2].count(0) > len(start) // 4:
            return "utf-16-le"
        return "utf-16-be" if start[::2].count(0) > len(start) // 4 else "utf-8-sig"
