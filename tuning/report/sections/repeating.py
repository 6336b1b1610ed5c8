"""How to repeat it all: commands, versions, seeds and settings."""

import platform
from importlib.metadata import PackageNotFoundError, version
from pathlib import PurePath

from .. import labels
from ..blocks import Block, Command, Group, Text, Values
from ..commands import spelled
from ..contents import Contents

_LIBRARIES = ("numpy", "scipy", "pandas", "numba", "moocore", "matplotlib")
_PRIVATE = ("folder", "source")


def blocks(top: Contents, parts: list[Contents | None]) -> list[Block]:
    shown: list[Block] = []
    if lines := top.commands.lines:
        label = (
            "From the folder where they were given. With the same output folder they resume, and with "
            "another they repeat it all"
        )
        shown.append(Command(label, "\n".join(map(spelled, lines))))
    settings = [block for part in parts if part for block in _settings(part)]
    return [*shown, Group([*settings, _libraries()], "Versions, options and target")]


def _settings(contents: Contents) -> list[Block]:
    if not (tuned := contents.tuned):
        return [Values(_pairs(contents.comparison_settings))]
    scenario, race = tuned.scenario, tuned.race
    made = {"tuning": scenario.name, "vrptune": tuned.version, "irace": race and race.irace_version}
    # Even the last part of a working folder can be a user's name.
    target = {f"target: {n}": v for n, v in scenario.target.stored().items() if n not in _PRIVATE}
    return [Values(_pairs(made | scenario.options | target))]


def _libraries() -> Text:
    versions = [f"Python {platform.python_version()}"]
    for name in _LIBRARIES:
        try:
            versions.append(f"{name} {version(name)}")
        except PackageNotFoundError:
            continue
    return Text(f"Drawn with {', '.join(versions)}. Paths are shown without their folders.", "note")


def _pairs(settings: dict[str, object]) -> list[tuple[str, str]]:
    def brief(value: object) -> str:
        if isinstance(value, dict):
            plain = all(isinstance(own, int | float | list) for own in value.values())
            return labels.listed(
                [f"{k} {brief(v)}" if plain else labels.public(k) for k, v in value.items()], 12
            )
        if isinstance(value, list | tuple):
            return labels.listed(list(map(brief, value)), 12)
        return PurePath(str(value)).name if "/" in str(value)[:3] else str(value)

    return [
        (name, text)
        for name, value in settings.items()
        if value is not None and (text := brief(value))
    ]
