"""The parts of an irace log, wherever irace 3 or 4 keeps them."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
from rdata.parser import RObject
from rdata.parser import RObjectType as Kind

from ...common.errors import InputError
from ..history.table import RACE, TEST, History, Row
from ..scenario import Scenario
from ..space import Configuration, Space
from ..targets.instances import instance_name
from ..targets.outcome import digest, distinct_names
from .aliases import from_r_value
from .r_code import code_of
from .r_data import Saved, as_text, read_saved
from .r_values import space_from
from .race import Race

_ELITES_OF_AN_OPEN_ITERATION = 5
# The lists of instances say all that these did, and the files may be on another machine.
_SUPERSEDED = (
    "parameters", "forbiddenExps", "trainInstancesDir", "trainInstancesFile", "testInstancesDir",
    "testInstancesFile",
)  # fmt: skip


@dataclass(frozen=True)
class LoggedRun:
    """`configuration` is irace's id, and `instance` an index into the scenario's list."""

    iteration: int
    configuration: str
    instance: int
    seed: int
    cost: float
    time: float | None
    bound: float | None


@dataclass(frozen=True)
class LogContent:
    """`results` is the object `iraceResults`."""

    path: Path
    results: Saved

    @classmethod
    def read(cls, path: Path) -> Self:
        saved = read_saved(path)
        content = cls(path, saved["iraceResults"])
        if saved["tunerResults"] or content.version.startswith(("1.", "2.")):
            version = content.version if content.results else "1"
            raise content.error(
                f"irace {version} wrote it, and only logs since irace 3 can be read"
            )
        if not content.results:
            raise content.error("it holds no iraceResults")
        return content

    def error(self, reason: str) -> InputError:
        return InputError(f"{self.path} is not a usable irace log: {reason}")

    @property
    def version(self) -> str:
        given = self.results["irace.version"] or self.results["irace_version"]
        return next(iter(given.texts), "unknown")

    @property
    def finished(self) -> bool:
        return self.results["state"]["completed"].texts != ["Incomplete"]

    @property
    def has_configurations(self) -> bool:
        """What irace 4 saves during an iteration has costs alone."""
        return bool(self.results["allConfigurations"])

    @cached_property
    def options(self) -> dict[str, Any]:
        """In the form that `plain_options` of R/scenario.R gives to those of a scenario file."""
        given = self.results["scenario"].members
        options = {n: _option(n, own) for n, own in given.items() if own and n not in _SUPERSEDED}
        return options | {"seed": options.get("seed") or self.results["state"]["seed"].texts}

    @cached_property
    def space(self) -> Space:
        scenario = self.results["scenario"]
        every = self.results["parameters"] or scenario["parameters"]
        described = []
        for place, name in enumerate(every["names"].texts):
            own, condition = every[".params"][name], every["conditions"][name]
            domain = own["domain"] or every["domain"][name]
            described.append({
                "name": [name],
                "switch": [every["switches"].values[place]],
                "kind": [every["types"].values[place]],
                "domain": domain.texts or [(end.texts or [code_of(end)])[0] for end in domain.elements],
                "log": [(own["transform"] or every["transform"][name]).texts == ["log"]],
                "condition": ["" if condition.values == [True] else code_of(condition)],
                "digits": (own["digits"] or scenario["digits"]).values or [0],
            })  # fmt: skip
        rules = [*scenario["forbiddenExps"].elements, *every["forbidden"].elements]
        return space_from({"parameters": described, "forbidden": list(map(code_of, rules))})

    @cached_property
    def runs(self) -> list[LoggedRun]:
        """Each once, though an evaluator has irace 4 list a run whenever it is evaluated."""
        state = self.results["state"]
        rows = _rows(self.results["experimentLog"] or state["experiment_log"])
        if not self.finished:
            under_way = {"iteration": 1 + max((row["iteration"] for row in rows), default=0)}
            batches = state["race_experiment_log"].elements
            rows += [row | under_way for batch in batches for row in _rows(batch)]
        # This table has what irace ranked by, but not the runs of an iteration that has not ended.
        table, runs = self.results["experiments"].columns, dict[object, LoggedRun]()
        for row in rows:
            number, place = as_text(row["configuration"]), int(row["instance"]) - 1
            costs = [*table.get(number, [])[place : place + 1], row.get("cost")]
            cost = _cost(next((own for own in costs if own is not None), None))
            time, bound = (_finite(row.get(name)) for name in ("time", "bound"))
            run = LoggedRun(int(row["iteration"]), number, *self._pairs[place], cost, time, bound)
            runs.setdefault((place, number), run)
        return list(runs.values())

    def race(self, scenario: Scenario) -> Race:
        unused = self.results["unused_ids"].texts
        made = {
            number: _configuration(scenario.space, row)
            for row in _rows(self.results["allConfigurations"])
            if (number := as_text(row[".ID."])) not in unused
        }
        return self.race_of(
            scenario, made, [own.texts for own in self.results["allElites"].elements]
        )

    def race_of(
        self, scenario: Scenario, made: dict[str, Configuration], elites: list[list[str]]
    ) -> Race:
        """With these configurations by their ids, and these elites of each iteration."""
        if not (logged := [run for run in self.runs if run.configuration in made]):
            raise self.error("irace was stopped before it had saved any run")
        ids, first_seed = [run.configuration for run in logged], dict(reversed(self._pairs))
        runs = _history(logged, made, scenario, RACE)
        elites = [own for own in elites if own] or [_leaders(ids, runs)]
        if selected := self.results["psrace.log"]["elites"].texts:  # irace 3.5's post-selection
            elites[-1] = list(dict.fromkeys([*selected, *elites[-1]]))
        return Race(
            irace_version=self.version,
            configurations=made,
            iteration_elites=elites,
            seeds=[first_seed[index] for index in sorted(first_seed)],
            runs=runs,
            iteration=[run.iteration for run in logged],
            ids=ids,
            finished=self.finished,
        )

    def tests(self, scenario: Scenario, race: Race) -> dict[str, History]:
        """The runs of irace's test phase, by the ids of the elites."""
        table, seeds = (
            self.results["testing"]["experiments"],
            self.results["testing"]["seeds"].values,
        )
        if not table:
            return {}
        # Our own logs may have only some of the instances.
        listed = self.results["scenario"]["testInstances"].attribute("names").texts
        labels = table.attribute("dimnames").elements[0].texts
        places = [listed.index(own) if own in listed else k for k, own in enumerate(labels)]
        tests = {}
        for number, costs in table.columns.items():
            logged = [
                LoggedRun(0, number, place, int(seed), _cost(cost), None, None)
                for place, seed, cost in zip(places, seeds, costs, strict=True)
                if cost is not None
            ]
            if logged and number in race.configurations:
                tests[number] = _history(logged, race.configurations, scenario, TEST)
        return tests

    @cached_property
    def _pairs(self) -> list[tuple[int, int]]:
        """The instance and the seed of each row of irace's table."""
        state = self.results["state"]
        columns = (state[".irace"]["instancesList"] or state["instances_log"]).columns
        listed = zip(next(iter(columns.values())), columns["seed"], strict=True)
        return [(int(instance) - 1, int(seed)) for instance, seed in listed]


