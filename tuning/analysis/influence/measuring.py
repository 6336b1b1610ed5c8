"""Measures the neighbours of the elites at Hamming distance 1, in rounds or on a full grid."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from ....common.errors import InputError, log
from ... import progress
from ...execution.experiments import Experiments
from ...history.table import NEIGHBOURS, PILOTS, ROUNDS, History, Row
from ...irace.race import Race
from ...irace.rules import Rules
from ...options.influence import InfluenceOptions
from ...records.influence import ELITE, InfluenceRecord, Neighbour, Roles
from ...scenario import Scenario
from ...space import Configuration, Parameter
from ..paired import ENOUGH_PAIRS
from ..verdicts.rounds import FIRST_INSTANCES
from ..verdicts.runs import Runs
from . import typical
from .ablating import reserve, run_ablation
from .arrays import ABLATION, OWN_STAGES, SHARPENING, VERDICTS, Setting, member_numbers
from .classes import classes_of
from .findings import in_order
from .full_grid import Planned, full_grid, race_seeds
from .further import further_measure
from .neighbourhood import Neighbourhood
from .neighbours import held_neighbours, neighbours
from .rounds import Comparison, Move, require_enough


class Role(NamedTuple):
    """How the record files a run."""

    member: Neighbour
    seed: int
    sample: str


Members = dict[str, list[Neighbour]]
Made = list[tuple[Role, Row]]


@dataclass(frozen=True)
class Centres:
    """The `configurations` whose neighbours are measured. The values of `elites` are worth trying.

    `held` are parameters outside the space, with their values. With a
    `default`, the first is a study's answer, and the way to it is measured too. `expected` gives a
    model's costs, which only decide what is run first. Centres that the user gave have `names`.
    Runs go `only` to these parameters, if any are named, and where they tell most about a `further`
    measure, if one is. `gain` is as in the record. So many `checks` of the target have been taken from
    the budget already.
    """

    configurations: list[Configuration]
    elites: list[Configuration]
    race: Race | None = None
    held: dict[Parameter, str] = field(default_factory=dict)
    default: Configuration | None = None
    is_exact: bool = False
    expected: Callable[[list[Configuration]], np.ndarray] | None = None
    move: Move | None = None
    names: list[str] = field(default_factory=list)
    only: Sequence[str] = ()
    gain: tuple[float, float] | None = None
    checks: int = 0
    further: str | None = None

    def members(self, rules: Rules, options: InfluenceOptions) -> Members:
        """By rank: a centre itself, and then its neighbours."""
        members, values, held = {}, options.values or {}, {p.name for p in self.held}
        of_space = {name: listed for name, listed in values.items() if name not in held}
        if unknown := [name for name in self.only if name not in (*rules.space.names, *held)]:
            raise InputError(f"--parameters: {unknown[0]} is not a parameter")
        for rank, centre in enumerate(self.configurations, 1):
            found = neighbours(centre, rules, options.grid, of_space, self.elites, self.default)
            found += held_neighbours(centre, self.held, values)
            if not self.chosen(found):
                name = self.names[rank - 1] if self.names else f"elite {rank}"
                of = f" in {', '.join(self.only)}: inactive, fixed or forbidden" * bool(self.only)
                raise InputError(f"{name} has no neighbour{of or ' that is allowed'}")
            members[str(rank)] = [Neighbour(ELITE, "", centre), *found]
        return members

    def chosen(self, members: list[Neighbour]) -> list[Neighbour]:
        """Those that get runs."""
        return [m for m in members if not self.only or m.parameter in (ELITE, *self.only)]

    def changes_expected(self, members: list[Neighbour]) -> np.ndarray:
        if self.expected is None:
            return np.zeros(len(members) - 1)
        costs = self.expected([member.configuration for member in members])
        return np.nan_to_num(costs[1:] - costs[0])


def held_outside(scenario: Scenario) -> dict[Parameter, str]:
    held = scenario.target.held()
    return {p: value for p, value in held.items() if p.name not in scenario.space.names}


def fresh_seeds(options: InfluenceOptions, instances: int, deterministic: bool) -> int:
    """How many an instance gets in a full grid; without `seeds`, enough for a paired test."""
    enough = math.ceil(ENOUGH_PAIRS / instances)
    return 0 if deterministic else enough if options.seeds is None else options.seeds


def measure_neighbours(
    experiments: Experiments, centres: Centres, options: InfluenceOptions, stage: str = ""
) -> InfluenceRecord:
    """It spends at most the runs that are left. Too few raise `InputError`, unless it is sharpening."""
    scenario, default = experiments.scenario, centres.default
    every = centres.members(experiments.rules, options)
    members = {rank: centres.chosen(listed) for rank, listed in every.items()}
    elites = {rank: listed[0].configuration for rank, listed in members.items()}
    # Where the cost has proved to repeat, a further measure may still be noisy.
    is_exact = centres.is_exact and not centres.further
    setting = _setting(experiments, every, is_exact, in_rounds=options.seeds is None)
    setting = replace(setting, gain=centres.gain)
    if further := centres.further:
        measure = further_measure(further, scenario.limits)
        setting = replace(setting, measure=measure, is_further=True, gain=None)
    stage = stage or (NEIGHBOURS if default is None else VERDICTS)
    seeds = race_seeds(experiments, centres.race)
    comparisons = {
        rank: Comparison(
            experiments, seeds, setting, stage, elites[rank], own[1:], centres.changes_expected(own)
        )
        for rank, own in members.items()
    }
    sampled = typical.from_race(centres.race, experiments.seen) or typical.from_start(setting.known)
    samples = (
        typical.SAMPLES * (sampled is None and options.tolerance is None) * (not centres.names)
    )
    ablates = default is not None and not (centres.only or further)
    grids = {} if setting.in_rounds else _grids(experiments, seeds, members, options, samples)
    if setting.in_rounds and not experiments.is_timed and stage != SHARPENING:
        budget, before = experiments.runs_left + centres.checks, samples + centres.checks
        require_enough(list(comparisons.values()), budget, before)
    classes, first = classes_of(experiments, options.classes), comparisons["1"]
    if samples:
        sampled = typical.sample_anew(experiments, first.rounds.order[:FIRST_INSTANCES].tolist())
    sampled = sampled or History()
    typical_runs = Runs.none() if further else setting.runs(sampled)
    tolerance = typical_runs if options.tolerance is None else options.tolerance
    better = None
    if setting.in_rounds:
        kept = reserve(first, default or {}) if ablates else 0
        kept = max(kept, centres.move.to_validate if centres.move else 0)
        with experiments.at_most(experiments.runs_left - kept):
            _run_rounds(experiments, comparisons, tolerance, centres.move)
        if centres.move:
            better = first.better_at_last(tolerance, centres.move)
        made = _made_in_rounds(comparisons, members)
    else:
        made = {rank: _run_grid(experiments, stage, grid) for rank, grid in grids.items()}
    if experiments.is_timed:
        _name_shortage_of_time(members, made, refuse=stage != SHARPENING)

    record = InfluenceRecord(
        measure=experiments.measure,
        elites=elites,
        levels=_levels(scenario, centres.held, elites, every),
        neighbours={rank: listed[1:] for rank, listed in every.items()},
        runs=_rows(made),
        roles=_roles(made),
        sampled=sampled,
        instances=len(experiments.instances),
        deterministic=setting.deterministic or centres.is_exact,
        in_rounds=setting.in_rounds,
        tolerance=None if further else options.tolerance,
        further={further: options.tolerance} if further else {},
        held={parameter.name: value for parameter, value in centres.held.items()},
        goal=experiments.goal,
        limits=scenario.limits,
        free=[parameter.name for parameter in scenario.space.parameters if not parameter.fixed],
        labels=setting.labels,
        classes=classes,
        known=setting.known,
        default=default,
        names=dict(zip(elites, centres.names, strict=False)),
        gain=centres.gain,
    )
    if better and centres.move:
        record = centres.move.succeed(record, better)
    if ablates:  # while the verdicts' last runs are under way
        along = SHARPENING if stage == SHARPENING else ABLATION
        record = run_ablation(first, Neighbourhood(record, "1"), along)
    if setting.in_rounds:
        for comparison in comparisons.values():
            comparison.finish()
        made = _made_in_rounds(comparisons, members)
    return replace(record, runs=_rows(made), roles=_roles(made))


def _setting(
    experiments: Experiments, members: Members, is_exact: bool, in_rounds: bool
) -> Setting:
    """The costs of an evaluator hold only among the runs that it saw together.

    A neighbour's runs in the search's rounds are left out: the centre did not run beside them, so a
    machine that has changed its speed since would pass for an effect.
    """
    deterministic = is_exact or experiments.scenario.deterministic
    seen = History() if experiments.evaluating else experiments.seen
    known = seen.where(row.stage != PILOTS for row in seen).distinct(deterministic)
    if not deterministic:
        around = [
            neighbour.configuration for listed in members.values() for neighbour in listed[1:]
        ]
        is_old = np.array([row.stage == ROUNDS for row in known], bool)
        known = known.where(~is_old | (member_numbers(known, around) < 0))
    labels = [instance.label for instance in experiments.instances]
    return Setting(labels, known, experiments.measure, experiments.goal, deterministic, in_rounds)


def _grids(
    experiments: Experiments,
    raced: list[int],
    members: Members,
    options: InfluenceOptions,
    samples: int,
) -> dict[str, list[Planned]]:
    seeds = fresh_seeds(options, len(experiments.instances), experiments.scenario.deterministic)
    grids = {rank: list(full_grid(experiments, raced, own, seeds)) for rank, own in members.items()}
    needed = samples + experiments.price([run.request for own in grids.values() for run in own])
    if needed > experiments.runs_left:
        raise InputError(
            f"the full grid of --seeds {options.seeds} takes {needed} runs, and --runs allows "
            f"{experiments.runs_left}; leave one of the two out"
        )
    return grids


def _run_grid(experiments: Experiments, stage: str, grid: list[Planned]) -> Made:
    rows = experiments.run(stage, [run.request for run in grid], whole=True)
    return [
        (Role(run.member, run.seed, run.sample), row) for run, row in zip(grid, rows, strict=True)
    ]


def _run_rounds(
    experiments: Experiments,
    comparisons: dict[str, Comparison],
    tolerance: float | Runs,
    move: Move | None,
) -> None:
    count = len(comparisons)
    for done, (rank, own) in enumerate(comparisons.items()):
        # What one elite leaves over goes to those after it.
        share = experiments.runs_left / (count - done)
        label = f"{experiments.scenario.name}: {own.stage}" + f" of elite {rank}" * (count > 1)
        with experiments.at_most(share), progress.task(label, share) as advance:
            own.run(tolerance, advance, None if done else move)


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


def _name_shortage_of_time(members: Members, made: dict[str, Made], refuse: bool) -> None:
    for rank, own in members.items():
        every = {member.parameter for member in own} - {ELITE}
        met = {role.member.parameter for role, _ in made[rank]} - {ELITE}
        text = f"the budget of time reached {len(met)} of the {len(every)} parameters"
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
    scenario: Scenario,
    held: Mapping[Parameter, str],
    elites: Mapping[str, Configuration],
    members: Members,
) -> dict[str, list[str]]:
    """The values of each parameter that has neighbours, in the order to draw them in."""
    levels = {}
    for parameter in (*scenario.space.parameters, *held):
        if values := [n.value for n in chain(*members.values()) if n.parameter == parameter.name]:
            values += [e[parameter.name] for e in elites.values() if parameter.name in e]
            values += [held[parameter]] if parameter in held else []
            listed = [] if parameter.numeric else [v for v in parameter.domain if v in values]
            levels[parameter.name] = listed or in_order(values)
    return levels
