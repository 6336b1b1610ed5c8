"""Records of a neighbourhood study whose true changes are known."""

import numpy as np

from tests.tuning.in_process import history_of
from vrptune.tuning.history.measure import COST, HYPERVOLUME, Measure
from vrptune.tuning.records.influence import InfluenceRecord, Neighbour, Roles

SCORE = Measure("score", "points", maximised=True)
VALUES = ("1", "2", "3", "4")
ELITE = dict.fromkeys("abcd", "1")
ALL = [(name, value) for name in "abcd" for value in VALUES[1:]]


def record(
    shifts=None, *, measure=COST, noise=0.01, luck=0.0, in_rounds=False, without=(),
    skips=lambda *_: False, fails=lambda *_: None,
):  # fmt: skip
    """Skewed noise on 20 instances of very different size. `luck` flatters the elite in the race."""
    rng, rows, roles = np.random.default_rng(1), [], []
    members = [("", ""), *(member for member in ALL if member not in without)]
    for sample in ("fresh",) if in_rounds else ("race", "fresh", "repeat"):
        for member in members[: 1 if sample == "repeat" else None]:
            shift = (shifts or {}).get(member, 0) - luck * (sample == "race" and member[0] == "")
            for k, change in enumerate(shift + rng.exponential(noise, 20) - noise):
                cost = -0.5 - k / 50 + change if measure == HYPERVOLUME else 2.0**k * (1 + change)
                cost, status = fails(member, k) or (cost, "measured")
                if not skips(member, k):
                    made = ELITE | dict([member] * bool(member[0]))
                    roles.append(("1", *member, sample, int(sample == "race")))
                    rows.append((made, f"i{k}", int(sample == "race"), cost, status))
    neighbours = [Neighbour(name, value, ELITE | {name: value}) for name, value in ALL]
    return InfluenceRecord(
        measure, {"1": ELITE}, {name: list(VALUES) for name in ELITE}, {"1": neighbours},
        history_of(rows), Roles(*map(list, zip(*roles, strict=True))), history_of([]),
        20, False, in_rounds, "mean" if measure.normalised else "balanced", [],
        [f"i{k}" for k in range(20)], 0.02,
    )  # fmt: skip
