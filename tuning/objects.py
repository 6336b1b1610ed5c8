"""Python's values as the texts that the store, irace and the report know them by.

A literal goes by its own spelling, so any process can read it back. Any other object goes by a name
and a digest of its content, and only a process that was given the object knows it.
"""

import ast
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import quote, unquote

import numpy as np

from ..common.errors import InputError

_UNPRINTABLE = r"[\x00-\x1f\ud800-\udfff]"
# Such a text goes by its spelling in Python, with quotes.
_UNFIT = re.compile(rf"{_UNPRINTABLE}|^\s|\s$|^(NA|<NA>|)$")
_LITERAL = re.compile(r"""[-\d'"(\[{]|b'|(True|False|None)$""")
_PATH = re.compile(r"Path\(('.*')\)")
_ESCAPED = re.compile(r"Text\(([\w.~%-]*)\)")
_NAMED = re.compile(r"(.*)@([0-9a-f]{10})")
# Longer spellings would crowd the tables.
_LONGEST_LITERAL, _LONGEST_NAME = 60, 30
_given: dict[str, Any] = {}
_is_stored: ContextVar[Callable[[str], bool]] = ContextVar("is_stored", default=lambda _: False)


@contextmanager
def keeping_spellings(is_stored: Callable[[str], bool]) -> Iterator[None]:
    """Within this, a value keeps the digest or the plainer name that a folder has for it."""
    token = _is_stored.set(is_stored)
    try:
        yield
    finally:
        _is_stored.reset(token)


def text_of(value: Any, digest: Callable[[Any], str], name: str = "") -> str:
    """`digest` tells an object's content. One with a `name` goes by that, even if it is a literal."""
    value = value.item() if isinstance(value, np.number | np.bool_ | np.str_) else value
    if isinstance(value, Path):
        spellings = [f"Path({str(value)!r})"]
    elif type(value) is str:
        spellings = [value, repr(value)]
    else:
        spellings = [shown] if len(shown := repr(value)) <= _LONGEST_LITERAL else []
    spelled = next((text for text in spellings if not name and _spells(text, value)), "")
    if spelled and irace_text(spelled) == spelled:
        return spelled
    plain = re.sub(r"[^\w.=(), -]+", "_", name or _name_of(value)).strip()
    text = f"{plain}@{(mark := digest(value)[:10])}"
    exact = spelled or (f"{re.sub(_UNPRINTABLE, '_', name)}@{mark}" if name else text)
    text = text if exact == text or _is_stored.get()(text) else exact
    _given[text] = value
    return text


def _spells(text: str, value: Any) -> bool:
    if _UNFIT.search(text) or _NAMED.fullmatch(text):
        return False
    return type(read := value_of(text)) is type(value) and repr(read) == repr(value)


def value_of(text: str) -> Any:
    if _NAMED.fullmatch(text):
        if text not in _given:
            raise InputError(
                f"{name_in(text)} is a Python object, which a folder cannot hold. First call "
                "`study` or `tune` as before, in this process; a finished one only checks its target"
            )
        return _given[text]
    if escaped := _ESCAPED.fullmatch(text):
        return value_of(unquote(escaped[1]))
    with suppress(ValueError, TypeError, SyntaxError):
        if path := _PATH.fullmatch(text):
            return Path(ast.literal_eval(path[1]))
        if _LITERAL.match(text) and repr(value := ast.literal_eval(text)) == text:
            return value
    return text


def irace_text(text: str) -> str:
    """A category as irace's files and rules can hold it. `value_of` reads this spelling too."""
    return f"Text({quote(text, safe='')})" if re.search(r'["\\|#]', text) else text


def name_in(text: str) -> str:
    """An object's name, without its digest. Nothing for a literal."""
    return named[1] if (named := _NAMED.fullmatch(text)) else ""


def remember(objects: dict[str, Any]) -> None:
    """In a worker: the objects that its caller was given, by their texts."""
    _given.update(objects)


def _name_of(value: Any) -> str:
    if isinstance(name := getattr(value, "__name__", None), str):
        return name.strip("<>")
    shown = value.name if isinstance(value, PurePath) else str(value)
    return shown if len(shown) <= _LONGEST_NAME and " at 0x" not in shown else type(value).__name__
