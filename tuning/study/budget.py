"""How a study divides its runs. docs/study.md gives the reasons for the shares."""

import math
from dataclasses import dataclass, replace

from ...common.errors import InputError
from ..irace.budget import least_budget
from ..scenario import Scenario
from ..search.race.more import with_runs

_FEWEST_RUNS = 10
# The plain protocol validates three configurations, on at least six pairs of instance and seed.
_ENTRANTS, _FEWEST_PAIRS = 3, 6
# A box has about so many runs, and the answer itself needs so many. No more than the last are asked
# for, since a large space has few parameters that matter.
_RUNS_A_BOX, _RUNS_OF_THE_ANSWER, _ENOUGH_TO_EXPLAIN = 8, 22, 200


@dataclass(frozen=True)
class Shares:
    """Of all runs. The search, or in the paper's protocol the neighbours, get what these leave.

    `race` holds where the race's budget is given and the total follows, and `lean_race` where the total
    is given.
    """

    race: float
    lean_race: float
    retuning: float
    selection: float
    validation: float
    explain: float = 0.0


MODEL_SHARES = Shares(0.2, 0.07, retuning=0.05, selection=0.07, validation=0.05, explain=0.25)
PAPER_SHARES = Shares(0.3, 0.3, retuning=0.2, selection=0.05, validation=0.08)


@dataclass(frozen=True)
class Budget:
    """`total` is in runs, or if `timed` in the target's time. `race` has the first race's own budget.

    A budget that `is_plain` is the paper's, which races whatever it has. `has_elite` says that an
    earlier job raced, and `known` counts the runs of earlier jobs. Neighbours are studied only if
    their share of all those runs comes to `least_explained`.
    """

    total: float
    shares: Shares
    race: Scenario | None = None
    timed: bool = False
    is_plain: bool = False
    has_elite: bool = False
    least_explained: float = 0
    known: int = 0

    def explained(self, runs: float) -> float:
        """The neighbours' share, if the total comes to so many runs."""
        return self.shares.explain * (
            self.shares.explain * (runs + self.known) >= self.least_explained
        )


def divide(
    scenario: Scenario, runs: int | None, keep_race: bool, shares: Shares, is_plain: bool
) -> Budget:
    """Without `runs`, the total follows from the race's budget. With them the race gets its share,
    or if `keep_race` its own budget. Too few raise `InputError`.
    """
    scenario.require_a_choice()
    own, timed = scenario.max_time or scenario.budget, runs is None and scenario.max_time > 0
    if runs is None:
        race, total = scenario, math.inf if is_plain else own / shares.race
        total = total if timed or is_plain else round(total)
    else:
        share = int(own) if keep_race else round(runs * shares.lean_race)
        race, total = with_runs(scenario, share, fit=is_plain and not keep_race), runs
        _require_enough(runs, race if is_plain or keep_race else None, keep_race, shares)
    budget = Budget(total, shares, race, timed and not is_plain, is_plain)
    is_real = timed or race.budget >= least_budget(race.options, race.space.free_count)
    return budget if is_plain or keep_race or is_real else replace(budget, race=None)


def _require_enough(runs: int, race: Scenario | None, keep_race: bool, shares: Shares) -> None:
    if runs < _FEWEST_RUNS:
        raise InputError(f"--runs {runs} is too few: give at least {_FEWEST_RUNS}")
    if race is None:
        return
    pilots = own_pilots(race)
    others = pilots * race.instance_count + _FEWEST_PAIRS * (_ENTRANTS + pilots)
    if runs < (needed := race.budget + others):
        least = needed if keep_race else max(needed, math.ceil(others / (1 - shares.lean_race)))
        raise InputError(
            f"--runs {runs} is too few: the race takes {race.budget}, and "
            f"{'pilot runs and ' * pilots}the validation {others}; "
            f"give at least {least}{', or lower --budget' * keep_race}"
        )


def runs_to_explain(scenario: Scenario) -> int:
    """Fewer could not fill a box for each parameter."""
    return min(_RUNS_OF_THE_ANSWER + _RUNS_A_BOX * scenario.space.free_count, _ENOUGH_TO_EXPLAIN)


def own_pilots(scenario: Scenario) -> int:
    """The pilot runs that an instance is known to need before any run."""
    seconds = scenario.target.expected_seconds()
    return int(bool(seconds and seconds.pilots and not scenario.reference))
