"""Users' names and our numbers as text that is safe to show and fits its place."""

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import cache

from matplotlib import font_manager

FONT, FONT_SIZE = "DejaVu Sans", 8.0
_ROOT = r"(?:~|[A-Za-z]:|\\)?[/\\]+"
# A path that is a whole text or is quoted may hold spaces; elsewhere a space ends it.
_FOLDERS = re.compile(
    rf"(?:^|(?<=['\"])){_ROOT}(?:(?:(?! [-/])[^/\\'\"\n])+[/\\]+)+"
    rf"|(?:(?<![\w./\\)<…%*])|(?<=\s-\w)|(?<=^-\w)){_ROOT}(?:[^\s/\\]+[/\\]+)+"
)
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def public(text: object) -> str:
    """Without the folders of absolute paths, since a report gets passed on."""
    return _FOLDERS.sub("…/", _UNPRINTABLE.sub("\ufffd", str(text)))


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
    rest = " ".join(public(text).split())
    done: list[str] = []
    while len(done) < lines - 1 and width(rest, size) > room:
        end = max(1, _fitting(rest, room, size))
        breaks = [
            m.end() for m in re.finditer(r"[ _,/-]|\.(?!\d)", rest[:end]) if m.end() > end / 2
        ]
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
