"""irace takes only R's names. A parameter with another goes by an alias in rules, files and races."""

import re
from collections.abc import Iterable
from dataclasses import replace

from ..objects import irace_text
from ..space import Configuration, Parameter, Space

_WORDS_OF_R = """if else repeat while function for next break in TRUE FALSE NULL Inf NaN NA
    NA_integer_ NA_real_ NA_character_ NA_complex_""".split()  # noqa: SIM905
_PLAIN = re.compile(rf"(?!({'|'.join(_WORDS_OF_R)})$)[A-Za-z][A-Za-z0-9_.]*")


def aliases_of(names: Iterable[str], plain: re.Pattern[str] = _PLAIN) -> dict[str, str]:
    """For each name, a free one that is like it; or nothing, if it needs none."""
    aliases = dict.fromkeys(names, "")
    for name in aliases:
        if not plain.fullmatch(name):
            alias = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")
            alias = alias if alias[:1].isalpha() else f"p{alias}"
            while alias in (*aliases, *aliases.values(), *_WORDS_OF_R):
                alias += "_"
            aliases[name] = alias
    return aliases


def as_irace_knows(space: Space) -> Space:
    parameters = (replace(p, name=p.r_name, alias="") for p in space.parameters)
    return replace(space, parameters=tuple(parameters))


def for_irace(space: Space, configurations: Iterable[Configuration]) -> list[Configuration]:
    known = {parameter.name: parameter for parameter in space.parameters}
    return [
        {
            known[name].r_name: r_value(known[name], text)
            for name, text in own.items()
            if name in known
        }
        for own in configurations
    ]


def r_value(parameter: Parameter, text: str) -> str:
    """A category from Python may hold signs that irace's files cannot."""
    return irace_text(text) if parameter.objects else text


def from_r_value(parameter: Parameter, spelled: str) -> str:
    listed = parameter.domain if parameter.objects else ()
    return next((text for text in listed if irace_text(text) == spelled), spelled)
