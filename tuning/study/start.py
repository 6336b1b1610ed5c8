"""A study's first stage: irace's race, or where there is no R a space-filling design."""

from typing import Literal

from ...common.errors import InputError, VrptuneError, log
from ..execution.experiments import Experiments, Request
from ..history.leaders import leaders
from ..irace.budget import require_instances
from ..irace.session import NoIraceError
from ..options.study import PAPER
from ..records.race import RaceRecord
from ..records.succession import begin_tuning, has_own_race
from ..search.race.more import race_anew
from ..space import Configuration, distinct

DESIGN = "space-filling start"
_INSTEAD = "so a space-filling start stands in for irace's races"
# Each round's share of the runs, and the runs that a configuration gets in it. All but the first take
# the leaders.
_ROUNDS = ((0.7, 2), (0.2, 3), (0.1, 5))
# With very many instances, the design keeps to so few that each is met about this often.
_RUNS_AN_INSTANCE = 10
# So many points are drawn for each one wanted, since rules may forbid most.
_DRAWS_EACH = 16
_ELITES = 3
# Where the target rejects nearly all configurations, this share of the study may go to finding one.
_TO_FIND_ONE = 0.5


def look_for_irace(experiments: Experiments, more: bool, method: str) -> None:
    """A study that began without irace goes on without it, and one that began with it needs it."""
    folder, scenario = experiments.folder, experiments.scenario
    if not scenario.from_python:
        return
    try:
        require_instances(scenario.options, len(scenario.instances))
        experiments.has_irace = bool(experiments.session.version)
    except (InputError, NoIraceError) as lack:
        if method == PAPER or (has_own_race(folder) and not more):
            raise
        experiments.has_irace = False
        if isinstance(lack, NoIraceError):
            log.warning(
                "irace or R is missing, %s. `vrptune doctor` says how to get irace", _INSTEAD
            )
        else:
            log.warning(
                "irace cannot race a deterministic target on so few instances, %s", _INSTEAD
            )
    if (folder.settings(RaceRecord) or {}).get("start") == DESIGN:
        experiments.has_irace &= bool(experiments.changes_since_race())


def first_stage(experiments: Experiments) -> RaceRecord:
    if experiments.has_irace:
        return race_anew(experiments)
    scenario, ledger = experiments.scenario, experiments.ledger
    known = {"option": scenario.options, "initial configurations": scenario.initial}
    begin_tuning(experiments.folder, experiments.settings() | known | {"start": DESIGN})
    with ledger.limit(ledger.left * _TO_FIND_ONE):
        _find_one(experiments)
    with ledger.limit((scenario.max_time or scenario.budget) - ledger.price):
        runs, met = ledger.runs_for(ledger.left), 0
        width = min(len(experiments.instances), max(2, runs // _RUNS_AN_INSTANCE))
        for share, each in _ROUNDS:
            count = max(2, int(share * runs / each))
            chosen = leading(experiments, count) if met else _spread(experiments, count)
            _run(experiments, chosen, met, each, width)
            met += each
    return without_a_race(experiments, leading(experiments, _ELITES), "design")


def without_a_race(
    experiments: Experiments, elites: list[Configuration], origin: Literal["design", "runs"]
) -> RaceRecord:
    tuned = RaceRecord(experiments.scenario, elites, None, experiments.measure, origin)
    experiments.folder.write(tuned)
    return tuned


def leading(experiments: Experiments, count: int = _ELITES) -> list[Configuration]:
    if not (found := leaders(experiments.tuning_runs, experiments.goal, experiments.measure)):
        raise VrptuneError("the target has rejected every configuration so far, or has timed out")
    return [leader.configuration for leader in found[:count]]


def _find_one(experiments: Experiments) -> None:
    """Until a run gives a cost, which also tells what a run takes. Mostly the default's does."""
    count, made = 1, -1
    while (runs := experiments.tuning_runs).failed.all() and len(runs) > made:
        _run(experiments, _spread(experiments, count), 0, 1, len(experiments.instances))
        count, made = 2 * count, len(runs)


def _spread(experiments: Experiments, count: int) -> list[Configuration]:
    """The user's own, and then the first points of a Sobol sequence that the rules allow."""
    from scipy.stats import qmc

    names, (seed,) = experiments.scenario.space.names, experiments.seeds(DESIGN, 1)
    points = qmc.Sobol(len(names), rng=seed).random_base2((_DRAWS_EACH * count).bit_length())
    shares = dict(zip(names, map(iter, points.T.tolist()), strict=True))
    drawn = experiments.rules.complete(
        [{}] * len(points), lambda p, bounds: p.at(next(shares[p.name]), bounds)
    )
    return distinct([experiments.default, *experiments.scenario.initial, *filter(None, drawn)])[
        :count
    ]


def _run(
    experiments: Experiments, configurations: list[Configuration], met: int, each: int, width: int
) -> None:
    """On `width` instances in turn, from where the earlier rounds' `met` runs left off."""
    instances, seeds = experiments.instances, experiments.seeds(DESIGN, met + each)
    requests = []
    for number, configuration in enumerate(configurations):
        for turn in range(met, met + each):
            place = (number + turn) % width * len(instances) // width
            seed = seeds[0 if experiments.scenario.deterministic else turn]
            requests.append(Request(configuration, instances[place], seed))
    experiments.run(DESIGN, requests)
