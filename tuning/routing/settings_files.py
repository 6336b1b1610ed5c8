"""`solver.json` and `bounds.json`: what a scenario folder tells our own target runner."""

import json
import shutil
import sysconfig
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...common.errors import InputError
from ...common.files import write_text
from ...common.ownership import require_free
from ...common.source import Source
from ...solver.read_options import NAMES, ReadOptions
from ..history.fronts import Bounds

RUNNER_NAME = "vrptune-target-runner"
FORMAT = 1
_KEYS = ("variant", "category", "work", "time")


def runner_path() -> str:
    return (
        shutil.which(RUNNER_NAME, path=sysconfig.get_path("scripts"))
        or shutil.which(RUNNER_NAME)
        or RUNNER_NAME
    )


def read_settings(folder: Path) -> dict[str, Any]:
    """As options of the solver's target; none without the file."""
    source = Source(folder / "solver.json")
    settings = _read(source)
    if unknown := [key for key in settings if key not in (*_KEYS, *NAMES)]:
        known = ", ".join((*_KEYS, *NAMES))
        raise source.error(f"{unknown[0]!r} is unknown; the settings are {known}", 0)
    try:
        reading = ReadOptions.of(settings, folder).given()
    except InputError as fault:
        raise source.error(str(fault), 0) from None
    return settings | reading


def write_settings(folder: Path, settings: dict[str, Any]) -> None:
    """`settings` are a stored target's. The paths of its matrices become relative to `folder`."""
    chosen = {key: settings[key] for key in _KEYS if settings.get(key) is not None}
    reading = ReadOptions(vehicles=settings["vehicles"], **settings["reading"])
    _write(folder / "solver.json", chosen | reading.given(folder.absolute()))


def read_bounds(folder: Path) -> dict[str, Bounds]:
    """By the digest of the instance, so that an edited instance is not given stale bounds."""
    source = Source(folder / "bounds.json")
    try:
        return {key: Bounds(**entry) for key, entry in _read(source).items()}
    except TypeError:
        raise source.error("each instance needs an ideal and a span", 0) from None


def write_bounds(folder: Path, bounds: dict[str, Bounds]) -> None:
    _write(folder / "bounds.json", {key: asdict(entry) for key, entry in bounds.items()})


def _read(source: Source) -> dict[str, Any]:
    if not source.path.exists():
        return {}
    try:
        content = json.loads(source.text())
    except json.JSONDecodeError as fault:
        raise source.error(f"this is not valid JSON: {fault.msg}", fault.lineno) from None
    if not isinstance(content, dict) or content.pop("format", FORMAT) != FORMAT:
        raise source.error(f"this release reads an object of format {FORMAT}; upgrade vrptune", 0)
    return content


def _write(path: Path, content: dict[str, Any]) -> None:
    text = json.dumps({"format": FORMAT} | content, indent=1) + "\n"
    if not (path.is_file() and path.read_bytes() == text.encode()):
        require_free([path])
        write_text(path, text)
