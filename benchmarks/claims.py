"""How often each kind of claim is false, in whole studies of targets whose truth is known.

`python -m benchmarks.claims STUDIES FIRST_SEED` sets the studies of each of the eight settings.
"""

import logging
import math
import os
import random
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import binomtest

import vrptune
from vrptune.tuning.analysis.influence import breakdown
from vrptune.tuning.analysis.influence.findings import Influence
from vrptune.tuning.analysis.influence.neighbourhood import Neighbourhood
from vrptune.tuning.report.contents import Contents
from vrptune.tuning.space import Configuration

NOISES = ("normal", "heavy tails", "crashes", "instance effects")
_SPACE = {"x": (0.0, 1.0), "k": list("abc"), "m": list("uv"), "y": (0.0, 1.0), "j": list("pqr")}
_SPACE |= {"n": (1, 50)}
_DEFAULT = {"x": 0.9, "k": "a", "m": "u", "y": 0.2, "j": "p", "n": 10}
_ACTING = ("x", "k", "m")
_INSTANCES, _TESTS, _RUNS, _STUDIES = 20, 10, 300, 12
_DIFFERS = ("better", "worse")

# A claim's name, and whether it is false.
Claim = tuple[str, bool]


@dataclass(frozen=True)
class Target:
    """Instances have sizes of 1 to 10. Only x, k and m act on the mean, and only if it `has_effects`.

    Under instance effects each category acts on each instance. That cancels over the tuning instances,
    and over all that the test instances are drawn from.
    """

    noise: str
    has_effects: bool
    seed: int

    def truth(self, values: dict[str, Any] | Configuration) -> float:
        if not self.has_effects:
            return 1.0
        loss = (float(values["x"]) - 0.3) ** 2 + {"a": 0.2, "b": 0, "c": 0.05}[values["k"]]
        return 1 + loss + 0.02 * (values["m"] == "u")

    @cached_property
    def _sizes(self) -> np.ndarray:
        return 10 ** np.random.default_rng(self.seed).random(_INSTANCES + _TESTS)

    @cached_property
    def _local(self) -> dict[str, np.ndarray]:
        rng, weights = np.random.default_rng([self.seed, 1]), self._sizes[:_INSTANCES]
        local = {value: rng.normal(0, 0.03, len(self._sizes)) for value in "abcuvpqr"}
        for effects in local.values():
            effects[:_INSTANCES] -= np.average(effects[:_INSTANCES], weights=weights)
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


def claims_of(target: Target) -> Iterator[Claim]:
    """Of one study."""
    tests = list(range(_INSTANCES, _INSTANCES + _TESTS))
    with tempfile.TemporaryDirectory() as folder:
        classes = Path(folder, "classes.csv")
        classes.write_text("".join(f"{k},{'AB'[k % 2]}\n" for k in range(_INSTANCES + _TESTS)))
        result = vrptune.study(
            Path(folder, "out"), space=_SPACE, target=target, instances=list(range(_INSTANCES)),
            scenario={"testInstances": tests} if target.seed % 2 else None, default=_DEFAULT,
            classes=classes, runs=_RUNS, explain=0.4,
            seed=target.seed, jobs=1, progress=False,
        )  # fmt: skip
        contents = Contents(next(Path(folder, "out").glob("*/effects.csv")).parent)
    assert result.best and contents.influence and contents.validation
    match = contents.validation.between("answer", "default")
    gain = target.truth(result.best) / target.truth(_DEFAULT) - 1
    where = "test" if target.seed % 2 else "tuning"
    if not target.has_effects:
        is_claimed = match.verdict in _DIFFERS or bool(contents.found and contents.found.overturned)
        yield f"The answer differs from the default, on {where} instances", is_claimed
    _, low, high = match.costs.shares
    yield "The interval of the gain holds it", not low <= gain <= high
    if target.noise == "crashes":
        yield "One fails more often than the other", match.unreliable or match.unreliable_against
    yield from _of_the_neighbours(target, contents.influence.neighbourhoods["1"])
    yield from _of_the_whole(target, contents.influence)


def _of_the_neighbours(target: Target, found: Neighbourhood) -> Iterator[Claim]:
    ranking, effects = found.ranking, found.effects
    idle = ranking[~(ranking["parameter"].isin(_ACTING) & target.has_effects)]
    beside = "beside others that do" if target.has_effects else "where none does"
    yield f"A parameter matters, {beside}", bool(idle["matters"].eq(True).any())
    level = target.truth(found.elite)
    for neighbour, row in zip(found.neighbours, effects.itertuples(), strict=True):
        true = target.truth(neighbour.configuration) / level - 1
        if row.verdict in _DIFFERS and target.has_effects:
            yield (
                "A value is better, or worse",
                not true * (1 if row.verdict == "worse" else -1) > 0,
            )
        if row.verdict == "same":
            yield "A value is the same", abs(true) > found.tolerance
        if math.isfinite(row.low):
            yield "The interval of a change holds it", not row.low <= true <= row.high
    yield "Costs drifted", found.verdicts.baseline.drifts


def _of_the_whole(target: Target, study: Influence) -> Iterator[Claim]:
    if target.noise != "instance effects":  # which do differ between the classes
        yield "Classes want different values", bool(breakdown.disagreements(study.class_effects))
    if not (ablation := study.ablations.get("1")):
        return
    if not target.has_effects:
        yield "The ablation finds a gain to split", ablation.has_gain
    elif not (simplest := ablation.simplest).is_the_answer:
        start, end = target.truth(_DEFAULT), target.truth(ablation.record.answer)
        kept = (start - target.truth(simplest.configuration)) / (start - end)
        yield "The simplest keeps at least its stated share", kept < min(1, simplest.low)


def main(studies: int = _STUDIES, first_seed: int = 1000) -> None:
    os.environ["VRPTUNE_FIGURES"] = "0"
    logging.getLogger("vrptune").setLevel(logging.ERROR)
    made, false = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    settings = list(product(NOISES, (False, True)))
    for turn, (place, setting) in product(range(studies), enumerate(settings)):
        # Each setting has test instances, which go by the seed, in every other turn.
        target = Target(*setting, first_seed + turn + 2 * studies * place)
        for name, is_false in claims_of(target):
            made[name, target.noise] += 1
            false[name, target.noise] += is_false
    print(f"| Claim | False | 95 % interval | Of | {' | '.join(map(str.capitalize, NOISES))} |")
    for name in sorted({name for name, _ in made}):
        wrong, count = (sum(counts[name, noise] for noise in NOISES) for counts in (false, made))
        low, high = binomtest(wrong, count).proportion_ci(method="wilson")
        each = " | ".join(f"{false[name, noise]} of {made[name, noise]}" for noise in NOISES)
        rate = f"{100 * wrong / count:.1f} % | {100 * low:.1f} to {100 * high:.1f} %"
        print(f"| {name} | {rate} | {count:,} | {each} |")


if __name__ == "__main__":
    from benchmarks import claims  # Workers find the target by this name.

    claims.main(*map(int, sys.argv[1:]))
