"""Writes a scenario as ordinary irace files."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...common.errors import InputError
from ...common.files import write_text
from ...common.ownership import is_theirs, require_free
from ...common.source import is_number
from ..expressions import predicate_in
from ..scenario import Scenario
from ..space import Parameter, Space
from .aliases import for_irace
from .negating import minimising_options, option_code
from .parameter_file import DEFAULT_DIGITS, format_configurations, format_parameters
from .r_text import PathWriter, r_string
from .r_values import Borrowed
from .scenario_options import OF_ONE_VERSION, for_version
from .session import RSession

_MARK = "## Written by vrptune.\n"
_PLAIN_VALUE = re.compile(r"(?!NA$|<NA>$)[^\\\"']+")
_FILES = (
    "scenario.txt", "parameters.txt", "configurations.txt", "forbidden.txt", "train-instances.txt",
    "test-instances.txt",
)  # fmt: skip


def write_scenario(scenario: Scenario, folder: Path, session: RSession | None) -> Path:
    """Where irace 3.5 and 4.x disagree, the files suit the one installed, or else 4.x.

    vrptune reads both.
    """
    installed = None if _suits_both(scenario) else session and session.if_installed
    folder, irace_4 = folder.absolute(), installed is None or installed.is_version_4
    _require_free(folder)
    handed = for_version(scenario.options, irace_4, scenario.space.free_count)
    options: dict[str, Any] = {"postselection": 0} | {
        n: _Code(v) if is_number(v) else v for n, v in handed.items()
    }
    options |= _write_space(scenario.space.with_digits_for(scenario.initial), folder, irace_4)
    options |= _write_initial(scenario, folder)
    options |= _write_instances("train", "instances", scenario.instances, folder)
    if scenario.test_instances:
        options |= _write_instances("test", "testInstances", scenario.test_instances, folder)
        options["testNbElites"] = scenario.test_elites
        options["testIterationElites"] = int(scenario.test_iteration_elites)
    optional = {
        "parallel": scenario.jobs,
        "repairConfiguration": scenario.repair and Borrowed(scenario.repair),
        ".reference": scenario.reference and Path(scenario.reference),
        ".targetVersion": scenario.target_version,
    }
    options |= {name: value for name, value in optional.items() if value}
    for target in filter(None, (scenario.target, scenario.evaluator)):
        options |= minimising_options(target, folder, irace_4)
    named = [Path(v.source) if isinstance(v, Borrowed) else v for v in options.values()]
    paths = PathWriter(folder, [value for value in named if isinstance(value, Path)])
    lines = [*paths.preamble, *(f"{n} = {_r_value(n, v, paths)}" for n, v in options.items())]
    unknown = [f"## irace has no limits, so this leaves out: {own}" for own in scenario.limits]
    write_text(folder / "scenario.txt", _MARK + _lines([*unknown, *lines]))
    return folder / "scenario.txt"


def _suits_both(scenario: Scenario) -> bool:
    """Then R, which takes half a second to start, need not be asked for irace's version."""
    space, options = scenario.space, scenario.options
    is_plain = not space.forbidden and space.digits == DEFAULT_DIGITS
    is_plain = is_plain and options.keys().isdisjoint(OF_ONE_VERSION)
    return is_plain and scenario.from_python


class _Code(str):
    """R code, as against a text."""


def _r_value(name: str, value: object, paths: PathWriter) -> str:
    if isinstance(value, Borrowed):
        return option_code(name, value, paths.code(Path(value.source)))
    if isinstance(value, Path):
        return paths.code(value)
    return str(value) if isinstance(value, _Code | int | float) else r_string(value)


def _write_space(space: Space, folder: Path, irace_4: bool) -> dict[str, Any]:
    text, options = format_parameters(space), dict[str, Any](parameterFile="./parameters.txt")
    if any(map(predicate_in, space.forbidden)):
        text += "# A Python function forbids some configurations; give it again as forbid=.\n"
        space = replace(space, forbidden=tuple(r for r in space.forbidden if not predicate_in(r)))
    if space.forbidden and irace_4:
        text += "\n[forbidden]\n" + _lines(space.forbidden)
    elif space.forbidden:
        write_text(folder / "forbidden.txt", _lines(space.forbidden))
        options["forbiddenFile"] = "./forbidden.txt"
    if space.digits != DEFAULT_DIGITS and irace_4:
        text += f"\n[global]\ndigits = {space.digits}\n"
    elif space.digits != DEFAULT_DIGITS:
        options["digits"] = space.digits
    write_text(folder / "parameters.txt", text)
    return options


def _write_initial(scenario: Scenario, folder: Path) -> dict[str, Any]:
    space, initial = scenario.space, for_irace(scenario.space, scenario.initial)
    if not initial:
        return {}
    plain = all(_PLAIN_VALUE.fullmatch(value) for row in initial for value in row.values())
    if plain and not any(parameter.dependent for parameter in space.parameters):
        write_text(folder / "configurations.txt", format_configurations(space, scenario.initial))
        return {"configurationsFile": "./configurations.txt"}

    # In a file, irace would read a category NA as no value, and 3.5 fails on dependent bounds.
    def column(parameter: Parameter) -> str:
        spell = str if parameter.numeric else r_string
        values = (
            spell(row[parameter.r_name]) if parameter.r_name in row else "NA" for row in initial
        )
        return f"{r_string(parameter.r_name)} = c({', '.join(values)})"

    columns = ", ".join(map(column, space.parameters))
    return {"initConfigurations": _Code(f"list2DF(list({columns}))")}


def _write_instances(
    prefix: str, listed: str, instances: list[str], folder: Path
) -> dict[str, Any]:
    if any(
        re.search(r"[#\n]|^\s|\s$|^[,;\s]*$", text) for text in instances
    ):  # a list would lose these
        return {listed: _Code(f"c({', '.join(map(r_string, instances))})")}
    home: Path | str = ""
    if all(text.startswith(os.sep) for text in instances):
        home = Path(os.path.commonpath([Path(text.split(" -")[0]).parent for text in instances]))
        if all(text.startswith(f"{home}/") for text in instances):
            instances = [text.removeprefix(f"{home}/") for text in instances]
        else:
            home = ""
    write_text(folder / f"{prefix}-instances.txt", _lines(instances))
    return {f"{prefix}InstancesDir": home, f"{prefix}InstancesFile": f"./{prefix}-instances.txt"}


def _require_free(folder: Path) -> None:
    if is_theirs(folder / "scenario.txt"):
        raise InputError(
            f"{folder} holds another scenario, or an edited one; choose another folder"
        )
    require_free(folder / name for name in _FILES)


def _lines(items: Iterable[str]) -> str:
    return "".join(f"{item}\n" for item in items)
