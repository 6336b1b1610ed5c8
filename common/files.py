"""Files that appear whole or not at all."""

import csv
import io
import os
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import product
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from .errors import InputError, VrptuneError, log
from .ownership import claim, is_output, our_place
from .source import is_number

if TYPE_CHECKING:
    import pandas as pd

AnyPath = str | PathLike[str]
SCRATCH_SUFFIX = ".vrptune-part"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def visible_files(path: Path) -> list[Path]:
    """The instances in a folder, at any depth; or the path itself, if it is no folder."""
    if not path.is_dir():
        return [path]
    files = [p for p in sorted(path.rglob("*")) if p.is_file() and not p.name.startswith(".")]
    files = [file for file in files if not is_output(file, path)]
    if not files:
        raise InputError(f"there is no instance in {path}")
    return files


@contextmanager
def replacing(path: AnyPath, *, named: bool = False) -> Iterator[Path]:
    """Yield a scratch path, whose content takes the place of `path` if the block ends well.

    Every writer comes through here. Only a file that the user `named` is replaced whoever made it.
    """
    path = Path(path)
    if named and path.exists() and not path.is_file() and not path.is_dir():
        yield path  # a device or a pipe
        return
    scratch = path.with_name(f".{path.name}.{os.getpid()}-{threading.get_ident()}{SCRATCH_SUFFIX}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with scratch.open("rb") as file:
            os.fsync(file.fileno())
        scratch.replace(path if named else _claimed(path, scratch))
    except OSError as fault:
        raise VrptuneError(f"cannot write {path}: {fault.strerror or fault}") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def _claimed(path: Path, content: Path) -> Path:
    place = our_place(path)
    if place != path and not place.exists():
        log.warning("%s is not as vrptune wrote it, and stays; ours is %s", path, place.name)
    claim(place, content)
    return place


def require_not_input(outputs: Iterable[AnyPath | None], inputs: Iterable[AnyPath | None]) -> None:
    """Even a file that the user names is not replaced if the same command reads it."""
    for output, read in product(filter(None, outputs), filter(None, inputs)):
        if Path(output).is_file() and Path(read).is_file() and Path(output).samefile(read):
            raise InputError(f"{output} is an input of this command; give the output another name")


def write_text(path: AnyPath, text: str, *, named: bool = False) -> None:
    with replacing(path, named=named) as scratch:
        scratch.write_bytes(text.encode("utf-8", "surrogateescape"))


def write_csv(
    path: AnyPath,
    header: Sequence[object],
    rows: Iterable[Sequence[object]],
    *,
    named: bool = False,
) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_as_text, header))
    writer.writerows(map(_as_text, row) for row in rows)
    write_text(path, text.getvalue(), named=named)


def save_frame(frame: "pd.DataFrame", path: AnyPath) -> None:
    cells = frame.astype(object).where(frame.notna(), "")
    write_csv(path, list(frame.columns), cells.itertuples(index=False))


def _as_text(cell: object) -> object:
    """A leading apostrophe stops a spreadsheet from running a name as a formula."""
    if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) and not is_number(cell):
        return "'" + cell
    return "" if cell != cell else cell


def unguard(cell: str) -> str:
    """Undo `write_csv`'s apostrophe."""
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS) else cell
