"""Makes the runs that the rounds around one elite ask for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ....common.errors import InputError, log
from ...execution.experiments import Experiments, Request
from ...history.table import History
from ...progress import Advance
from ...records.influence import InfluenceRecord, Neighbour
from ...space import Configuration
from ..verdicts.judging import BETTER, FEWEST_RUNS, Verdicts, judge
from ..verdicts.rounds import FIRST_INSTANCES, LEAST_NEWS, Round, Rounds, first_look
from ..verdicts.runs import Runs
from .arrays import OWN_STAGES, VERDICTS, Setting
from .further import require_measure

# Rounds look ahead by this share of the runs that are left after so many first looks.
_OF_THE_SPARE, _LOOKS_IN_STEP = 0.5, 2
# A neighbour may yet be shown better if it looks so by this many standard errors.
_HOPE = 1.0


Agrees = Callable[[Configuration], bool]


class Move(NamedTuple):
    """A better neighbour takes the elite's place if a judge `agrees`.

    It gets neighbours of its own while the runs reach for a first look at them. Later it can only
    `succeed` the elite in the record, for which the runs `to_validate` it are kept.
    """

    agrees: Agrees
    to_validate: float
    succeed: Callable[[InfluenceRecord, Configuration], InfluenceRecord]


class BetterNeighbourError(Exception):
    """The verdicts are about to be about the wrong configuration."""

    def __init__(self, configuration: Configuration) -> None:
        self.configuration = configuration


@dataclass
class Comparison:
    """The `elite` and its `neighbours`, whose runs go under `stage` and gather in `made`.

    `expected` is each neighbour's change as a model sees it, or 0.
    """

    experiments: Experiments
    race_seeds: list[int]
    setting: Setting
    stage: str
    elite: Configuration
    neighbours: Sequence[Neighbour]
    expected: np.ndarray
    made: History = field(default_factory=History)
    _last: Round = field(default_factory=list, init=False)

    @cached_property
    def members(self) -> list[Configuration]:
        return [self.elite, *(neighbour.configuration for neighbour in self.neighbours)]

    @cached_property
    def rounds(self) -> Rounds:
        setting = self.setting
        known = setting.runs(setting.known_of(self.members), self.members)
        return Rounds(setting.design(self.elite, self.neighbours), known, self.expected)

    def run(self, tolerance: float | Runs, advance: Advance, move: Move | None) -> None:
        """Go on until all is decided or no runs are left. `finish` takes the last runs in.

        A better neighbour that allows a `move` raises `BetterNeighbourError`.
        """

        def decided(choose: Callable[[], Round]) -> Round:
            if move and self.made and self.experiments.runs_left >= first_look(self.rounds.design):
                best = partial(self._best_of_the_better, tolerance, move.agrees)
                if (
                    place := self.experiments.decide("better neighbour", int | None, best)
                ) is not None:
                    self.experiments.wait()
                    raise BetterNeighbourError(self.neighbours[place].configuration)
            return self.decided(choose)

        rounds = replace(self.rounds, ahead=self._ahead())
        start = self._start if rounds.ahead else lambda _: True
        rounds.run(lambda wanted: self.measure(wanted, advance), tolerance, start, decided)

    def better_at_last(self, tolerance: float | Runs, move: Move) -> Configuration | None:
        """After the rounds. It waits for their last runs only if those may show a better neighbour."""

        def is_hopeful() -> bool:
            return bool((self._judged(tolerance).estimates.statistic < -_HOPE).any())

        if not (self.made and self.experiments.decide("hope", bool, is_hopeful)):
            return None
        self.finish()
        best = partial(self._best_of_the_better, tolerance, move.agrees)
        place = self.experiments.decide("better neighbour", int | None, best)
        return None if place is None else self.neighbours[place].configuration

    def _judged(self, tolerance: float | Runs) -> Verdicts:
        made = self.setting.runs(self.made, self.members)
        return judge(self.rounds.known + made, self.rounds.design, tolerance)

    def _best_of_the_better(self, tolerance: float | Runs, agrees: Agrees) -> int | None:
        found = self._judged(tolerance)
        better = np.flatnonzero(found.verdict == BETTER)
        ranked = better[np.argsort(found.change[better], kind="stable")].tolist()
        return next((k for k in ranked if agrees(self.neighbours[k].configuration)), None)

    def decided(self, choose: Callable[[], Round]) -> Round:
        return self.experiments.decide(self.stage, Round, choose)

    def finish(self) -> None:
        if self._last:
            self.measure(self._last)
            self._last = []

    def _ahead(self) -> int:
        """Runs that are chosen early are chosen less well: it takes an ample budget or a stated width."""
        experiments = self.experiments
        if not experiments.looks_ahead or experiments.is_timed:
            return 0
        in_step = 0 if experiments.stated_width else _LOOKS_IN_STEP
        spare = experiments.runs_left - in_step * first_look(self.rounds.design)
        return int(np.clip(_OF_THE_SPARE * spare, 0, max(0, experiments.width - LEAST_NEWS)))

    def _start(self, wanted: Round) -> bool:
        count = self.experiments.start(self.stage, self.requests(wanted))
        if ends := count < len(wanted) and bool(self.made):
            self._last = wanted[:count]
        return not ends

    def measure(self, wanted: Round, advance: Advance | None = None) -> Runs:
        rows = self.experiments.run(self.stage, self.requests(wanted), advance)
        if self.setting.is_further:
            require_measure(self.setting.measure.name, rows)
        self.made += rows
        # Only the runs before tell a penalty from a cost.
        read = {row.key: row for row in self.experiments.seen}
        runs = self.setting.runs(History(tuple(read[row.key] for row in rows)), self.members)
        return replace(runs, earlier=np.zeros(len(runs), bool))

    def requests(self, wanted: Round) -> list[Request]:
        experiments = self.experiments
        purpose = VERDICTS if self.stage in OWN_STAGES else "round"

        def seed(place: int, repeat: int) -> int:
            # A deterministic target has no luck, so the race's runs can serve again.
            fresh = experiments.seeds(f"{purpose} {place} {repeat}", 1)[0]
            return self.race_seeds[place] if self.setting.deterministic else fresh

        return [
            Request(self.members[member], experiments.instances[place], seed(place, repeat))
            for member, place, repeat in wanted
        ]


def require_enough(comparisons: Sequence[Comparison], budget: float, before: int) -> None:
    """Refuse a budget that gives no verdict, and say so if it cannot give one on every parameter.

    The elites share what is left after `before` runs.
    """
    least = FIRST_INSTANCES + FEWEST_RUNS
    fewest = max(c.experiments.price(c.requests(c.rounds.first()[:least])) for c in comparisons)
    full = before + sum(first_look(own.rounds.design) for own in comparisons)
    advice = f"A first look at each parameter takes influence --runs {full}, and verdicts far more"
    if budget < before + len(comparisons) * fewest:
        raise InputError(f"{budget} runs are too few to judge any neighbour. {advice}")
    if budget < full:
        log.warning("%d runs are too few to judge every parameter. %s", budget, advice)
