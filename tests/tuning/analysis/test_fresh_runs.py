"""What judges an elite is not what chose it."""

import random

import pytest

from tests.tuning.in_process import experiments_in, history_of
from vrptune.tuning.analysis.influence.command import study_elites
from vrptune.tuning.analysis.influence.full_grid import full_grid, grid_size
from vrptune.tuning.analysis.influence.neighbours import Neighbour
from vrptune.tuning.analysis.validate.grid import Grid, measure_entrants, run_validation
from vrptune.tuning.history.measure import COST
from vrptune.tuning.irace.race import Race
from vrptune.tuning.options.influence import InfluenceOptions
from vrptune.tuning.options.validate import ValidateOptions
from vrptune.tuning.records.influence import InfluenceRecord
from vrptune.tuning.records.tuning import Tuning

RACE_SEEDS = [11, 12]
ELITE = {"x": "0.1", "mode": "b"}


def cost(configuration, instance, seed):
    noise = random.Random(f"{configuration} {instance} {seed}").gauss(0, 0.05)
    return 1 + configuration["x"] + (configuration["mode"] != "b") + noise


def tuning_of(experiments):
    runs = history_of((ELITE, k + 1, seed, 1.0) for k, seed in enumerate(RACE_SEEDS))
    race = Race("3.5", {"1": ELITE}, [["1"]], RACE_SEEDS, runs, [1, 1], ["1", "1"])
    return Tuning(experiments.scenario, [ELITE], race, COST, "race")


@pytest.mark.parametrize("seeds", [None, 3], ids=["rounds", "full grid"])
def test_neighbours_are_judged_on_seeds_that_the_race_never_had(tmp_path, seeds):
    with experiments_in(tmp_path, cost) as (experiments, made):
        options = InfluenceOptions(seeds=seeds, tolerance=0.1)
        study_elites(experiments, tuning_of(experiments), options, runs=100)
        runs = experiments.folder.read(InfluenceRecord).roles
    fresh = {seed for seed, sample in zip(runs.seed, runs.sample, strict=True) if sample == "fresh"}
    assert len(fresh) >= 6
    assert fresh <= {run.seed for run in made} - {*RACE_SEEDS}
    assert len({run.key for run in made}) == len(runs.seed)


@pytest.mark.parametrize("held_out", [[], ["8", "9"]], ids=["no test instances", "test instances"])
def test_validation_prefers_the_better_on_test_instances_and_new_seeds(tmp_path, held_out):
    with experiments_in(tmp_path, cost, test_instances=held_out) as (experiments, made):
        found = run_validation(experiments, tuning_of(experiments), None, ValidateOptions())
    assert {run.instance.text for run in made} == set(held_out or ["1", "2"])
    assert len({run.seed for run in made} - {*RACE_SEEDS}) == 20
    assert (found.record.entrants[found.best], found.differences["verdict"][0]) == (ELITE, "better")


@pytest.mark.parametrize("most", [2, 3, 7, 9, 13, 14, 15, 27, 28, 45, 500])
def test_a_validation_takes_the_largest_even_grid_within_its_runs(tmp_path, most):
    names = list("abcdefg")
    with experiments_in(tmp_path, cost, instances=names) as (experiments, made):
        entrants = {"default": experiments.default, "elite": ELITE}
        grid = Grid.of(experiments, ValidateOptions()).within(most, experiments, [ELITE, None])
        measure_entrants(experiments, entrants, grid)
    count, seeds = max((n, k) for n in range(1, 8) for k in (1, 2, 3) if 2 * n * k <= most)
    assert len(made) == 2 * count * seeds
    places = sorted({names.index(run.instance.text) for run in made})
    assert len(places) == count
    assert all(k * 7 // count <= place < (k + 1) * 7 // count for k, place in enumerate(places))


def test_a_part_of_the_instances_has_all_kinds_that_take_turns(tmp_path):
    with experiments_in(tmp_path, cost, instances=list(map(str, range(400)))) as (experiments, _):
        grid = Grid.of(experiments, ValidateOptions()).within(40, experiments, [ELITE, None])
    assert {int(instance.text) % 4 for instance in grid.instances} == {0, 1, 2, 3}


@pytest.mark.parametrize("seeds", [0, 1, 3])
def test_the_full_grid_has_its_stated_size_and_files_repeats_under_fresh_seeds(tmp_path, seeds):
    members = [Neighbour("", "", ELITE), *(Neighbour("x", x, ELITE | {"x": x}) for x in "01")]
    with experiments_in(tmp_path, cost) as (experiments, _):
        grid = list(full_grid(experiments, RACE_SEEDS, members, seeds))
    assert len(grid) == grid_size(2, 2, seeds) == 6 + 8 * seeds
    filed = {
        name: {run.seed for run in grid if run.sample == name}
        for name in ("race", "fresh", "repeat")
    }
    assert (filed["race"], filed["repeat"]) == ({*RACE_SEEDS}, filed["fresh"])
    assert all((run.seed == run.request.seed) == (run.sample != "repeat") for run in grid)
