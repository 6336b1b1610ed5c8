"""Measures the neighbours of the elites at Hamming distance 1, in rounds or on a full grid."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ....common.errors import InputError, log
from ... import progress
from ...execution.experiments import Experiments, Request
from ...execution.scorer import Result
from ...irace.rules import Rules
from ...options.influence import InfluenceOptions
from ...records.influence import ELITE, InfluenceRecord, InfluenceRuns, SampledRuns
from ...records.race import RaceRecord
from ...records.succession import begin
from ...space import Configuration, Parameter
from ..paired import ENOUGH_PAIRS
from . import typical
from .analysis import Influence, in_order
from .full_grid import Planned, full_grid
from .neighbours import Neighbour, held_neighbours, neighbours
from .rounds import Rounds, instance_order, require_enough
from .spending import Spending

_UNLIMITED = 2**31
Members = dict[str, list[Neighbour]]


@dataclass(frozen=True)
class Studied:
    """What `run_influence` gives: the analysis, every run, and their number with the pilots'."""

    influence: Influence
    runs: list[tuple[Request, Result]]
    spent: int


def fresh_seeds(options: InfluenceOptions, instances: int, deterministic: bool) -> int:
    """How many an instance gets in a full grid; without `seeds`, enough for a paired test."""
    enough = math.ceil(ENOUGH_PAIRS / instances)
    return 0 if deterministic else enough if options.seeds is None else options.seeds


def default_budget(tuned: RaceRecord) -> int:
    """The race's budget, or the runs that it made if it had none."""
    return tuned.scenario.budget or (len(tuned.race.runs.cost) if tuned.race else 0)


def members_of(
    tuned: RaceRecord, rules: Rules, options: InfluenceOptions, around: Sequence[Configuration] = ()
) -> Members:
    """By the elite's rank: the elite itself, and then its neighbours."""
    if not around and options.elites > len(tuned.elites):
        log.warning("%s has only %d different elites", tuned.scenario.name, len(tuned.elites))
    members, held, values = {}, _held(tuned, around), options.values or {}
    of_space = {name: own for name, own in values.items() if name not in {p.name for p in held}}
    for rank, elite in enumerate(around or tuned.elites[: options.elites], 1):
        found = neighbours(elite, rules, options.grid, of_space, tuned.elites)
        found += held_neighbours(elite, held, values)
        if not found:
            raise InputError(f"elite {rank} has no neighbour that is allowed")
        members[str(rank)] = [Neighbour(ELITE, "", elite), *found]
    return members


def run_influence(
    experiments: Experiments,
    tuned: RaceRecord,
    options: InfluenceOptions,
    *,
    runs: int | None = None,
    around: Sequence[Configuration] = (),
) -> Studied:
    """Study the best elites, or the configurations `around`, and write the record.

    It makes at most `runs` runs, pilots included: by default the race's budget, of runs or of time,
    and for a full grid as many as that takes. Too few raise `InputError`.
    """
    scenario = experiments.scenario
    experiments.name_changes_since_race()
    members = members_of(tuned, experiments.rules, options, around)
    elites = {rank: own[0].configuration for rank, own in members.items()}
    in_rounds = options.seeds is None
    time = scenario.max_time if runs is None and in_rounds else 0
    budget = default_budget(tuned) if runs is None and in_rounds and not time else runs
    spending = Spending(experiments, tuned, _UNLIMITED if budget is None else budget)
    spending.time_limit = time or math.inf
    sampled = typical.from_race(experiments, tuned)
    order = instance_order(experiments, sampled)
    samples = typical.SAMPLES if sampled is None and options.tolerance is None else 0
    rounds = {rank: Rounds(spending, tuned, own, order) for rank, own in members.items()}
    grids = {} if in_rounds else _grids(spending, tuned, members, options, samples)
    if in_rounds:
        require_enough(list(rounds.values()), int(spending.budget), samples)

    flags = vars(options) | {"values": options.values or {}, "runs": budget}
    settings = experiments.settings() | {f"--{name}": value for name, value in flags.items()}
    begin(experiments.folder, InfluenceRecord, settings | {"elites": elites, "seed": scenario.seed})
    sampled = typical.sample_anew(spending, order) if samples else sampled or SampledRuns()
    start = len(spending.runs)
    if in_rounds:
        made = _run_rounds(
            rounds, spending, sampled if options.tolerance is None else options.tolerance
        )
    else:
        made = _run_grids(grids, spending)

    planned = [(rank, run) for rank, own in made.items() for run in own]
    if time:
        _name_shortage_of_time(members, made, time)
    results = [result for _, result in spending.runs[start:]]
    held = _held(tuned, around)
    record = InfluenceRecord(
        measure=spending.measure,
        elites=elites,
        levels=_levels(tuned, held, elites, [run.member for _, run in planned]),
        neighbours={rank: own[1:] for rank, own in members.items()},
        runs=_columns(planned, results),
        sampled=sampled,
        instances=len(experiments.instances),
        deterministic=scenario.deterministic,
        in_rounds=in_rounds,
        tolerance=options.tolerance,
        held={parameter.name: value for parameter, value in held.items()},
    )
    experiments.folder.write(record)
    return Studied(Influence.from_record(record), spending.runs, spending.spent)


