"""Users' names and our numbers as text that is safe to show and fits its place."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from matplotlib import font_manager

FONT, FONT_SIZE = "DejaVu Sans", 8.0
_ROOT = r"(?:~|[A-Za-z]:|\\)?[/\\]+"
# A URL that names a host is no path of this machine, but a password may stand before the host.
_URL = r"\b(?P<scheme>[a-z][a-z\d+.-]{1,30}://)(?P<user>[^\s/'\"]*@)?(?P<rest>[^\s/'\"][^\s'\"]*)"
# A path that is a whole text or is quoted may hold spaces; elsewhere a space ends it.
_FOLDERS = re.compile(
    rf"(?!file:){_URL}|(?:^|(?<=['\"])){_ROOT}(?:(?:(?! [-/])[^/\\'\"\n])+[/\\]+)+"
    rf"|(?:(?<![\w./\\)<…%*])|(?<=\s-\w)|(?<=^-\w)){_ROOT}(?:[^\s/\\]+[/\\]+)+",
    re.IGNORECASE,
)
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
# The values that need some of their folders to be told apart, as they are shown.
_KEPT_APART: ContextVar[Sequence[tuple[str, str]]] = ContextVar("kept apart", default=())


def public(text: object) -> str:
    """Without the folders of absolute paths, since a report gets passed on."""
    text = str(text)
    for value, shown in _KEPT_APART.get():
        text = text.replace(value, shown)
    return _shortened(text)


@contextmanager
def keeping_apart(values: Iterable[str]) -> Iterator[None]:
    """Meanwhile, paths among `values` keep as many of their last folders as tell them apart."""
    alike, shown = defaultdict(set), dict[str, str]()
    for value in values:
        alike[_shortened(value)].add(value)
    for group in (group for group in alike.values() if len(group) > 1):
        for folders in range(1, max(map(len, group))):
            if len({_shortened(value, folders) for value in group}) == len(group):
                shown |= {value: _shortened(value, folders) for value in group}
                break
    outer = _KEPT_APART.set(sorted(shown.items(), key=lambda pair: -len(pair[0])))
    try:
        yield
    finally:
        _KEPT_APART.reset(outer)


def _shortened(text: str, folders: int = 0) -> str:
    def short(found: re.Match[str]) -> str:
        if found["scheme"]:
            return found["scheme"] + "…@" * bool(found["user"]) + found["rest"]
        names = re.findall(r"[^/\\]+", found[0])
        return "/".join(["…", *names[max(0, len(names) - folders) :], ""])

    return _FOLDERS.sub(short, _UNPRINTABLE.sub("\ufffd", text))


def number(value: float, sign: str = "", digits: int = 3) -> str:
    """To `digits` significant digits, or to the unit if it has more. `sign` may be "+"."""
    if math.isnan(value):
        return ""
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e9:
        return f"{value:{sign}.{digits}g}"
    return f"{value:{sign},.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def capital(text: str) -> str:
    """At the start of a sentence. irace keeps its spelling, as does a word with a capital in it."""
    return text if re.match(r"irace|\w+[A-Z]", text) else text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(words: Sequence[str], most: int = 6) -> str:
    shown = [*words[:most], f"{len(words) - most} more"] if len(words) > most + 1 else list(words)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def width(text: str, size: float = FONT_SIZE) -> float:
    """Of the longest line, in points. Far quicker than laying the text out."""
    return size * max(sum(map(_advance, line)) for line in text.split("\n"))


def fitted(text: object, room: float, lines: int = 1, size: float = FONT_SIZE) -> str:
    """Broken into at most `lines` of `room` points. What is still too long loses its middle."""
    rest = re.sub(r"\s+", " ", public(text), flags=re.ASCII).strip()
    done: list[str] = []
    while len(done) < lines - 1 and width(rest, size) > room:
        end = max(1, _fitting(rest, room, size))
        # At a space if there is one, and else within a name.
        found = (re.finditer(marks, rest[:end]) for marks in (r"[_,/-]|\.(?!\d)", " "))
        breaks = [m.end() for kind in found for m in kind if m.end() > end / 2]
        end = breaks[-1] if breaks else end
        done.append(rest[:end].rstrip())
        rest = rest[end:].lstrip()
    if width(rest, size) > room:
        half = (room - size) / 2
        tail = len(rest) - _fitting(rest[::-1], half, size)
        rest = f"{rest[: _fitting(rest, half, size)]}…{rest[tail:]}"
    return "\n".join([*done, rest])


def _fitting(text: str, room: float, size: float) -> int:
    """How many characters fit."""
    for count, character in enumerate(text):
        if (room := room - size * _advance(character)) < 0:
            return count
    return len(text)


@cache
def _advance(character: str) -> float:
    """In ems. A character that the font lacks is drawn in another, or as a box."""
    font = font_manager.get_font(font_manager.findfont(FONT))
    if not font.get_char_index(ord(character)):
        return 0 if unicodedata.combining(character) else 1.2
    font.set_size(100, 72)
    return font.load_char(ord(character)).linearHoriAdvance / 65536 / 100
