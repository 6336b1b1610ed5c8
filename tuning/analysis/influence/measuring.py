"""Measures the neighbours of the elites at Hamming distance 1, in rounds or on a full grid."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ....common.errors import InputError, log
from ... import progress
from ...execution.experiments import Experiments
from ...history.table import NEIGHBOURS, PILOTS, History, Row
from ...irace.rules import Rules
from ...options.influence import InfluenceOptions
from ...records.influence import ELITE, InfluenceRecord, Neighbour, Roles
from ...records.race import RaceRecord
from ...records.study import AnswerRecord
from ...records.succession import begin
from ...space import Configuration, Parameter, distinct
from ..paired import ENOUGH_PAIRS
from ..verdicts.rounds import FIRST_INSTANCES
from ..verdicts.runs import Runs
from . import typical
from .ablating import reserve, run_ablation
from .arrays import ABLATION, OWN_STAGES, SHARPENING, VERDICTS, Setting, member_numbers
from .classes import classes_of
from .findings import Influence, in_order
from .full_grid import Planned, full_grid
from .neighbourhood import Neighbourhood
from .neighbours import held_neighbours, neighbours
from .rounds import Comparison, require_enough


class Role(NamedTuple):
    """How the record files a run."""

    member: Neighbour
    seed: int
    sample: str


Members = dict[str, list[Neighbour]]
Made = list[tuple[Role, Row]]
Predict = Callable[[list[Configuration]], ArrayLike]


def fresh_seeds(options: InfluenceOptions, instances: int, deterministic: bool) -> int:
    """How many an instance gets in a full grid; without `seeds`, enough for a paired test."""
    enough = math.ceil(ENOUGH_PAIRS / instances)
    return 0 if deterministic else enough if options.seeds is None else options.seeds


def default_budget(tuned: RaceRecord) -> int:
    """The race's budget, or the runs that it made if it had none."""
    return tuned.scenario.budget or tuned.runs_made


def members_of(
    tuned: RaceRecord,
    rules: Rules,
    options: InfluenceOptions,
    around: Sequence[Configuration] = (),
    default: Configuration | None = None,
) -> Members:
    """By the elite's rank: the elite itself, and then its neighbours."""
    if not around and options.elites > len(tuned.elites):
        log.warning("%s has only %d different elites", tuned.scenario.name, len(tuned.elites))
    members, held, values = {}, _held(tuned, around), options.values or {}
    of_space = {name: own for name, own in values.items() if name not in {p.name for p in held}}
    for rank, elite in enumerate(around or tuned.elites[: options.elites], 1):
        found = neighbours(elite, rules, options.grid, of_space, tuned.elites, default)
        found += held_neighbours(elite, held, values)
        if not found:
            raise InputError(f"elite {rank} has no neighbour that is allowed")
        members[str(rank)] = [Neighbour(ELITE, "", elite), *found]
    return members


def around_answer(
    answer: AnswerRecord | None, tuned: RaceRecord, options: InfluenceOptions
) -> list[Configuration]:
    """In a study's folder the answer comes first, before any elites. Elsewhere there is none."""
    return distinct([answer.best, *tuned.elites])[: options.elites] if answer else []


def study_elites(
    experiments: Experiments, tuned: RaceRecord, options: InfluenceOptions, runs: int | None
) -> Influence:
    """The command: by default on the race's budget, of runs or of time, or on all of a full grid.

    In a study's folder it goes on from all the study's runs.
    """
    folder, ledger = experiments.folder, experiments.ledger
    experiments.go_on_from(tuned)
    around = around_answer(folder.read(AnswerRecord), tuned, options)
    if around and not experiments.changes_since_race():
        stored, target = folder.store.history(), json.dumps(experiments.target.identity())
        studied = stored.where(row.stage != SHARPENING and row.target == target for row in stored)
        ledger.recall(studied)
        experiments.freeze_those_of(studied, tuned.measure)
    if runs is not None:
        ledger.open(runs)
    elif options.seeds is None:
        time = experiments.scenario.max_time
        ledger.open(time or default_budget(tuned), timed=time > 0)
    return run_influence(
        experiments, tuned, options, around=around, ablation=bool(around), later=bool(around)
    )


