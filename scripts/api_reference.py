"""Prints docs/api.md, from the docstrings of the public names. `make docs` writes it."""

import dataclasses
import inspect
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from docstring_parser import Docstring, DocstringStyle, parse

import vrptune

_INTRODUCTION = """# Python API

The public names are those of `vrptune.__all__`; every submodule is private. Notices go to the logger
`vrptune`. `make docs` makes this page from the docstrings, whose examples run as tests."""
_SECTIONS = {
    "Tuning": "study Parameter StudyResult session Session Trial tune influence reduce validate history "
    "report plot_influence compare compare_table uhv list_scenarios export_scenario",
    "Routing": "read_instance instance_from_frame instance_from_arrays Instance generate download "
    "solve register Front Solution evaluate Evaluation Stop plot_front read_front write_front read_sol "
    "write_sol write_schedule",
    "Errors": "VrptuneError InputError FleetError SolveInterrupted",
}
# The options that many functions share are spelled out under the first of these that has them.
_HOMES = ("read_instance", "tune", "influence")
_WIDTH = 100


def _docstring(name: str) -> Docstring:
    return parse(inspect.getdoc(getattr(vrptune, name)) or "", DocstringStyle.GOOGLE)


def _described(name: str) -> dict[str, str]:
    return {p.arg_name: " ".join((p.description or "").split()) for p in _docstring(name).params}


def _signature(name: str, function: Any) -> str:
    signature = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    text = name + str(signature.replace(parameters=bare, return_annotation=signature.empty))
    lines = textwrap.fill(text, _WIDTH, subsequent_indent="    ", break_on_hyphens=False)
    return f"```python\n{lines}\n```"


def _arguments(name: str, heading: str) -> Iterator[str]:
    homes = _HOMES[: _HOMES.index(name)] if name in _HOMES else _HOMES
    rows, shared = [], defaultdict(list)
    for argument, text in _described(name).items():
        home = next((home for home in homes if _described(home).get(argument) == text), None)
        if home:
            shared[home].append(f"`{argument}`")
        else:
            rows.append((f"`{argument}`", text.replace("|", r"\|")))
    rows += [(", ".join(own), f"As in [`{home}`](#{home})") for home, own in shared.items()]
    if rows:
        yield "\n".join([f"| {heading} | |", "|---|---|", *(f"| {a} | {b} |" for a, b in rows)])


def _members(kind: type) -> Iterator[str]:
    if issubclass(kind, BaseException):
        yield "A kind of " + " and ".join(f"`{base.__name__}`" for base in kind.__bases__) + "."
        return
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    names = dict.fromkeys([*(field.name for field in fields), *vars(kind)])
    yield "Members: " + ", ".join(f"`{name}`" for name in names if name[0] != "_") + "."


def _entry(name: str) -> Iterator[str]:
    value, docstring = getattr(vrptune, name), _docstring(name)
    yield f"### {name}"
    if inspect.isfunction(value):
        yield _signature(name, value)
    yield from filter(None, (docstring.short_description, docstring.long_description))
    yield from _arguments(name, "Argument" if inspect.isfunction(value) else "Attribute")
    if inspect.isclass(value) and not docstring.params:
        yield from _members(value)
    if docstring.returns:  # the parser would take all before a colon for a type
        text = inspect.getdoc(value) or ""
        yield "**Returns.** " + " ".join(text.split("Returns:")[1].split("\n\n")[0].split())
    for error in docstring.raises:
        yield f"**Raises `{error.type_name}`.** {error.description}"
    for example in docstring.examples:
        yield f"```pycon\n{example.description}\n```"


def page() -> str:
    parts = [_INTRODUCTION]
    for title, names in _SECTIONS.items():
        parts += [f"## {title}", " · ".join(f"[`{n}`](#{n.lower()})" for n in names.split())]
        parts += [part for name in names.split() for part in _entry(name)]
    return "\n\n".join(parts)


if __name__ == "__main__":
    print(page())
