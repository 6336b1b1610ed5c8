"""What the workers and the store need to know of all that a function reaches."""

import json
import linecache
import os
import re
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from .base import TargetFunction
from .fingerprint import Fingerprint
from .user_code import sources_of

_LARGEST_SETTING = 10_000
_MOST_FILES_AWAITED = 200
_UNPLACED_FRAME = re.compile(r'File "<dynamic-code>", line (\d+), in (\S+)')


@dataclass(frozen=True)
class Reach:
    """A summary of its `Fingerprint`. `files` gives the file of each line of its code, by function.

    `settings` are the plain globals of its modules, as JSON: a worker imports those anew, and would
    miss a value that the caller has set.
    """

    digest: str
    texts: list[str]
    sources: dict[str, Path]
    settings: dict[tuple[str, str], str]
    loaders: list[str]
    opaque: list[str]
    files: dict[tuple[str, int | None], str]

    def apply_settings(self) -> None:
        for (name, attribute), text in self.settings.items():
            # A function that travels by value brings its globals along, and imports nothing.
            module = sys.modules.get(name)
            if module and _as_json(getattr(module, attribute, self)) != text:
                setattr(module, attribute, json.loads(text))

    def located(self, traceback: str) -> str:
        """cloudpickle takes the file's name out of the code that it sends."""

        def place(frame: re.Match[str]) -> str:
            line, name = int(frame[1]), frame[2]
            file = self.files.get((name, line), "<dynamic-code>")
            source = linecache.getline(file, line).strip()
            return f'File "{file}", line {line}, in {name}' + f"\n    {source}" * bool(source)

        return _UNPLACED_FRAME.sub(place, traceback)


def reach_of(function: TargetFunction) -> Reach:
    found = Fingerprint(function)
    sources = sources_of(sorted(found.modules))
    plain = {key: _as_json(value) for key, value in found.globals.items() if key[0] in sources}
    return Reach(
        digest=found.digest,
        texts=_file_names(found.texts),
        sources=sources,
        settings={key: text for key, text in plain.items() if text},
        loaders=sorted(found.loaders),
        opaque=sorted(found.opaque),
        files={
            (c.co_name, line): c.co_filename for c in found.codes for _, _, line in c.co_lines()
        },
    )


def _file_names(texts: set[str]) -> list[str]:
    """Those that exist, and some that might: the function may be about to write them."""
    possible = sorted(text for text in texts if "." in text or os.sep in text)
    return sorted({*filter(os.path.isfile, texts), *possible[:_MOST_FILES_AWAITED]})


def _as_json(value: object) -> str | None:
    """None for what JSON would not give back as it is."""
    with suppress(TypeError, ValueError, RecursionError):
        if len(text := json.dumps(value)) < _LARGEST_SETTING and repr(json.loads(text)) == repr(
            value
        ):
            return text
    return None
