"""Runs irace, and leaves a log that irace's own tools can use."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Protocol

from ...common.errors import log
from ...common.files import replacing
from ...common.ownership import our_place
from ..expressions import forbids
from ..scenario import Scenario
from ..space import Configuration
from .aliases import for_irace
from .own_log import release_log
from .r_values import configuration_from, r_source, r_space
from .race import Race
from .scenario_options import for_version
from .session import RSession


@dataclass(frozen=True)
class Experiment:
    """`instance` is an index into the scenario's list. `bound` is empty if there is none."""

    configuration: Configuration
    configuration_id: str
    instance: int
    seed: int
    bound: str


@dataclass(frozen=True)
class Ahead:
    """The instances and seeds that come after a batch's. No configuration is tested away on the first
    `sure` of them, and the iteration has `runs_left`, the batch's among them.
    """

    pairs: list[tuple[int, int]]
    sure: int = 0
    runs_left: int = 0


# A cost and a time; either may be absent.
Answer = tuple[float | None, float | None]


class Answers(Protocol):
    def run(self, batch: list[Experiment], ahead: Ahead) -> list[Answer]: ...

    def evaluate(self, experiment: Experiment, ids: list[str]) -> Answer:
        """Only for a scenario with an evaluator. `ids` are those of the configurations alive."""


def has_ordinal_fault(session: RSession, scenario: Scenario) -> bool:
    has_ordinals = any(p.kind == "o" and not p.fixed for p in scenario.space.parameters)
    return has_ordinals and session.call("has_ordinal_fault", "irace")[0]


def ask_least_budget(session: RSession, scenario: Scenario) -> int:
    """The runs that the installed irace demands with these options; 0 if it names no number."""
    options = for_version(scenario.options, session.is_version_4, scenario.space.free_count)
    said = session.call(
        "least_budget",
        "irace",
        space=r_space(scenario.space),
        instances=scenario.instances,
        options=options,
    )
    return int(said[0]) if said else 0


def run_race(
    session: RSession, scenario: Scenario, answers: Answers, log_file: Path, mend_ordinals: bool
) -> Race:
    """The same seed and answers give the same race, which is how a stopped one is resumed."""
    from .log_content import LogContent  # rdata is slow to import

    sizes, space = [], scenario.space
    if session.is_version_4:  # it rounds the initial configurations, and then applies the rules
        scenario = replace(scenario, space=(space := space.with_digits_for(scenario.initial)))

    def on_request(request: dict[str, Any]) -> dict[str, list[float]]:
        if request["kind"] == ["forbids"]:
            made = (configuration_from(space, own) for own in request["configurations"])
            made = (own if own in scenario.initial else space.rounded(own) for own in made)
            return {"hit": [float(forbids(request["rule"][0], space, own)) for own in made]}
        batch = [_experiment(scenario, entry) for entry in request["experiments"]]
        if request["kind"] == ["evaluate"]:
            found = [answers.evaluate(batch[0], request["batch"])]
        else:
            sizes.append(len(batch))
            found = answers.run(batch, _ahead(request.get("ahead")))
        columns = (
            [math.nan if n is None else float(n) for n in own] for own in zip(*found, strict=True)
        )
        return dict(zip(("cost", "time"), columns, strict=True))

    # irace rewrites its log in place, so a kill could leave half of one.
    with replacing(log_file) as scratch:
        ending = session.call(
            "race",
            "irace",
            on_request,
            space=r_space(scenario.space),
            initial=for_irace(scenario.space, scenario.initial),
            instances=scenario.instances,
            options=for_version(scenario.options, session.is_version_4, scenario.space.free_count),
            log_file=str(scratch),
            evaluated=["yes"] * bool(scenario.evaluator),
            repair=r_source(scenario.repair) if scenario.repair else [],
            mend_ordinals=["yes"] * mend_ordinals,
            tests=str(len(scenario.test_instances)),
        )
        race = LogContent.read(scratch).race(scenario)
        release_log(session, scenario, scratch, our_place(log_file))
    for failure in ending["postselection_failure"]:
        log.warning(
            "irace's post-selection failed, so the race's elites stand: %s",
            " ".join(failure.split()),
        )
    seeds = list(map(int, ending["test_seeds"]))
    run = {number: _as_run(scenario, number, own) for number, own in race.configurations.items()}
    return replace(
        race, irace_version=session.version, configurations=run, batch_sizes=sizes, test_seeds=seeds
    )


def _as_run(scenario: Scenario, number: str, configuration: Configuration) -> Configuration:
    """irace's first ids are the initial configurations', which may have more digits than R returns."""
    if int(number) <= len(scenario.initial):
        return scenario.space.ordered(scenario.initial[int(number) - 1])
    return scenario.space.rounded(configuration)


def _ahead(said: dict[str, list[float]] | None) -> Ahead:
    if not (said and all(said.values())):
        return Ahead([])
    pairs = [
        (int(k) - 1, int(seed)) for k, seed in zip(said["instance"], said["seed"], strict=True)
    ]
    return Ahead(pairs, max(0, int(said["before_the_test"][0])), int(said["runs_left"][0]))


def _experiment(scenario: Scenario, entry: dict[str, Any]) -> Experiment:
    number, values = entry["configuration_id"][0], entry["configuration"]
    return Experiment(
        configuration=_as_run(scenario, number, configuration_from(scenario.space, values)),
        configuration_id=number,
        instance=int(entry["instance"][0]) - 1,
        seed=int(entry["seed"][0]),
        # irace 3.5 leaves the bound out of its post-selection.
        bound=next(iter(entry["bound"]), scenario.bound_max),
    )