def _option(name: str, value: Saved) -> Any:
    if name in ("instances", "testInstances"):
        return value.texts or [_label(name, k, own) for k, own in enumerate(value.elements, 1)]
    if name == "initConfigurations" and value.members:
        rows = _rows(value)
        return {"rows": [{n: [as_text(v)] for n, v in r.items() if v is not None} for r in rows]}
    if value.is_atomic:
        return [
            as_text(+own if isinstance(own, bool) else own)
            for own in value.values
            if own is not None
        ]
    if value.is_function:
        return {"class": ["stand-in" if _is_ours(value) else "function"]}
    return {"class": ["list"]} if value.elements or value.members else []


def _is_ours(function: Saved) -> bool:
    """As `is_stand_in` of R/race.R tells."""
    return Saved(function.node.tag).kind == Kind.BASEENV and _mentions_us(function.node.value)


def _mentions_us(part: Any) -> bool:
    if isinstance(part, RObject):
        return _mentions_us(part.value)
    if isinstance(part, tuple | list):
        return any(map(_mentions_us, part))
    return isinstance(part, bytes) and b"vrptune" in part


def _label(option: str, place: int, instance: Saved) -> str:
    """`call_user` of R/user_code.R finds an instance that is an R object by its list and place."""
    if len(instance.values) == len(instance.texts) == 1:
        return instance.texts[0]
    return f"{option}-{place}-{digest(repr(_data(instance)))[:10]}"


def _data(saved: Saved) -> list[Any]:
    return saved.values or list(map(_data, saved.elements))


def _rows(table: Saved) -> list[dict[str, Any]]:
    columns = table.columns
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _configuration(space: Space, row: dict[str, Any]) -> Configuration:
    active = (parameter for parameter in space.parameters if row.get(parameter.r_name) is not None)
    return space.ordered({p.name: from_r_value(p, as_text(row[p.r_name])) for p in active})


def _cost(given: float | None) -> float:
    """-Inf is a rejection too."""
    return math.nan if given is None else math.inf if math.isinf(given) else float(given)


def _finite(given: float | None) -> float | None:
    return float(given) if given is not None and math.isfinite(given) else None


def _history(
    runs: list[LoggedRun], made: dict[str, Configuration], scenario: Scenario, stage: str
) -> History:
    home, timing, rows = scenario.target.working_folder(), scenario.timing, []
    texts = [*scenario.instances, *scenario.test_instances]
    distinct = list(dict.fromkeys(texts)) if stage == TEST else scenario.instances
    names = distinct_names(instance_name(text, home) for text in distinct)
    if stage == TEST:
        names = list(
            map(dict(zip(distinct, names, strict=True)).__getitem__, scenario.test_instances)
        )
    # A log can hold one run twice, under two ids of one configuration, and irace made both.
    log = digest(repr((runs, stage, [made[run.configuration] for run in runs])))
    timed = scenario.max_time or scenario.bound_max
    for k, run in enumerate(runs):
        time, bound = (run.time, run.bound) if timed else (None, None)
        cost, status = timing.read(run.cost, time, bound or math.inf)
        # irace books a run that it stopped early as a time-out; we know only that it passed its bound.
        if status == "capped" and bound and bound < timing.longest:
            cost = bound
        name = names[run.instance] if run.instance < len(names) else f"instance {run.instance + 1}"
        configuration = made[run.configuration]
        rows.append(
            Row(configuration, name, run.seed, cost, status, time, bound, stage, f"{log} {k}")
        )
    return History.read(rows)


def _leaders(ids: list[str], runs: History) -> list[str]:
    """Before any iteration has ended: those that got furthest, by their mean on what they share."""
    costs: dict[str, list[float]] = {}
    for configuration, cost in zip(ids, runs.cost, strict=True):
        costs.setdefault(configuration, []).append(cost)
    ranked = sorted(costs, key=lambda number: (-len(costs[number]), np.mean(costs[number])))
    return ranked[:_ELITES_OF_AN_OPEN_ITERATION]
