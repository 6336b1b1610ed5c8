"""Measures the neighbours of the elites at Hamming distance 1, in rounds or on a full grid."""

import math
from collections.abc import Mapping, Sequence

from ....common.errors import InputError, log
from ... import progress
from ...execution.experiments import Experiments
from ...history.table import NEIGHBOURS, History, Row
from ...irace.rules import Rules
from ...options.influence import InfluenceOptions
from ...records.influence import ELITE, InfluenceRecord, Roles
from ...records.race import RaceRecord
from ...records.succession import begin
from ...space import Configuration, Parameter
from ..paired import ENOUGH_PAIRS
from . import typical
from .analysis import Influence, in_order
from .full_grid import Planned, full_grid
from .neighbours import Neighbour, held_neighbours, neighbours
from .rounds import Rounds, instance_order, require_enough

Members = dict[str, list[Neighbour]]

Made = list[tuple[Planned, Row]]


def fresh_seeds(options: InfluenceOptions, instances: int, deterministic: bool) -> int:
    """How many an instance gets in a full grid; without `seeds`, enough for a paired test."""
    enough = math.ceil(ENOUGH_PAIRS / instances)
    return 0 if deterministic else enough if options.seeds is None else options.seeds


def default_budget(tuned: RaceRecord) -> int:
    """The race's budget, or the runs that it made if it had none."""
    return tuned.scenario.budget or tuned.runs_made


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


def study_elites(
    experiments: Experiments, tuned: RaceRecord, options: InfluenceOptions, runs: int | None
) -> Influence:
    """The command: by default on the race's budget, of runs or of time, or on all of a full grid."""
    experiments.go_on_from(tuned)
    if runs is not None:
        experiments.ledger.open(runs)
    elif options.seeds is None:
        time = experiments.scenario.max_time
        experiments.ledger.open(time or default_budget(tuned), timed=time > 0)
    return run_influence(experiments, tuned, options)


def run_influence(
    experiments: Experiments,
    tuned: RaceRecord,
    options: InfluenceOptions,
    *,
    around: Sequence[Configuration] = (),
) -> Influence:
    """Study the best elites, or the configurations `around`, and write the record.

    It spends at most what the ledger has left. Too little raises `InputError`.
    """
    scenario, ledger = experiments.scenario, experiments.ledger
    members = members_of(tuned, experiments.rules, options, around)
    elites = {rank: own[0].configuration for rank, own in members.items()}
    in_rounds = options.seeds is None
    budget = None if ledger.timed or ledger.left == math.inf else int(ledger.left)
    sampled = typical.from_race(experiments, tuned)
    order = instance_order(experiments, sampled)
    samples = typical.SAMPLES if sampled is None and options.tolerance is None else 0
    rounds = {rank: Rounds(experiments, tuned, own, order) for rank, own in members.items()}
    grids = {} if in_rounds else _grids(experiments, tuned, members, options, samples)
    if in_rounds and budget is not None:
        require_enough(list(rounds.values()), budget, samples)

    flags = vars(options) | {"values": options.values or {}, "runs": budget}
    settings = experiments.settings() | {f"--{name}": value for name, value in flags.items()}
    begin(experiments.folder, InfluenceRecord, settings | {"elites": elites, "seed": scenario.seed})
    sampled = typical.sample_anew(experiments, order) if samples else sampled or History()
    time = ledger.left
    if in_rounds:
        tolerance = sampled if options.tolerance is None else options.tolerance
        made = _run_rounds(experiments, rounds, tolerance)
    else:
        made = {
            rank: list(
                zip(
                    grid,
                    experiments.run(NEIGHBOURS, [r.request for r in grid], whole=True),
                    strict=True,
                )
            )
            for rank, grid in grids.items()
        }
    planned = [(rank, run) for rank, own in made.items() for run, _ in own]
    if ledger.timed:
        _name_shortage_of_time(members, made, time)
    held = _held(tuned, around)
    record = InfluenceRecord(
        measure=experiments.measure,
        elites=elites,
        levels=_levels(tuned, held, elites, [run.member for _, run in planned]),
        neighbours={rank: own[1:] for rank, own in members.items()},
        runs=History(tuple(row for own in made.values() for _, row in own)),
        roles=_roles(planned),
        sampled=sampled,
        instances=len(experiments.instances),
        deterministic=scenario.deterministic,
        in_rounds=in_rounds,
        tolerance=options.tolerance,
        held={parameter.name: value for parameter, value in held.items()},
        goal=experiments.goal,
    )
    experiments.folder.write(record)
    return Influence.from_record(record)


def _held(tuned: RaceRecord, around: Sequence[Configuration]) -> dict[Parameter, str]:
    """A caller who picks the centre is searching the space, and has no use for runs outside it."""
    held, names = tuned.scenario.target.held(), tuned.scenario.space.names
    return {} if around else {p: value for p, value in held.items() if p.name not in names}


def _grids(
    experiments: Experiments,
    tuned: RaceRecord,
    members: Members,
    options: InfluenceOptions,
    samples: int,
) -> dict[str, list[Planned]]:
    seeds = fresh_seeds(options, len(experiments.instances), experiments.scenario.deterministic)
    grids = {rank: list(full_grid(experiments, tuned, own, seeds)) for rank, own in members.items()}
    needed = samples + experiments.price([run.request for own in grids.values() for run in own])
    if needed > experiments.ledger.left:
        raise InputError(
            f"the full grid of --seeds {options.seeds} takes {needed} runs, and --runs allows "
            f"{experiments.ledger.left}; leave one of the two out"
        )
    return grids


def _run_rounds(
    experiments: Experiments, rounds: dict[str, Rounds], tolerance: float | History
) -> dict[str, Made]:
    made, ledger = dict[str, Made](), experiments.ledger
    for rank, own in rounds.items():
        # What one elite leaves over goes to those after it.
        share = ledger.left / (len(rounds) - len(made))
        label = f"{experiments.scenario.name}: neighbours of elite {rank}"
        with ledger.limit(share), progress.task(label, ledger.runs_for(share)) as advance:
            made[rank] = own.run(tolerance, advance)
    return made


def _name_shortage_of_time(members: Members, made: dict[str, Made], time: float) -> None:
    for rank, own in members.items():
        met = {(run.member.parameter, run.member.value) for run, _ in made[rank]} - {(ELITE, "")}
        text = f"a time of {time:g} reached {len(met)} of the {len(own) - 1} neighbours of elite {rank}"
        if not met:
            raise InputError(f"{text}; give a budget with --runs")
        if len(met) < len(own) - 1:
            log.warning("%s, so the grids are thinned; --runs sets another budget", text)


def _roles(planned: list[tuple[str, Planned]]) -> Roles:
    return Roles(
        elite=[rank for rank, _ in planned],
        parameter=[run.member.parameter for _, run in planned],
        value=[run.member.value for _, run in planned],
        sample=[run.sample for _, run in planned],
        seed=[run.seed for _, run in planned],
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
