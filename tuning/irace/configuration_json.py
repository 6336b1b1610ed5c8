"""Reads configurations from JSON, as `best.json` has them: one, or several by name or in a list."""

import json
import math
from typing import Any

from ...common.checks import MOST_CONFIGURATIONS, require_at_most
from ...common.source import Source
from ..space import Configuration, Parameter, Space
from .named_values import category_like


def read_json(source: Source, space: Space) -> list[Configuration]:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        source.require_distinct((name for name, _ in pairs), "name")
        return dict(pairs)

    text, source.line = source.text(), 0
    try:
        content = json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as fault:
        raise source.error(f"this is not JSON: {fault.msg}", fault.lineno) from None
    except RecursionError:
        raise source.error("this JSON is nested too deeply") from None
    if isinstance(content, dict) and all(
        isinstance(own, dict) and own.keys() & space.by_name.keys() for own in content.values()
    ):
        content = list(content.values())
    listed = content if isinstance(content, list) else [content]
    require_at_most(f"{source.path}: the configurations", len(listed), MOST_CONFIGURATIONS)
    return [_configuration(source, space, values) for values in listed]


def _configuration(source: Source, space: Space, values: object) -> Configuration:
    if not isinstance(values, dict):
        raise source.error('expected values by their parameters\' names, as in {"x": 0.5}')
    if unknown := [name for name in values if name not in space.by_name]:
        raise source.error(f"{unknown[0]} is not a parameter")
    texts = {name: _text(source, space[name], value) for name, value in values.items()}
    return space.ordered({name: text for name, text in texts.items() if text is not None})


def _text(source: Source, parameter: Parameter, value: Any) -> str | None:
    """None for the null of an inactive parameter."""
    name, spelled = parameter.name, json.dumps(value)
    for text in () if parameter.numeric else parameter.domain:
        if json.dumps(parameter.as_json(text)) == spelled:
            return text
    if value is None:
        return None
    word = value if isinstance(value, str) else spelled
    if not parameter.numeric:
        if (text := category_like(parameter, word)) in parameter.domain:
            return text
        raise source.error(f"{name} must be one of {parameter.domain}, not {word!r}")
    number = source.number(word, name) if "," not in word else math.nan
    if math.isnan(number) or (parameter.kind == "i" and not number.is_integer()):
        kind = "whole number" if parameter.kind == "i" else "number"
        raise source.error(f"{name} must be a {kind}, not {spelled}")
    return repr(number)
