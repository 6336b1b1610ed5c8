"""Random search: the baseline that any other search has to beat."""

from collections.abc import Sequence

from ..history.leaders import leaders
from ..history.table import History
from ..space import Configuration
from .base import Search, Trial

# So many runs of each sample let `leaders` tell its worth from its luck.
_RUNS_A_SAMPLE = 3


class RandomSearch(Search):
    def ask(self, history: History, pending: Sequence[Trial], runs_left: int) -> list[Trial]:
        problem, purpose = self.problem, f"after {len(history) + len(pending)} runs"
        rng = problem.generator(purpose)
        trials = [
            Trial(sample, str(rng.choice(problem.instances)), seed)
            for sample in problem.samples(runs_left, rng)
            for seed in problem.seeds(purpose, _RUNS_A_SAMPLE)
        ]
        return trials[:runs_left]

    def candidates(self, history: History) -> list[Configuration]:
        found = leaders(history, self.problem.goal, self.problem.measure, self.problem.limits)
        return [leader.configuration for leader in found]
