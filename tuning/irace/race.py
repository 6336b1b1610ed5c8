"""What a race was, as its log tells it."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..history.table import RACE, History, Row
from ..scenario import Scenario
from ..space import Configuration, distinct
from ..targets.instances import instance_name
from ..targets.outcome import digest, distinct_names
from .option_reader import OptionReader
from .r_values import configuration_from, space_from
from .scenario_options import screen
from .session import RSession

_ELITES_OF_AN_OPEN_ITERATION = 5


@dataclass(frozen=True)
class Race:
    """Configurations go by irace's ids. `iteration` and `ids` have an entry for each of `runs`.

    `spare` are the runs that a study started ahead, and that irace then did not ask for.
    """

    irace_version: str
    configurations: dict[str, Configuration]
    iteration_elites: list[list[str]]
    seeds: list[int]  # the first that irace gave each instance
    runs: History
    iteration: list[int]
    ids: list[str]
    batch_sizes: list[int] = field(default_factory=list)
    test_seeds: list[int] = field(default_factory=list)
    finished: bool = True
    spare: History = field(default_factory=History)

    @property
    def elites(self) -> list[Configuration]:
        """Best first. irace can hold one configuration under several ids."""
        return distinct([self.configurations[number] for number in self.iteration_elites[-1]])


def read_log(session: RSession, path: Path, for_function: bool) -> tuple[Scenario, Race]:
    """Read a log of irace 3 or later, of a race that may not have finished."""
    path = path.absolute()
    content = session.call("read_log", f"{path} is not a usable irace log", path=str(path))
    options = screen(content["options"], path, strict=False)
    reader = OptionReader(options, path, session, irace_4=False)  # a log spells out every default
    scenario = reader.scenario(space_from(content["space"]), for_function)
    if "logFile" in options:
        scenario = scenario.moved(reader.path("logFile").parent, path.parent)
    return replace(scenario, name=path.stem), race_from(content, scenario)


def race_from(content: dict[str, Any], scenario: Scenario) -> Race:
    listed = zip(content["pair_instance"], content["pair_seed"], strict=True)
    pairs = [(int(instance) - 1, int(seed)) for instance, seed in listed]
    first_seed = dict(reversed(pairs))
    configurations = (configuration_from(scenario.space, row) for row in content["configurations"])
    made = dict(zip(_ids(content["ids"]), configurations, strict=True))
    ids, used = _ids(content["run_configuration"]), [pairs[int(k) - 1] for k in content["run_pair"]]
    runs = _runs(content, scenario, [made[number] for number in ids], used)
    elites = [_ids(own) for own in content["elites"] if own] or [_leaders(ids, runs)]
    if selected := _ids(content["selected"]):  # irace 3.5 keeps its post-selection apart
        elites[-1] = list(dict.fromkeys([*selected, *elites[-1]]))
    return Race(
        irace_version=content["version"][0],
        configurations=made,
        iteration_elites=elites,
        seeds=[first_seed[index] for index in sorted(first_seed)],
        runs=runs,
        iteration=list(map(int, content["run_iteration"])),
        ids=ids,
        finished=content["finished"][0],
    )


def _runs(
    content: dict[str, Any],
    scenario: Scenario,
    configurations: list[Configuration],
    pairs: list[tuple[int, int]],
) -> History:
    home, timing, rows = scenario.target.working_folder(), scenario.timing, []
    names = distinct_names(instance_name(text, home) for text in scenario.instances)
    # A log can hold one run twice, under two ids of one configuration, and irace made both.
    log = digest(repr((pairs, content["run_cost"], configurations)))
    timed = scenario.max_time or scenario.bound_max
    for k, (configuration, (place, seed)) in enumerate(zip(configurations, pairs, strict=True)):
        time, bound = (
            content[column][k] if timed and content[column] else math.nan
            for column in ("run_time", "run_bound")
        )
        time, bound = (value if math.isfinite(value) else None for value in (time, bound))
        cost, status = timing.read(float(content["run_cost"][k]), time, bound or math.inf)
        # irace books a run that it stopped early as a time-out; we know only that it passed its bound.
        if status == "capped" and bound and bound < timing.longest:
            cost = bound
        name = names[place] if place < len(names) else f"instance {place + 1}"
        rows.append(Row(configuration, name, seed, cost, status, time, bound, RACE, f"{log} {k}"))
    return History.read(rows)


def _leaders(ids: list[str], runs: History) -> list[str]:
    """Before any iteration has ended: those that got furthest, by their mean on what they share."""
    costs: dict[str, list[float]] = {}
    for configuration, cost in zip(ids, runs.cost, strict=True):
        costs.setdefault(configuration, []).append(cost)
    ranked = sorted(costs, key=lambda number: (-len(costs[number]), np.mean(costs[number])))
    return ranked[:_ELITES_OF_AN_OPEN_ITERATION]


def _ids(numbers: list[float]) -> list[str]:
    return [str(int(number)) for number in numbers]
