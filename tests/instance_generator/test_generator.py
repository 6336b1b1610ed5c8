import hashlib
from itertools import cycle

import numpy as np
import pytest

import vrptune
from vrptune.instance_generator import layout

# Measured on Solomon's files: horizon, service and nearest neighbour in mean distances between
# customers; capacity over mean demand; least and greatest mean window over the horizon.
SOLOMON = {
    "R1": (6.8, 0.29, 0.15, 14, 0.04, 0.51),
    "R2": (29, 0.29, 0.15, 69, 0.11, 0.47),
    "C1": (31, 2.3, 0.07, 11, 0.05, 0.29),
    "C2": (84, 2.2, 0.10, 39, 0.05, 0.19),
    "RC1": (5.3, 0.22, 0.10, 12, 0.12, 0.46),
    "RC2": (21, 0.22, 0.10, 58, 0.12, 0.49),
}


def measures(instance):
    between = np.ma.masked_array(instance.distance[1:, 1:], np.eye(instance.customers))
    lengths = instance.due[0], instance.service[1], between.min(axis=1).mean()
    widths = (instance.due - instance.ready)[1:] / instance.due[0]
    loads = instance.capacity / instance.demand[1:].mean()
    return (
        *(length / between.mean() for length in lengths),
        loads,
        widths[widths < 0.7].mean(),
        (widths < 0.7).mean(),
    )


@pytest.mark.parametrize("category", ["R", "C", "RC"])
def test_default_sets_resemble_solomons_and_can_be_solved(tmp_path, category):
    paths = vrptune.generate(tmp_path, category=category)
    for name in (f"{category}1", f"{category}2"):
        instances = [vrptune.read_instance(path) for path in paths if path.name.startswith(name)]
        table = np.array(list(map(measures, instances)))
        assert len(instances) == 10
        assert [*table[:, :4].mean(axis=0), table[:, 4].min(), table[:, 4].max()] == pytest.approx(
            SOLOMON[name], rel=0.25
        )
        assert (table[:, 5].min(), table[:, 5].max()) == pytest.approx((0.25, 1), abs=0.1)
        for instance in instances:
            assert vrptune.solve(instance, work=0.01).solutions
            assert name not in ("R1", "R2", "C1") or instance.category == category


def test_bytes_depend_on_the_seed_and_not_on_the_count(tmp_path):
    def contents(folder, **options):
        return [
            p.read_bytes()
            for p in vrptune.generate(tmp_path / folder, category="C", customers=30, **options)
        ]

    few = contents("a", count=3)
    assert hashlib.sha256(b"".join(few)).hexdigest()[:12] == "8b94bcf9938a"
    assert contents("b", count=6)[:3] == few == contents("a", count=5)[:3]
    assert contents("c", count=3, seed=1) != few
    with pytest.raises(vrptune.InputError, match="made another way"):
        contents("a", count=3, seed=1)


def test_every_option_is_recorded_and_gives_a_solvable_instance(tmp_path):
    lists = (
        layout.DEPOTS,
        layout.POSITIONS[::-1],
        layout.DEMANDS,
        ("R", "C", "RC", "C", "R"),
        (1, 2, 40, 17, 9, 3),
    )
    for seed, depot, positions, demands, category, customers in zip(
        range(30), *map(cycle, lists), strict=False
    ):
        (path,) = vrptune.generate(
            tmp_path / str(seed), category=category, count=1, customers=customers, seed=seed, depot=depot,
            positions=positions, demands=demands, route_length=1 + seed, solomon_class=1 + seed % 2,
        )  # fmt: skip
        assert all(
            note in path.read_text() for note in (f"Seed: {seed}", depot, positions, demands)
        )
        instance = vrptune.read_instance(path)
        assert len(np.unique(instance.coordinates, axis=0)) == customers + 1
        assert vrptune.solve(instance, work=0.05).solutions
    with pytest.raises(vrptune.InputError, match="--depot"):
        vrptune.generate(tmp_path, category="R", depot="moon")
