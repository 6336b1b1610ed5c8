import hashlib
from itertools import cycle

import numpy as np
import pytest
import vrplib
from scipy.cluster.hierarchy import fcluster, linkage

import vrptune
from tests.support import ROOT
from vrptune.instance_generator import uchoa
from vrptune.instance_generator.features import measure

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
def test_fixed_sets_resemble_solomons_and_can_be_solved(tmp_path, category):
    paths = vrptune.generate(tmp_path, category=category, layout="fixed")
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


def as_released(path):
    """With a line for each note, as the files were when their digests were taken."""
    name, notes, rest = path.read_bytes().split(b"\n", 2)
    return b"\n".join([name, *notes.removeprefix(b"# ").split(b" / "), b"", rest])


def test_a_file_with_a_line_for_each_note_opens_and_is_kept(tmp_path):
    (path,) = vrptune.generate(tmp_path, category="R", count=1)
    before = vrptune.read_instance(path)
    path.write_bytes(older := as_released(path))
    assert vrptune.generate(tmp_path, category="R", count=1) == [path]
    assert path.read_bytes() == older and vrptune.read_instance(path)._digest == before._digest


@pytest.mark.parametrize("form", ["solomon", "vrplib"])
def test_vrplib_reads_what_we_read(tmp_path, form):
    example = tmp_path / "GEOFF_SECTION.csv"
    example.write_bytes((ROOT / "examples/deliveries/monday.csv").read_bytes())
    for options in ({"category": "C"}, {"like": example, "speed": 25}):
        (ours,) = made(tmp_path / "ours", count=1, **options)
        (path,) = vrptune.generate(tmp_path / form, count=1, format=form, **options)
        theirs = vrplib.read_instance(path, form)
        assert vrptune.read_instance(path)._digest == ours._digest
        assert (theirs["vehicles"], theirs["capacity"]) == (ours.vehicles, ours.capacity)
        columns = [theirs[name] for name in ("node_coord", "demand", "time_window", "service_time")]
        times = (t / ours.scale for t in (ours.ready, ours.due, ours.service))
        assert (
            np.column_stack(columns) == np.column_stack([ours.coordinates, ours.demand, *times])
        ).all()


def test_bytes_depend_on_the_seed_and_not_on_the_count(tmp_path):
    def contents(folder, **options):
        return [
            as_released(p)
            for p in vrptune.generate(
                tmp_path / folder, category="C", customers=30, layout="fixed", **options
            )
        ]

    few = contents("a", count=3)
    assert hashlib.sha256(b"".join(few)).hexdigest()[:12] == "8b94bcf9938a"
    assert contents("b", count=6)[:3] == few == contents("a", count=5)[:3]
    assert contents("c", count=3, seed=1) != few
    with pytest.raises(vrptune.InputError, match="made another way"):
        contents("a", count=3, seed=1)


@pytest.mark.parametrize("layout", ["fixed", "scaled"])
def test_every_option_is_recorded_and_gives_a_solvable_instance(tmp_path, layout):
    lists = (
        uchoa.DEPOTS,
        uchoa.POSITIONS[::-1],
        uchoa.DEMANDS,
        ("R", "C", "RC", "C", "R"),
        (1, 2, 40, 17, 9, 3),
    )
    for seed, depot, positions, demands, category, customers in zip(
        range(30), *map(cycle, lists), strict=False
    ):
        (path,) = vrptune.generate(
            tmp_path / str(seed), category=category, count=1, customers=customers, seed=seed, depot=depot,
            positions=positions, demands=demands, route_length=1 + seed, solomon_class=1 + seed % 2,
            layout=layout,
        )  # fmt: skip
        assert all(
            note in path.read_text() for note in (f"Seed: {seed}", depot, positions, demands)
        )
        instance = vrptune.read_instance(path)
        assert len(np.unique(instance.coordinates, axis=0)) == customers + 1
        assert vrptune.solve(instance, work=0.01).solutions
    with pytest.raises(vrptune.InputError, match="--depot"):
        vrptune.generate(tmp_path, category="R", depot="moon")


def digest(paths):
    return hashlib.sha256(b"".join(map(as_released, paths))).hexdigest()[:12]


def made(folder, **options):
    return [vrptune.read_instance(path) for path in vrptune.generate(folder, **options)]


def test_a_seed_keeps_its_scaled_instances(tmp_path):
    paths = vrptune.generate(tmp_path, category="RC", count=3, customers=30, layout="scaled")
    assert digest(paths) == "4204a9c2e279"


