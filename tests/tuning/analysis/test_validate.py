"""What a validation says, above all of runs that failed."""

import numpy as np
import pytest

import vrptune
from tests.support import own_scenario, stored_runs
from vrptune.tuning.analysis.validate.analysis import Validation
from vrptune.tuning.analysis.validate.running import validate_entrants
from vrptune.tuning.execution.experiments import open_experiments
from vrptune.tuning.history.folder import open_folder
from vrptune.tuning.irace.session import RSession
from vrptune.tuning.options.shared import Compute
from vrptune.tuning.options.validate import ValidateOptions
from vrptune.tuning.records.race import RaceRecord
from vrptune.tuning.records.validation import ValidationRecord, ValidationRuns


def validation(levels, failures=(), cost=np.inf, status="rejected"):
    """12 instances and 3 seeds. `failures` are pairs of entrant and instance."""
    rng, rows = np.random.default_rng(0), []
    for entrant, level in levels.items():
        for k in range(36):
            measured = (1 + k // 3) * rng.normal(level, 0.02), "measured"
            rows.append(
                (
                    entrant,
                    f"i{k // 3}",
                    k,
                    *((cost, status) if (entrant, k // 3) in failures else measured),
                )
            )
    entrants = {entrant: {"x": str(level)} for entrant, level in levels.items()}
    runs = ValidationRuns(*map(list, zip(*rows, strict=True)))
    return Validation.from_record(ValidationRecord("cost", entrants, "the grid", runs))


def test_the_lower_cost_wins():
    found = validation({"default": 1.1, "elite": 0.9})
    assert (
        "the full-space elite has the best mean: surely better than the default" in found.verdict()
    )
    assert found.between("default", "full-space elite").low == pytest.approx(0.19, abs=0.015)


@pytest.mark.parametrize(
    ("cost", "status", "told"),
    [
        (np.inf, "rejected", "rejected with Inf"),
        (np.inf, "timed out", "timed out"),
        (1e20, "measured", "huge penalty"),
    ],
)
def test_an_elite_that_fails_on_one_instance_is_not_better(cost, status, told):
    found = validation({"default": 1.1, "elite": 0.9}, [("elite", 5)], cost, status)
    (row,) = found.differences.itertuples()
    assert (found.best, row.verdict, row.failures, row.pairs) == ("default", "worse", 3, 33)
    assert row.change == pytest.approx(-0.2, abs=0.02)
    assert f"The full-space elite failed in 3 of 36 runs ({told}), on i5." in found.verdict()


def test_failures_in_common_leave_the_comparison_standing_and_unlike_ones_do_not():
    levels = {"default": 1.1, "elite": 0.9}
    for failed_on, verdict in ((5, "better"), (6, "unclear")):
        found = validation(levels, [("elite", 5), ("default", failed_on)])
        assert found.differences["verdict"].tolist() == [verdict]
        assert len(found.failures()) == 2


def test_a_default_that_always_fails_is_beaten_by_no_figure():
    found = validation({"default": 1, "elite": 2}, [("default", k) for k in range(12)])
    assert (found.best, found.differences["verdict"].tolist()) == ("full-space elite", ["better"])
    assert "nan" not in found.verdict()


def test_an_answer_chosen_beforehand_stays_the_answer():
    found = validation({"default": 1.1, "elite": 0.9, "answer": 1})
    assert found.best == "answer"
    assert "surely worse than the full-space elite" in found.verdict()


@pytest.mark.usefixtures("with_r")
def test_a_budget_takes_seeds_away_and_then_instances(tmp_path):
    vrptune.tune(own_scenario(tmp_path, budget=60), tmp_path / "out")
    tuned, before = RaceRecord.read(tmp_path / "out"), len(stored_runs(tmp_path))
    with (
        open_folder(tmp_path / "out") as folder,
        RSession() as session,
        open_experiments(folder, tuned.scenario, session, None, Compute(jobs=1)) as experiments,
    ):
        entrants = {
            "default": experiments.default,
            "elite": tuned.elites[0],
            "answer": tuned.elites[0],
        }
        found = validate_entrants(experiments, tuned, entrants, ValidateOptions(), 23)
        assert found.scores.shape == (8, 3)
        assert len(stored_runs(tmp_path)) == before + 16
        found = validate_entrants(experiments, tuned, entrants, ValidateOptions(), 5)
        assert found.runs["instance"].unique().tolist() == ["1", "1000"]


def test_a_capped_entrant_is_told_and_can_only_be_shown_worse():
    for level, verdict in ((0.5, "unclear"), (1.5, "worse")):
        found = validation({"default": 1, "elite": level}, [("elite", 5)], 6 * level, "capped")
        assert found.differences["verdict"].tolist() == [verdict]
        assert "The full-space elite was capped in 3 of 36 runs" in found.verdict()


def test_a_pair_read_the_other_way_round_is_its_mirror_image():
    found = validation({"default": 1.1, "elite": 0.9})
    there, back = (
        found.between("full-space elite", "default"),
        found.between("default", "full-space elite"),
    )
    assert (back.change, back.low, back.high) == (-there.change, -there.high, -there.low)
    assert (there.verdict, back.verdict) == ("better", "worse")


def test_a_failure_on_one_side_alone_is_named_as_the_reason():
    found = validation({"default": 1.1, "elite": 0.9}, {("elite", 3)})
    assert "better than the full-space elite, as only that fails" in found.verdict()
