"""What the tables may not claim: an effect that repeated looks or the elite's luck would explain."""

from dataclasses import replace

import numpy as np
import pytest

from tests.tuning.analysis.records import ALL, ELITE, record
from tests.tuning.in_process import history_of
from vrptune.tuning.analysis.influence.arrays import VERDICTS
from vrptune.tuning.analysis.influence.findings import Influence
from vrptune.tuning.history.table import History
from vrptune.tuning.records.influence import Roles


def in_rounds_and_at_one_look(shift):
    """The effect of one value, from the same runs."""
    made = replace(record({ALL[0]: shift}, in_rounds=True), tolerance=0.0)
    return [
        Influence.from_record(replace(made, in_rounds=rounds)).effects.iloc[0]
        for rounds in (True, False)
    ]


def test_runs_that_were_looked_at_after_every_round_must_show_more():
    found = [in_rounds_and_at_one_look(shift) for shift in np.linspace(0.008, 0.024, 17)]
    verdicts = {(rounds["verdict"], once["verdict"]) for rounds, once in found}
    assert verdicts == {("unclear", "unclear"), ("unclear", "worse"), ("worse", "worse")}


def test_their_intervals_are_as_wide_as_pococks_for_two_looks():
    rounds, once = (np.log1p([row["low"], row["high"]]) for row in in_rounds_and_at_one_look(0.1))
    assert np.ptp(rounds) / np.ptp(once) == pytest.approx(2.178 / 1.96, abs=0.02)


def around_the_luckiest(seed, rivals=30):
    """No change has an effect. The elite did best of many equals, and then ran a little more."""
    rng = np.random.default_rng(seed)
    luckiest = min(rng.lognormal(0, 0.1, (rivals, 40)), key=sum)
    known = history_of((ELITE, f"i{k % 4}", -1 - k, cost) for k, cost in enumerate(luckiest))
    runs = [(k, member) for k in range(40) for member in [("", "")] * (k % 10 == 0) + ALL]
    rows = history_of(
        (ELITE | dict([member] * bool(member[0])), f"i{k // 10}", k, rng.lognormal(0, 0.1))
        for k, member in runs
    )
    roles = [("1", *member, "fresh", k) for k, member in runs]
    return replace(
        record(in_rounds=True),
        runs=History(tuple(replace(row, stage=VERDICTS) for row in rows)),
        roles=Roles(*map(list, zip(*roles, strict=True))),
        known=known,
        instances=4,
        labels=known.instances,
        tolerance=0.0,
    )


def test_the_luck_for_which_the_elite_was_chosen_rarely_makes_a_parameter_matter():
    rankings = [Influence.from_record(around_the_luckiest(seed)).ranking for seed in range(20)]
    assert sum(ranking["matters"].eq(True).any() for ranking in rankings) <= 2
