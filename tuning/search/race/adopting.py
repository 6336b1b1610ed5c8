"""Tunings that need no race here: the paper's elites, and logs that stock irace wrote."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from ....common.errors import InputError, log
from ....common.files import AnyPath
from ....common.ownership import STORE_NAME, file_digest
from ...extension import offered
from ...history.folder import Folder, Settings
from ...history.measure import HYPERVOLUME
from ...irace.log import read_log
from ...irace.session import RSession
from ...loading import is_built_in, load_scenario, overridden
from ...options.shared import Overrides
from ...records.listing import run_table, typed_table
from ...records.problem import ProblemRecord, stock_irace_ran_since
from ...records.race import LOG_NAME, RaceRecord, TestRecord
from ...records.succession import begin_problem, has_own_race
from ...records.tuning import Tuning


def is_tuning_folder(source: AnyPath) -> bool:
    """Not if stock irace has run there again: its new log is then the source."""
    return (Path(source) / STORE_NAME).is_file() and not stock_irace_ran_since(Path(source))


def find_log(source: AnyPath) -> Path | None:
    path = Path(source) / LOG_NAME if Path(source).is_dir() else Path(source)
    return path if path.is_file() else None


def history_table(source: Path, fronts: bool = False) -> pd.DataFrame:
    """Every run of a folder of ours, or of a log."""
    if is_tuning_folder(source) or not (log_file := find_log(source)):
        return run_table(source, fronts, values=True)
    scenario, race, tests = read_log(log_file)
    runs = sum(tests.values(), race.runs)
    return typed_table(runs.rows, {p.name: p for p in scenario.space.parameters}, {})


def default_folder(source: AnyPath) -> Path:
    """A folder is worked in. A log or a name gets a new folder in the current one."""
    return Path(source) if Path(source).is_dir() else Path(f"{Path(source).stem}-influence")


def require_source(source: AnyPath) -> None:
    if Path(source).suffix == ".txt":
        raise InputError(f"a scenario has no elites yet: run `vrptune tune {source} -o DIR` first")
    if not (is_built_in(source) or is_tuning_folder(source) or find_log(source)):
        raise InputError(
            f"{source} is neither a tuning folder, an irace log nor a scenario's name "
            "(`vrptune scenarios` lists those)"
        )


def adopt(
    source: AnyPath,
    folder: Folder,
    session: RSession,
    overrides: Overrides,
    scenario_file: AnyPath | None,
    for_function: bool,
) -> Tuning:
    """Record `source`, a log or the name of a scenario, as the folder's tuning."""
    if not is_built_in(source) and (log_file := find_log(source)):
        scenario, race, tests = read_log(log_file, for_function)
        if not race.finished:
            log.warning(
                "%s is of a race that did not finish; its elites are the best so far", log_file
            )
        if scenario_file:
            given = load_scenario(scenario_file, folder.path, Overrides(), session, for_function)
            scenario = replace(given, space=scenario.space, options=scenario.options)
        settings: Settings = {"log": file_digest(log_file)}
        if overrides.maximize and not (for_function or scenario.target.maximize):
            raise InputError(
                "--maximize does not go with a log: irace minimised its target's costs"
            )
        scenario = overridden(scenario, overrides)
        records = [
            ProblemRecord(scenario, scenario.measure),
            RaceRecord(race, scenario.options, "log"),
        ]
        records += [TestRecord(tests)] * bool(tests)
    else:
        elite = offered("built_in", "published_elite")(str(source))
        scenario = load_scenario(source, folder.path, overrides, session, for_function)
        settings = {"published elite": elite}
        records = [ProblemRecord(scenario, HYPERVOLUME, published=elite)]
    if has_own_race(folder) and is_tuning_folder(folder.path):
        raise InputError(f"{folder.path} holds a tuning of its own; choose another folder")
    begin_problem(folder, settings)
    for record in records:
        folder.write(record)
    return Tuning.read(folder.path)
