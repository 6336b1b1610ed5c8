"""How a study divides its runs. docs/study.md gives the reasons for the shares."""

import math
from dataclasses import dataclass, replace

from ...common.errors import InputError
from ..irace.budget import with_few_iterations
from ..scenario import Scenario
from ..search.race.more import with_runs

# The default, irace's elite and the answer.
_ENTRANTS = 3
_FEWEST_PAIRS, _MOST_PAIRS = 6, 300
# With fewer pairs than this an interval says little, so a small study gives up to this share for them.
_USEFUL_PAIRS, _MOST_FOR_USEFUL_PAIRS = 10, 0.15
# A whole grid of the instances is worth passing the validation's share by this factor.
_FOR_A_WHOLE_GRID = 1.3


@dataclass(frozen=True)
class Shares:
    """Of all runs. The model's rounds get what these leave.

    `race` holds where the race's budget is given and the total follows, and `lean_race`, if there is
    one, where the total is given. `choice` is for the runs that decide between the last candidates.
    """

    race: float
    neighbours: float
    retuning: float
    choice: float
    validation: float
    lean_race: float = 0.0

    @property
    def race_within_total(self) -> float:
        return self.lean_race or self.race

    @property
    def rounds_after_the_race(self) -> float:
        """The rounds' share of what the race leaves."""
        later = self.neighbours + self.retuning + self.choice + self.validation
        return 1 - later / (1 - self.race_within_total)

    def whole(self, left: float) -> float:
        """The amount that shares are of, if so much is left between the race and the validation."""
        return left / (1 - self.race_within_total - self.validation)


MODEL_SHARES = Shares(
    race=0.2, lean_race=0.06, neighbours=0.27, retuning=0.03, choice=0.07, validation=0.07
)
PAPER_SHARES = Shares(race=0.3, neighbours=0.37, retuning=0.2, choice=0.05, validation=0.08)


@dataclass(frozen=True)
class Budget:
    """`scenario` has the first race's budget. `total` is in runs, or in time if the race's is."""

    scenario: Scenario
    total: float
    shares: Shares


def divide(scenario: Scenario, runs: int | None, keep_race: bool, shares: Shares) -> Budget:
    """Without `runs`, the total follows from the race's budget. With them the race gets its share,
    or if `keep_race` its own budget. Too few raise `InputError`.
    """
    own = scenario.max_time or scenario.budget
    if runs is None:
        total = own / shares.race
        return Budget(scenario, total if scenario.max_time else round(total), shares)
    share = shares.race_within_total
    race = with_runs(scenario, int(own) if keep_race else round(runs * share), fit=False)
    if shares.lean_race and not keep_race:
        race = replace(race, options=with_few_iterations(race.options, race.space.free_count))
    race = with_runs(race, race.budget, fit=not keep_race)
    pilots = own_pilots(scenario)
    needed = race.budget + pilots * scenario.instance_count + _FEWEST_PAIRS * (_ENTRANTS + pilots)
    if runs < needed:
        least = needed if keep_race else math.ceil((needed - race.budget) / (1 - share))
        raise InputError(
            f"--runs {runs} is too few: the race takes {race.budget}, and "
            f"{'pilot runs and ' * pilots}the validation {needed - race.budget}; "
            f"give at least {max(needed, least)}{', or lower --budget' * keep_race}"
        )
    return Budget(race, runs, shares)


def own_pilots(scenario: Scenario) -> int:
    """The pilot runs that an instance is known to need before any run."""
    seconds = scenario.target.expected_seconds()
    return int(bool(seconds and seconds.pilots and not scenario.reference))


def validation_size(
    scenario: Scenario, about: float, total: int, pilots_each: int
) -> tuple[int, int]:
    """The runs to keep for the validation, and its seeds an instance: whole grids where they fit."""
    count = len(scenario.test_instances) or scenario.instance_count
    about = max(about, min(_USEFUL_PAIRS * _ENTRANTS, _MOST_FOR_USEFUL_PAIRS * total))
    about = min(max(about, _FEWEST_PAIRS * (_ENTRANTS + pilots_each)), _MOST_PAIRS * _ENTRANTS)
    grid, pilots = count * _ENTRANTS, count * pilots_each
    if grid + pilots > _FOR_A_WHOLE_GRID * about:
        return int(about), 1
    seeds = 1 if scenario.deterministic else max(1, round((about - pilots) / grid))
    return pilots + grid * seeds, seeds
