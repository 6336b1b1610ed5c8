"""Targets whose true mean cost is known. They lie apart, so that a worker imports little."""

import math
import random
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

NOISES = ("normal", "heavy tails", "crashes", "instance effects")
INSTANCES, TESTS = 20, 10


@dataclass(frozen=True)
class Target:
    """Instances have sizes of 1 to 10. Only x, k and m act on the mean, and only if it `has_effects`.

    Under instance effects each category acts on each instance. That cancels over the tuning instances,
    and over all that the test instances are drawn from.
    """

    noise: str
    has_effects: bool
    seed: int

    def truth(self, values: dict[str, Any]) -> float:
        if not self.has_effects:
            return 1.0
        loss = (float(values["x"]) - 0.3) ** 2 + {"a": 0.2, "b": 0, "c": 0.05}[values["k"]]
        return 1 + loss + 0.02 * (values["m"] == "u")

    @cached_property
    def _sizes(self) -> np.ndarray:
        return 10 ** np.random.default_rng(self.seed).random(INSTANCES + TESTS)

    @cached_property
    def _local(self) -> dict[str, np.ndarray]:
        rng, weights = np.random.default_rng([self.seed, 1]), self._sizes[:INSTANCES]
        local = {value: rng.normal(0, 0.03, len(self._sizes)) for value in "abcuvpqr"}
        for effects in local.values():
            effects[:INSTANCES] -= np.average(effects[:INSTANCES], weights=weights)
        return local

    def __call__(self, values: dict[str, Any], instance: int, seed: int) -> float:
        draw = random.Random(f"{sorted(values.items())} {instance} {seed} {self.seed}")
        if self.noise == "crashes" and draw.random() < 0.05:
            return math.inf
        mean = self.truth(values)
        if self.noise == "instance effects":
            mean += sum(self._local[values[name]][instance] for name in "kmj")
        luck = 0.8 + 0.1 * draw.paretovariate(2) if self.noise == "heavy tails" else None
        return float(self._sizes[instance] * mean * (luck or draw.gauss(1, 0.03)))