# Measured on the benchmarks: mean distance, nearest and fifth neighbour, horizon, service, and the
# first instance's window. The size of 600 had no part in setting the layout.
@pytest.mark.parametrize(
    ("name", "customers", "expected"),
    [
        ("C1", 100, (39.6, 2.65, 6.4, 1236, 90, 60)),
        ("R2", 200, (72.8, 5.15, 13.5, 2535, 10, 120)),
        ("C1", 1000, (271, 2.53, 6.25, 1824, 90, 60)),
        ("C2", 600, (143, 4.33, 10.5, 3815, 90, 160)),
    ],
)
def test_the_scaled_layout_follows_the_benchmarks(tmp_path, name, customers, expected):
    options = {"category": name[0], "solomon_class": int(name[1]), "customers": customers}
    f = measure(made(tmp_path, count=1, layout="scaled", **options)[0])
    found = f.mean_distance, f.neighbours[1], f.neighbours[5], f.horizon, f.service, f.window
    assert found == pytest.approx(expected, rel=0.25)
    assert (f.window_gap < 0.75) == (name[0] == "C")


def test_a_scaled_cluster_of_c1_is_one_load(tmp_path):
    (instance,) = made(tmp_path, category="C", count=1, layout="scaled")
    clusters = fcluster(linkage(instance.coordinates[1:], "ward"), 10, "maxclust")
    loads = np.bincount(clusters, instance.demand[1:])[1:] / instance.capacity
    assert ((loads > 0.85) & (loads <= 1)).sum() >= 8  # two clusters may touch


@pytest.mark.parametrize("category", ["R", "C"])
def test_like_keeps_the_features_and_at_another_size_the_density(tmp_path, category):
    (example,) = made(tmp_path / "own", category=category, count=1, layout="scaled", depot="corner")
    same = made(tmp_path / "same", like=tmp_path / "own", count=4)
    large = made(tmp_path / "large", like=tmp_path / "own", count=1, customers=400)

    def figures(instances, growth=1):
        rows = [
            (f.mean_distance / growth, f.from_depot / growth, f.neighbours[1], f.neighbours[5],
             f.service, f.route_length, f.window, f.window_gap < 0.75)
            for f in map(measure, instances)
        ]  # fmt: skip
        return np.mean(rows, axis=0)

    assert figures(same) == pytest.approx(figures([example]), rel=0.2)
    assert figures(large, growth=2) == pytest.approx(figures([example]), rel=0.25)
    assert len({instance._digest for instance in (example, *same)}) == 5


def test_like_takes_a_planners_tables_and_keeps_their_time_slots(tmp_path):
    days = ROOT / "examples/deliveries"
    vrptune.generate(tmp_path, like=days, speed=25, count=1)
    day = vrptune.read_instance(days / "monday.csv", speed=25)
    copy = vrptune.read_instance(tmp_path / "like_001.txt")
    assert "Like: monday" in (tmp_path / "like_001.txt").read_text()
    assert sorted(copy.demand) == sorted(day.demand)
    zoom = measure(copy).horizon / measure(day).horizon
    assert zoom in (1, 10)
    slots = set((day.due - day.ready[0]) * zoom / day.scale)
    assert np.isin(copy.due / copy.scale, list(slots)).mean() > 0.7
    assert vrptune.solve(copy, work=0.01).solutions


def test_like_closes_a_depot_that_never_closes(tmp_path):
    rows = "".join(f"{k},{k * k % 7},{min(k, 1)},0,\n" for k in range(6))
    (tmp_path / "day.csv").write_text(f"x,y,demand,ready,due\n{rows}9,9,1,20,30\n")
    (copy,) = made(tmp_path / "out", like=tmp_path / "day.csv", capacity=9, count=1)
    assert (copy.due - copy.ready).min() == 10 * 10 * copy.scale  # enlarged ten times
    assert len(vrptune.solve(copy, work=0.001).solutions[0].routes) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "give --category"),
        ({"category": "R", "layout": "new"}, "--layout must be one of fixed, scaled"),
        ({"category": "R", "format": "csv"}, "--format must be one of solomon, vrplib"),
        ({"category": "R", "speed": 30}, "--speed says how to read --like"),
        ({"category": "R", "like": "few"}, "takes the place of"),
        ({"like": "few"}, "5 customers or more"),
        ({"like": "."}, "choose another folder"),
    ],
)
def test_a_wrong_request_is_refused_before_any_file(tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    vrptune.generate("few", category="R", count=1, customers=4)
    with pytest.raises(vrptune.InputError, match=message):
        vrptune.generate("out", **options)
    assert not (tmp_path / "out").exists()
