"""How often each kind of claim is false, in whole studies of targets whose truth is known.

`python -m benchmarks.claims STUDIES FIRST_SEED` sets the studies of each of the eight settings.
"""

import logging
import math
import os
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from scipy.stats import binomtest

import vrptune
from vrptune.benchmarks.known_truths import INSTANCES, NOISES, TESTS, Target
from vrptune.tuning.analysis.influence import breakdown
from vrptune.tuning.analysis.influence.findings import Influence
from vrptune.tuning.analysis.influence.neighbourhood import Neighbourhood
from vrptune.tuning.api.fitting import fit_model
from vrptune.tuning.report.contents import Contents

_SPACE = {"x": (0.0, 1.0), "k": list("abc"), "m": list("uv"), "y": (0.0, 1.0), "j": list("pqr")}
_SPACE |= {"n": (1, 50)}
_DEFAULT = {"x": 0.9, "k": "a", "m": "u", "y": 0.2, "j": "p", "n": 10}
_ACTING = ("x", "k", "m")
_RUNS, _STUDIES = 300, 12
# So few runs hardly show `same` within the default tolerance, so a third of the studies get this.
_WIDE_TOLERANCE = 0.04
_DIFFERS = ("better", "worse")

# A claim's name, and whether it is false.
Claim = tuple[str, bool]


def claims_of(target: Target) -> Iterator[Claim]:
    """Of one study."""
    tests = list(range(INSTANCES, INSTANCES + TESTS))
    with tempfile.TemporaryDirectory() as folder:
        classes = Path(folder, "classes.csv")
        classes.write_text("".join(f"{k},{'AB'[k % 2]}\n" for k in range(INSTANCES + TESTS)))
        result = vrptune.study(
            Path(folder, "out"), space=_SPACE, target=target, instances=list(range(INSTANCES)),
            scenario={"testInstances": tests} if target.seed % 2 else None, default=_DEFAULT,
            tolerance=None if target.seed % 3 else _WIDE_TOLERANCE,
            classes=classes, runs=_RUNS, explain=0.4,
            seed=target.seed, jobs=1, progress=False,
        )  # fmt: skip
        contents = Contents(next(Path(folder, "out").glob("*/effects.csv")).parent)
        view = fit_model(contents).view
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
    # Each parameter adds its own term to these targets, so any pair that the page names is false.
    yield (
        "Two parameters interact",
        any(pair.is_notable for pair in (view.interactions if view else ())),
    )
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


def main(studies: int = _STUDIES, first_seed: int = 5000) -> None:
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
    main(*map(int, sys.argv[1:]))
