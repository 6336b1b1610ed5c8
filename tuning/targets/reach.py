"""What the workers and the store need to know of all that a function reaches."""

import json
import os
import sys
from contextlib import suppress

from .base import TargetFunction
from .fingerprint import Fingerprint
from .user_code import sources_of

_LARGEST_SETTING = 10_000
_MOST_FILES_AWAITED = 200


class Reach:
    """A summary of its `Fingerprint`, which can be pickled.

    `settings` are the plain globals of its modules, as JSON: a worker imports those anew, and would
    miss a value that the caller has set.
    """

    def __init__(self, function: TargetFunction) -> None:
        found = Fingerprint(function)
        self.digest, self.texts = found.digest, _file_names(found.texts)
        self.loaders, self.opaque = sorted(found.loaders), sorted(found.opaque)
        self.sources = sources_of(sorted(found.modules))
        plain = {
            key: _as_json(value) for key, value in found.globals.items() if key[0] in self.sources
        }
        self.settings = {key: text for key, text in plain.items() if text}

    def apply_settings(self) -> None:
        for (name, attribute), text in self.settings.items():
            # A function that travels by value brings its globals along, and imports nothing.
            module = sys.modules.get(name)
            if module and _as_json(getattr(module, attribute, self)) != text:
                setattr(module, attribute, json.loads(text))


def _file_names(texts: set[str]) -> list[str]:
    """Those that exist, and some that might: the function may be about to write them."""
    possible = sorted(text for text in texts if "." in text or os.sep in text)
    return sorted({*filter(os.path.isfile, texts), *possible[:_MOST_FILES_AWAITED]})


def _as_json(value: object) -> str | None:
    """None for what JSON would not give back as it is."""
    with suppress(TypeError, ValueError, RecursionError):
        text = json.dumps(value)
        if len(text) < _LARGEST_SETTING and repr(json.loads(text)) == repr(value):
            return text
    return None