def _held(tuned: RaceRecord, around: Sequence[Configuration]) -> dict[Parameter, str]:
    """A caller who picks the centre is searching the space, and has no use for runs outside it."""
    held, names = tuned.scenario.target.held(), tuned.scenario.space.names
    return {} if around else {p: value for p, value in held.items() if p.name not in names}


def _grids(
    spending: Spending, tuned: RaceRecord, members: Members, options: InfluenceOptions, samples: int
) -> dict[str, list[Planned]]:
    experiments = spending.experiments
    seeds = fresh_seeds(options, len(experiments.instances), experiments.scenario.deterministic)
    grids = {rank: list(full_grid(experiments, tuned, own, seeds)) for rank, own in members.items()}
    needed = samples + spending.price([run.request for own in grids.values() for run in own])
    if needed > spending.budget:
        raise InputError(
            f"the full grid of --seeds {options.seeds} takes {needed} runs, and --runs allows "
            f"{spending.budget}; leave one of the two out"
        )
    return grids


def _run_grids(grids: dict[str, list[Planned]], spending: Spending) -> dict[str, list[Planned]]:
    for rank, grid in grids.items():
        label = f"{spending.experiments.scenario.name}: neighbours of elite {rank}"
        with progress.task(label, len(grid)) as advance:
            spending.results([run.request for run in grid], advance)
    return grids


def _run_rounds(
    rounds: dict[str, Rounds], spending: Spending, tolerance: float | SampledRuns
) -> dict[str, list[Planned]]:
    made: dict[str, list[Planned]] = {}
    time = spending.time_limit
    for rank, own in rounds.items():
        # What one elite leaves over goes to those after it.
        sharing = len(rounds) - len(made)
        share = int(spending.budget - spending.spent) // sharing
        spending.time_limit = spending.time_spent + (time - spending.time_spent) / sharing
        expected = share if time == math.inf else default_budget(own.tuned) // len(rounds)
        label = f"{spending.experiments.scenario.name}: neighbours of elite {rank}"
        with progress.task(label, expected) as advance:
            made[rank] = own.run(tolerance, spending.spent + share, advance)
    return made


def _name_shortage_of_time(members: Members, made: dict[str, list[Planned]], time: float) -> None:
    for rank, own in members.items():
        met = {(run.member.parameter, run.member.value) for run in made[rank]} - {(ELITE, "")}
        text = f"a time of {time:g} reached {len(met)} of the {len(own) - 1} neighbours of elite {rank}"
        if not met:
            raise InputError(f"{text}; give a budget with --runs")
        if len(met) < len(own) - 1:
            log.warning("%s, so the grids are thinned; --runs sets another budget", text)


def _columns(planned: list[tuple[str, Planned]], results: list[Result]) -> InfluenceRuns:
    return InfluenceRuns(
        elite=[rank for rank, _ in planned],
        parameter=[run.member.parameter for _, run in planned],
        value=[run.member.value for _, run in planned],
        instance=[run.instance for _, run in planned],
        seed=[run.seed for _, run in planned],
        cost=[result.cost for result in results],
        sample=[run.sample for _, run in planned],
        status=[result.status for result in results],
    )


def _levels(
    tuned: RaceRecord,
    held: Mapping[Parameter, str],
    elites: Mapping[str, Configuration],
    members: list[Neighbour],
) -> dict[str, list[str]]:
    """The values met of each studied parameter, in the order to draw them in."""
    levels = {}
    for parameter in (*tuned.scenario.space.parameters, *held):
        if values := [n.value for n in members if n.parameter == parameter.name]:
            values += [e[parameter.name] for e in elites.values() if parameter.name in e]
            values += [held[parameter]] if parameter in held else []
            listed = [] if parameter.numeric else [v for v in parameter.domain if v in values]
            levels[parameter.name] = listed or in_order(values)
    return levels
