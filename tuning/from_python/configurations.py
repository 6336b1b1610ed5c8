"""Configurations that a user names: a default, or those to compare with."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ...common.errors import InputError, log
from ...common.ownership import our_place
from ...common.source import is_number, may_mark_thousands
from ..irace.configuration_file import read_configurations
from ..irace.named_values import category_like
from ..irace.rules import Rules
from ..space import Configuration, Parameter, Space
from .space import category_of, is_real

# A dict, a file of configurations, or `name=value,name=value` as on a command line.
Named = Mapping[str, Any] | str | PathLike[str]
_SETTING = re.compile(r"(?:^|,)\s*([^\s,=]+)\s*=")


def is_path(given: object) -> bool:
    """As against settings. A file's name may have a `=` too."""
    if not isinstance(given, str):
        return isinstance(given, PathLike)
    return not _SETTING.match(given) or os.path.exists(given)  # noqa: PTH110


def listed_in(
    given: Named, space: Space, subject: str, only_best: bool = False
) -> list[Configuration]:
    """As they are given, which may be only some of the parameters. A folder stands for its answer.

    With `only_best`, a table that we have ranked gives its first.
    """
    if isinstance(given, str | PathLike) and is_path(given):
        path = our_place(Path(given) / "best.json") if os.path.isdir(given) else Path(given)  # noqa: PTH112
        if not (listed := read_configurations(path, space, only_best)):
            raise InputError(f"{subject}: {given} holds no configuration")
        return listed
    if typed := not isinstance(given, str):
        if not isinstance(given, Mapping):
            raise InputError(f"{subject} must be a dict or a configurations file, not {given!r}")
        values = dict(given)
    else:
        words = [word.strip() for word in _SETTING.split(str(given))[1:]]
        values = dict(zip(words[::2], words[1::2], strict=True))
        if repeated := [name for name in values if words[::2].count(name) > 1]:
            raise InputError(f"{subject} gives {repeated[0]} twice")
    if unknown := [name for name in values if name not in space.names]:
        raise InputError(f"{subject}: {unknown[0]!r} is not a parameter")
    return [{name: text_for(space[name], value, typed, subject) for name, value in values.items()}]


def checked(
    configuration: Configuration, rules: Rules, subject: str, within: bool = True
) -> Configuration:
    """Without its inactive parameters. Unless it must lie `within` the space, a number may not."""
    space = rules.space
    given = space.ordered(configuration)
    (completed,) = replace(rules, repair=None).complete([given])
    if completed is None:
        raise InputError(f"{subject} is forbidden")
    for name, value in completed.items():
        if name not in given and not space[name].fixed:
            raise InputError(f"{subject} has no value for {name}")
        if given.get(name, value) == value:
            continue
        if math.isclose(float(given[name]), float(value), rel_tol=1e-14, abs_tol=1e-15):
            given[name] = value  # it is the range's end, which has no more digits than irace takes
        else:
            ends = " to ".join(space[name].domain)
            outside = f"{subject} has {name} = {given[name]}, outside its range of {ends}"
            if within:
                raise InputError(outside)
            log.warning("%s", outside)
    return {name: given.get(name, value) for name, value in completed.items()}


def text_for(parameter: Parameter, value: Any, typed: bool, subject: str) -> str:
    """If `typed`, a category is Python's value, and otherwise its text."""
    name = parameter.name
    if parameter.number_kind:
        is_spelled = isinstance(value, str) and is_number(value) and not may_mark_thousands(value)
        number = float(value.replace(",", ".")) if is_spelled else value
        if not is_real(number) or (parameter.number_kind == "i" and number != int(number)):
            kind = "whole number" if parameter.number_kind == "i" else "number"
            raise InputError(f"{subject}: {name} must be a {kind}, not {value!r}")
        text = parameter.exactly(number)
    else:
        text = (
            category_of(parameter, value)
            if parameter.objects and typed
            else category_like(parameter, str(value))
        )
    if not parameter.numeric and text not in parameter.domain:
        raise InputError(
            f"{subject}: {name} must be one of {', '.join(parameter.domain)}, not {value!r}"
        )
    return text
