"""Reads a `scenario.txt`, with the files that it names."""

from dataclasses import replace
from pathlib import Path

from ...common.errors import InputError, log
from ...common.ownership import is_ours
from ...common.source import Source
from ..scenario import Scenario
from ..space import Configuration, Space
from .configuration_file import read_configurations
from .named_values import check_named_values
from .option_reader import OptionReader
from .parameter_file import DEFAULT_DIGITS, read_space
from .r_values import configuration_from, r_source, space_from
from .rules import Rules
from .scenario_options import handed_on, is_on, notice_idle, screen
from .session import RSession

_NOTICES = {
    "mpi": "mpi is replaced by vrptune's own workers; --cluster reaches other machines",
    "batchmode": "with batchmode, vrptune's own workers each call the runner and wait for its job",
    "targetRunnerParallel": "targetRunnerParallel gives way to vrptune's own workers (--jobs)",
    "recoveryFile": "recoveryFile is not read: the race starts anew, and the same command resumes it",
}


def read_scenario(path: Path, session: RSession, for_function: bool = False) -> Scenario:
    path = path.absolute()
    source = r_source(path)
    if "text" not in source:
        raise InputError(
            f"{path} is not a scenario file; an irace log goes to `report` or `influence`"
        )
    if source["title"]:
        log.warning("%s: the first line is taken for a title: %r", path, source["title"][:60])
    options = screen(session.call("read_scenario", path, source=source) or {}, path)
    if is_on(options, "aclib") and not for_function:
        raise InputError(f"{path}: aclib is not supported; wrap the program in a target runner")
    reader = OptionReader(options, path, session, session.is_version_4)
    for name in filter(lambda name: is_on(options, name), _NOTICES):
        log.warning("%s: %s", path, _NOTICES[name])
    if Path(reader.text("logFile", "irace.Rdata")) != Path("irace.Rdata"):
        log.warning("%s: logFile is replaced by irace.Rdata in the output folder", path)
    notice_idle(options, handed_on(options, session.is_version_4), path)
    space = _space(reader, session, for_function)
    return replace(
        reader.scenario(space, for_function),
        initial=initial_configurations(reader, path, space, session),
    )


def _space(reader: OptionReader, session: RSession, for_function: bool) -> Space:
    listing = reader.path("parameterFile", "parameters.txt")
    if isinstance(described := reader.options.get("parameters"), dict):
        space = space_from(described)
    else:
        digits = int(reader.number("digits", DEFAULT_DIGITS))
        space = read_space(listing, digits, irace_4=session.is_version_4, for_function=for_function)
    rules = reader.options.get("forbiddenExps", [])
    if not rules and "forbiddenFile" in reader.options:
        file = reader.path("forbiddenFile")
        rules = session.call("split_expressions", file, text=Source(file).text())
    space = replace(space, forbidden=(*space.forbidden, *rules))
    if not is_ours(listing):  # a reduced space has lost values on purpose
        check_named_values(Source(listing), space)
    return space


def initial_configurations(
    reader: OptionReader, file: Path, space: Space, session: RSession
) -> list[Configuration]:
    """irace does not repair these, so neither do we."""
    if "rows" in (table := reader.options.get("initConfigurations", {})):
        listed = [configuration_from(space, row) for row in table["rows"]]
    elif "configurationsFile" in reader.options:
        listed = read_configurations(file := reader.path("configurationsFile"), space)
    else:
        return []
    completed = Rules(space, session).complete(listed)
    for number, (before, after) in enumerate(zip(listed, completed, strict=True), 1):
        for name, value in (after or {}).items():
            if before.get(name) != value and not space[name].fixed:
                raise InputError(f"{file}: configuration {number} has no valid {name}")
        if after is None:
            log.warning("%s: configuration %d is forbidden and left out", file, number)
    return [configuration for configuration in completed if configuration is not None]
