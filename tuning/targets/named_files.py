"""The words of a command line or a script that may name files."""

import os
import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from .instances import shell_words

_LONGEST_SCRIPT = 2**18
_SCRIPTS = (".sh", ".bash", ".py", ".R", ".r", ".pl", ".rb", ".jl")
# These differ between the machines of a cluster, mostly to no effect. Repeated runs answer for them.
_SYSTEM = ("/bin", "/sbin", "/usr", "/lib", "/lib64", "/etc", "/dev", "/proc", "/sys")
_INTERPRETER = re.compile(r"python[\d.]*")
_WORD = re.compile(r"[\w./~+@-]+")


def words_in(text: str) -> list[str]:
    """Whole, and in pieces, so that `--data=a.csv` and `$DIR/solve` give a.csv and solve."""
    pieces = _WORD.findall(re.sub(r"\$\{?\w+\}?\"?/|\)\"?/", " ", text))
    quoted = re.findall(r"[\"']([^\"'\n]+)[\"']", text)
    whole = shell_words(text) if "\n" not in text else []
    words = dict.fromkeys([*whole, *quoted, *pieces])
    return [str(Path.home()) + word[1:] if word.startswith("~/") else word for word in words]


def is_of_the_system(path: Path) -> bool:
    in_system = any(map(path.is_relative_to, _SYSTEM)) and not path.is_relative_to("/usr/local")
    return in_system or bool(_INTERPRETER.fullmatch(path.name))


def programs_among(words: Iterable[str]) -> list[Path]:
    """Those on the PATH."""
    folders = (Path(folder) for folder in os.get_exec_path())
    names = {path.name for own in folders if not is_of_the_system(own) for path in own.glob("*")}
    return [
        Path(found) for name in sorted(names.intersection(words)) if (found := shutil.which(name))
    ]


def named_by_script(script: Path, folder: Path) -> list[Path]:
    """Itself, what it names from the working `folder` and its own, and so on through its scripts."""
    found, waiting = {script: None}, [script]
    while waiting:
        own = waiting.pop()
        for word in _words_of_script(own):
            for path in (Path(os.path.normpath(place / word)) for place in (folder, own.parent)):
                if path not in found and path.suffix in _SCRIPTS and os.path.isfile(path):  # noqa: PTH113
                    waiting.append(path)
                found[path] = None
    return list(found)


def _words_of_script(path: Path) -> list[str]:
    """Nothing for a compiled program. A Python script also names the modules beside it."""
    with suppress(OSError, UnicodeDecodeError):
        if path.stat().st_size < _LONGEST_SCRIPT:
            text = re.sub(r"(?m)^\s*#.*", "", path.read_text(encoding="utf-8"))
            modules = re.findall(r"(?m)^\s*(?:from|import) +([\w.]+)", text)
            return [*words_in(text), *(f"{name.replace('.', '/')}.py" for name in modules)]
    return []