def run_influence(
    experiments: Experiments,
    tuned: RaceRecord,
    options: InfluenceOptions,
    *,
    around: Sequence[Configuration] = (),
    predict: Predict | None = None,
    ablation: bool = False,
    later: bool = False,
) -> Influence:
    """Study the best elites, or the configurations `around`, and write the record.

    It spends at most what the ledger has left. Too little raises `InputError`. With `ablation` the
    first is a study's answer, and the way to it from the default is measured too; `later` adds to a
    finished study. `predict` gives a model's expected costs, which only decide what is run first.
    """
    scenario, ledger = experiments.scenario, experiments.ledger
    default = experiments.default if ablation else None
    members = members_of(tuned, experiments.rules, options, around, default)
    elites = {rank: own[0].configuration for rank, own in members.items()}
    setting = _setting(experiments, in_rounds=options.seeds is None)
    stage = SHARPENING if later else VERDICTS if ablation else NEIGHBOURS
    comparisons = {
        rank: Comparison(
            experiments, tuned, setting, stage, elites[rank], own[1:], _expected(own, predict)
        )
        for rank, own in members.items()
    }
    budget = None if ledger.timed or ledger.left == math.inf else int(ledger.left)
    sampled = typical.from_race(experiments, tuned) or typical.from_start(setting.known)
    samples = typical.SAMPLES if sampled is None and options.tolerance is None else 0
    grids = {} if setting.in_rounds else _grids(experiments, tuned, members, options, samples)
    if setting.in_rounds and budget is not None and not later:
        require_enough(list(comparisons.values()), budget, samples)
    classes = classes_of(experiments, options.classes)
    if later and options.classes is None and (before := experiments.folder.read(InfluenceRecord)):
        classes = before.classes

    flags = options.settings | {"values": options.values or {}, "runs": budget}
    settings = experiments.settings() | {f"--{name}": value for name, value in flags.items()}
    settings |= {"elites": elites, "seed": scenario.seed}
    if not later:  # a study's verdicts stand until the sharper ones are there
        begin(experiments.folder, InfluenceRecord, settings)
    first, time = comparisons["1"], ledger.left
    if samples:
        sampled = typical.sample_anew(experiments, first.rounds.order[:FIRST_INSTANCES].tolist())
    sampled = sampled or History()
    tolerance = setting.runs(sampled) if options.tolerance is None else options.tolerance
    if setting.in_rounds:
        kept = reserve(first, default) if default is not None else 0
        with ledger.limit(ledger.left - kept):
            _run_rounds(experiments, comparisons, tolerance)
        made = _made_in_rounds(comparisons, members)
    else:
        made = {rank: _run_grid(experiments, stage, grid) for rank, grid in grids.items()}
    if ledger.timed:
        _name_shortage_of_time(members, made, time, refuse=not later)

    held = _held(tuned, around)
    record = InfluenceRecord(
        measure=experiments.measure,
        elites=elites,
        levels=_levels(tuned, held, elites, members),
        neighbours={rank: own[1:] for rank, own in members.items()},
        runs=_rows(made),
        roles=_roles(made),
        sampled=sampled,
        instances=len(experiments.instances),
        deterministic=scenario.deterministic,
        in_rounds=setting.in_rounds,
        tolerance=options.tolerance,
        held={parameter.name: value for parameter, value in held.items()},
        goal=experiments.goal,
        free=[parameter.name for parameter in scenario.space.parameters if not parameter.fixed],
        labels=setting.labels,
        classes=classes,
        known=setting.known,
        default=default,
    )
    if default is not None:  # while the verdicts' last runs are under way
        record = run_ablation(first, Neighbourhood(record, "1"), SHARPENING if later else ABLATION)
    if setting.in_rounds:
        for own in comparisons.values():
            own.finish()
        made = _made_in_rounds(comparisons, members)
        record = replace(record, runs=_rows(made), roles=_roles(made))
    experiments.folder.write(record)
    return Influence.from_record(experiments.folder.read(InfluenceRecord) or record)


