"""Makes our `irace.Rdata` one that irace's own tools can go on from."""

import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...common.files import replacing
from ...common.ownership import our_place
from ..history.table import History
from ..scenario import Scenario
from .negating import minimising_options
from .r_text import r_string
from .r_values import Borrowed, r_source
from .race import Race
from .session import RSession

# Where a target that needs files of its own puts them for irace's tools.
_EXEC_FOLDER = "irace-exec"
_BEYOND_R = ("function", "unsupported")
_ABLATION_4 = "invisible(irace::ablation({log}, target = {file}))"
# irace 3.5 takes only a configuration that is in the log.
_ABLATION_3 = (
    "log <- irace::read_logfile({log}); id <- nrow(log$allConfigurations) + 1; "
    "best <- irace::readConfigurationsFile({file}, log$parameters); "
    "log$allConfigurations[id, c({id_column}, names(best))] <- c(id, best); "
    "invisible(irace::ablation(log, target = id))"
)


def release_log(session: RSession, scenario: Scenario, scratch: Path, log_file: Path) -> None:
    """Name the user's own target and test instances in `scratch`, which is to become `log_file`."""
    folder = log_file.parent / _EXEC_FOLDER
    wanted: dict[str, Any] = {"logFile": log_file}
    for target in filter(None, (scenario.target, scenario.evaluator)):
        wanted |= minimising_options(target, folder, session.is_version_4)
    if wanted.get("execDir") == ".":
        wanted["execDir"] = folder
    known = {n: value for n, value in wanted.items() if n in session.installed["options"]}
    session.call(
        "release_log",
        log_file,
        path=str(scratch),
        options={n: str(value) for n, value in known.items() if not isinstance(value, Borrowed)},
        borrowed={n: r_source(v.source) for n, v in known.items() if isinstance(v, Borrowed)},
        tests=_test_options(scenario),
    )


def add_test(
    session: RSession,
    scenario: Scenario,
    log_file: Path,
    runs: Mapping[str, History],
    places: list[int],
) -> None:
    """`runs` has, for each id, one run on each of the test instances at these `places`."""
    _amend(
        session,
        "add_test",
        log_file,
        tests=_test_options(scenario),
        ids=list(runs),
        places=[str(place + 1) for place in places],
        seeds=list(map(str, next(iter(runs.values())).seed)),
        costs=[float(row.cost) for own in runs.values() for row in own],
    )


def join_logs(
    session: RSession, log_file: Path, later: Path, first: Race, joined: Race, ids: list[str]
) -> None:
    """Add the race of the log `later`, whose configurations get these `ids`, to that of `first`."""
    _amend(
        session,
        "join_logs",
        log_file,
        later=str(our_place(later)),
        ids=ids,
        last=max(first.configurations, key=int),
        iterations=str(len(first.iteration_elites)),
        elites=joined.iteration_elites,
    )


def ablation_command(scenario: Scenario, race: Race, log_file: Path, file: Path) -> str | None:
    """The shell line for irace's ablation from the race's first configuration to that in `file`.

    None if R cannot call the target.
    """
    if scenario.target.KIND in _BEYOND_R:
        return None
    code = _ABLATION_3 if race.irace_version.startswith("3.") else _ABLATION_4
    texts = {"log": log_file, "file": file, "id_column": ".ID."}
    return shlex.join(
        ["Rscript", "-e", code.format_map({k: r_string(v) for k, v in texts.items()})]
    )


def _test_options(scenario: Scenario) -> dict[str, Any]:
    """A study that validates in place of irace's test phase has no elite tested, and irace needs one."""
    return {
        "instances": scenario.test_instances,
        "elites": str(max(1, scenario.test_elites)),
        "of_iterations": ["yes"] * bool(scenario.test_elites and scenario.test_iteration_elites),
    }


def _amend(session: RSession, function: str, log_file: Path, **arguments: Any) -> None:
    with replacing(log_file) as scratch:
        path = str(our_place(log_file))
        session.call(function, log_file, path=path, into=str(scratch), **arguments)
