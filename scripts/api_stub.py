"""Writes src/vrptune/__init__.pyi, which shows editors the keywords that `with_options` adds.

Annotations are copied from the source: evaluated, they would lose their aliases, and be spelled
differently by each release of Python and pandas.
"""

import ast
import builtins
import inspect
import subprocess
import sys
import textwrap
from collections.abc import Callable, Iterator
from importlib.util import resolve_name
from pathlib import Path
from typing import Any

import vrptune
from vrptune.common.options import groups_of

_STUB = Path(__file__).parents[1] / "src/vrptune/__init__.pyi"
_HEADING = "# Written by `make docs`, from the functions and their options. Do not edit."


def _import_from(module: str, name: str) -> str:
    return f"from {module.removeprefix('vrptune')} import {name}"


def _import_of(name: str, user: Any) -> str:
    """The statement that gives the stub what `name` means in the module of `user`."""
    module = sys.modules[user.__module__]
    for node in ast.walk(ast.parse(inspect.getsource(module))):
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        for alias in (alias for alias in node.names if (alias.asname or alias.name) == name):
            if isinstance(node, ast.Import):
                return f"import {ast.unparse(alias)}"
            home = resolve_name("." * node.level + (node.module or ""), module.__package__)
            return _import_from(home, ast.unparse(alias))
    return _import_from(module.__name__, name)


def _definition(value: Any) -> Any:
    return ast.parse(inspect.getsource(value)).body[0]


def _annotations(function: Callable[..., Any]) -> Iterator[tuple[str, ast.expr, Any]]:
    """Each name with its annotation, and the function or class in which that stands."""
    definition, groups = _definition(function), dict(groups_of(function))
    yield "return", definition.returns, function
    for argument in ast.walk(definition.args):
        if isinstance(argument, ast.arg) and argument.annotation and argument.arg not in groups:
            yield argument.arg, argument.annotation, function
    for kind, taken in groups.values():
        names = {declared.name for declared in taken}
        for base in reversed(kind.__mro__[:-1]):
            for node in _definition(base).body:
                if isinstance(node, ast.AnnAssign) and ast.unparse(node.target) in names:
                    yield ast.unparse(node.target), node.annotation, base


class _Code(str):
    """What a signature prints as it is."""

    def __repr__(self) -> str:
        return str(self)


def _declaration(function: Callable[..., Any], imports: set[str]) -> str:
    """The function with its keywords spelled out. Adds what that needs to `imports`."""
    types = {}
    for name, annotation, user in _annotations(inspect.unwrap(function)):
        if isinstance(annotation, ast.Constant) and isinstance(annotation.value, str):
            annotation = ast.parse(annotation.value, mode="eval").body
        types[name] = _Code(ast.unparse(annotation))
        used = {node.id for node in ast.walk(annotation) if isinstance(node, ast.Name)}
        imports.update(_import_of(word, user) for word in used - {*dir(builtins), *vrptune.__all__})
    parameters = []
    for parameter in inspect.signature(function).parameters.values():
        default = parameter.default
        if default is not parameter.empty and not isinstance(default, str | int | float | None):
            default = _Code("...")
        parameters.append(parameter.replace(annotation=types[parameter.name], default=default))
    signature = inspect.Signature(parameters, return_annotation=types["return"])
    docstring = (inspect.getdoc(function) or "").replace("\\", "\\\\")
    return f"def {function.__name__}{signature}:\n" + textwrap.indent(
        f'"""{docstring}\n"""', "    "
    )


def _ruff(text: str, *words: str) -> str:
    command = [sys.executable, "-m", "ruff", *words, "--quiet", "--stdin-filename", str(_STUB)]
    return subprocess.check_output(command, input=text, encoding="utf-8")


def stub() -> str:
    imports: set[str] = set()
    declarations = []
    for name in vrptune.__all__:
        value = getattr(vrptune, name)
        if inspect.isfunction(value) and hasattr(value, "__signature__"):  # set by `with_options`
            declarations.append(_declaration(value, imports))
        else:
            imports.add(_import_from(value.__module__, name))
    names = [f"__all__ = {vrptune.__all__}", "__version__: str"]
    text = "\n".join([_HEADING, "", *sorted(imports), *names, *declarations])
    return _ruff(_ruff(text, "check", "--select", "I", "--fix-only"), "format")


if __name__ == "__main__":
    _STUB.write_text(stub(), encoding="utf-8")