def _setting(experiments: Experiments, in_rounds: bool) -> Setting:
    """The costs of an evaluator hold only among the runs that it saw together."""
    deterministic = experiments.scenario.deterministic
    seen = History() if experiments.evaluating else experiments.ledger.history
    known = seen.where(row.stage != PILOTS for row in seen).distinct(deterministic)
    labels = [instance.label for instance in experiments.instances]
    return Setting(labels, known, experiments.measure, experiments.goal, deterministic, in_rounds)


def _expected(members: list[Neighbour], predict: Predict | None) -> np.ndarray:
    if predict is None:
        return np.zeros(len(members) - 1)
    costs = np.asarray(predict([member.configuration for member in members]), float)
    return np.nan_to_num(costs[1:] - costs[0])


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


def _run_grid(experiments: Experiments, stage: str, grid: list[Planned]) -> Made:
    rows = experiments.run(stage, [run.request for run in grid], whole=True)
    return [
        (Role(run.member, run.seed, run.sample), row) for run, row in zip(grid, rows, strict=True)
    ]


def _run_rounds(
    experiments: Experiments, comparisons: dict[str, Comparison], tolerance: float | Runs
) -> None:
    ledger, count = experiments.ledger, len(comparisons)
    for done, (rank, own) in enumerate(comparisons.items()):
        # What one elite leaves over goes to those after it.
        share = ledger.left / (count - done)
        label = f"{experiments.scenario.name}: {own.stage}" + f" of elite {rank}" * (count > 1)
        with ledger.limit(share), progress.task(label, ledger.runs_for(share)) as advance:
            own.run(tolerance, advance)


def _made_in_rounds(comparisons: dict[str, Comparison], members: Members) -> dict[str, Made]:
    """With the runs that an earlier call made of the same members."""
    made = {}
    for rank, own in comparisons.items():
        sample = "race" if own.setting.deterministic else "fresh"
        known = own.setting.known_of(own.members)
        rows = known.where(row.stage in OWN_STAGES or sample == "race" for row in known) + own.made
        numbers = member_numbers(rows, own.members)
        made[rank] = [
            (Role(members[rank][number], row.seed, sample), row)
            for number, row in zip(numbers, rows, strict=True)
        ]
    return made


def _name_shortage_of_time(
    members: Members, made: dict[str, Made], time: float, refuse: bool
) -> None:
    for rank, own in members.items():
        every = {member.parameter for member in own} - {ELITE}
        met = {role.member.parameter for role, _ in made[rank]} - {ELITE}
        text = f"a time of {time:g} reached {len(met)} of the {len(every)} parameters"
        if refuse and not met:
            raise InputError(f"{text}; give a budget with --runs")
        if met != every:
            log.warning("%s; influence --runs sets another budget", text)


def _rows(made: dict[str, Made]) -> History:
    return History(tuple(row for own in made.values() for _, row in own))


def _roles(made: dict[str, Made]) -> Roles:
    planned = [(rank, role) for rank, own in made.items() for role, _ in own]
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
    members: Members,
) -> dict[str, list[str]]:
    """The values of each parameter that has neighbours, in the order to draw them in."""
    levels = {}
    for parameter in (*tuned.scenario.space.parameters, *held):
        if values := [n.value for n in chain(*members.values()) if n.parameter == parameter.name]:
            values += [e[parameter.name] for e in elites.values() if parameter.name in e]
            values += [held[parameter]] if parameter in held else []
            listed = [] if parameter.numeric else [v for v in parameter.domain if v in values]
            levels[parameter.name] = listed or in_order(values)
    return levels
