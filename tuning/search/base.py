"""What a search is: it reads the runs so far, and says what to run next and what is best."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from ..history.costs import MEAN
from ..history.limits import Limit
from ..history.measure import COST, Measure
from ..history.table import History
from ..irace.rules import Rules
from ..seeds import derived_seeds
from ..space import Configuration, Space


class Trial(NamedTuple):
    """A run that is wanted. Without a `bound` on its time, it has the scenario's."""

    configuration: Configuration
    instance: str
    seed: int
    bound: float | None = None


@dataclass(frozen=True)
class Problem:
    """What is searched. `rules` have the space, and `starts` are the user's own configurations.

    `longest` is the scenario's bound on a run's time. A search that `may_cap` can give lower ones.
    `known` has runs from elsewhere, by their source. They may guide a search, and prove nothing.
    The answer must keep to the `limits`, or come as near as any.
    """

    rules: Rules
    instances: list[str]
    starts: list[Configuration] = field(default_factory=list)
    goal: str = MEAN
    measure: Measure = COST
    seed: int = 0
    deterministic: bool = False
    longest: float = math.inf
    may_cap: bool = False
    known: Sequence[History] = ()
    limits: Sequence[Limit] = ()

    def seeds(self, purpose: str, count: int) -> list[int]:
        return derived_seeds(self.seed, purpose, count)

    def generator(self, purpose: str) -> np.random.Generator:
        """A new one for each call, so that no question changes a later answer."""
        return np.random.default_rng(self.seeds(purpose, 2))

    def samples(self, count: int, rng: np.random.Generator) -> list[Configuration]:
        """Those of so many uniform ones that the rules allow."""
        drawn = self.rules.complete([{}] * count, lambda p, bounds: p.at(rng.random(), bounds))
        return [configuration for configuration in drawn if configuration is not None]

    def is_exact(self, history: History) -> bool:
        """Whether the seed changes no cost: by the user's word, or as far as repeated runs show."""
        return self.deterministic or history.equal_repeats > 0

    def settled(self, history: History) -> History:
        """The runs whose cost is known. One that was capped early has only a lower bound."""
        return history.where(
            row.status != "capped" or (row.bound or math.inf) >= self.longest for row in history
        )


@dataclass(frozen=True)
class Prediction:
    """Of some configurations' goals. It holds for their differences.

    `noise` is the variance of one run, in the unit of `covariance`. Only their ratio counts. `risk` is
    the part of `mean` that comes from rare disasters, which a few runs can miss.
    """

    mean: np.ndarray
    covariance: np.ndarray
    noise: float
    risk: np.ndarray

    def updated(self, places: list[int], means: np.ndarray, runs: int) -> np.ndarray:
        """The goals at these places, but for a constant, after plain `means` of so many paired runs.

        So a disaster counts in full, while a near tie goes by all that was known before.
        """
        centring = np.eye(len(places)) - 1 / len(places)
        mean, doubt = (
            self.mean[places],
            centring @ self.covariance[np.ix_(places, places)] @ centring,
        )
        total = doubt + self.noise / runs * np.eye(len(places))
        return mean + doubt @ np.linalg.lstsq(total, centring @ (means - mean))[0]


class Surrogate(Protocol):
    """A model of the runs, which a search may have. Some run of a `history` must have given a cost."""

    def predict(self, history: History, configurations: Sequence[Configuration]) -> Prediction: ...

    def reduced(self, history: History, kept: Configuration) -> Space:
        """The space of the values that may be best, and of those in `kept`."""

    def other_pick(self, history: History, answer: Configuration) -> Configuration | None:
        """The best configuration run by the other goal, if that is clearly not the answer."""


class Search(ABC):
    """Its answers follow from its arguments and from the problem, whatever was asked before."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.surrogate: Surrogate | None = None

    @abstractmethod
    def ask(self, history: History, pending: Sequence[Trial], runs_left: int) -> list[Trial]:
        """At most `runs_left` trials. None means: wait for the `pending` ones, or if none are, stop."""

    @abstractmethod
    def candidates(self, history: History) -> list[Configuration]:
        """The configurations that may be best, the likeliest first. None if no run gave a cost."""
