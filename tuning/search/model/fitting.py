"""Fits the model to a tuning's runs."""

import numpy as np

from ...history.table import History
from ...scenario import Scenario
from ...space import Configuration
from .encoding import Encoding
from .process import Process
from .scores import Runs, score


def fit(
    scenario: Scenario, encoding: Encoding, runs: History, earlier: Process | None = None
) -> Process:
    """Some run must have a finite cost. `earlier` was fitted to fewer of the same runs."""
    arrays = Runs(
        encoding.encode(runs.configurations)[runs.configuration_numbers],
        runs.instance_numbers(),
        runs.seed * (not scenario.deterministic),
        np.where(runs.failed, np.inf, runs.cost),
        runs.capped,
        exact_after(scenario),
    )
    return Process(encoding.axes, score(arrays), earlier)


def exact_after(scenario: Scenario) -> int | None:
    """The number of runs that tell all of a configuration, if there is one."""
    return len(scenario.instances) if scenario.deterministic else None


def configurations_of(process: Process, runs: History) -> list[Configuration]:
    """The configuration of each of the process's points."""
    return [runs[row].configuration for row in process.scores.rows]
