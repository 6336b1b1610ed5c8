"""How to repeat it all: commands, versions, seeds and settings."""

from collections.abc import Iterator
from importlib.metadata import version
from pathlib import PurePath
from platform import python_version

from .. import labels
from ..blocks import Block, Command, Group, Text, Values
from ..commands import spelled
from ..contents import Contents

_LIBRARIES = ("numpy", "scipy", "pandas", "numba", "moocore", "matplotlib")
_PRIVATE = ("folder", "source")
_MOST_LISTED = 12


def blocks(top: Contents, parts: list[Contents | None]) -> Iterator[Block]:
    if lines := top.commands.lines:
        label = (
            "From the folder where they were given. With another output folder, they repeat it all"
        )
        yield Group(
            [Command(label, "\n".join(map(spelled, lines)))], "The commands that were given"
        )
    settings = [_values(_settings(part)) for part in parts if part]
    libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    text = (
        f"Drawn with Python {python_version()}, {libraries}. Paths are shown without their folders."
    )
    yield Group([*settings, Text(text, "note")], "Versions, options and target")


def _settings(contents: Contents) -> dict[str, object]:
    if not (tuned := contents.tuned):
        return contents.comparison_settings
    scenario, race = tuned.scenario, tuned.race
    made = {"tuning": scenario.name, "vrptune": tuned.version, "irace": race and race.irace_version}
    # Even the last part of a working folder can be a user's name.
    target = {f"target: {n}": v for n, v in scenario.target.stored().items() if n not in _PRIVATE}
    return {**made, **scenario.options, **target}


def _values(settings: dict[str, object]) -> Values:
    texts = {name: _brief(value) for name, value in settings.items() if value is not None}
    return Values([(name, text) for name, text in texts.items() if text])


def _brief(value: object) -> str:
    if isinstance(value, dict):
        is_plain = all(isinstance(item, int | float | list) for item in value.values())
        words = [f"{k} {_brief(v)}" if is_plain else labels.public(k) for k, v in value.items()]
        return labels.listed(words, _MOST_LISTED)
    if isinstance(value, list | tuple):
        return labels.listed(list(map(_brief, value)), _MOST_LISTED)
    return PurePath(str(value)).name if "/" in str(value)[:3] else str(value)
