"""Another algorithm's fronts in a comparison."""

import json

import numpy as np
import pandas as pd
import pytest

import vrptune
from tests.support import SOLOMON, write
from vrptune.tuning.analysis.compare.fronts import attained
from vrptune.tuning.routing.entrants import parse_entrant
from vrptune.tuning.routing.given_fronts import FrontsFolder


@pytest.fixture
def tiny(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write(tmp_path / "tiny.txt", SOLOMON)


@pytest.mark.usefixtures("with_figures", "without_images")
def test_folders_of_fronts_are_ranked_without_a_run(tiny, tmp_path):
    write(tmp_path / "reference/tiny.txt", "100 50\n250 0\n")  # spans of 200 and 60
    write(
        tmp_path / "good/TINY.txt", "distance waiting\n\n100 50\n250 0\n300 9\n\n120 50\n250 12\n"
    )
    write(tmp_path / "poor/tiny/a.csv", "200,56\n")
    write(tmp_path / "poor/tiny/b.json", '{"solutions": []}')
    options = {"variants": ["worse=poor", "good"], "reference": "reference", "jobs": 1}
    assert vrptune.compare([tiny], "out", **options)["rank"].tolist() == [2, 1]
    runs = pd.read_csv("out/runs.csv")
    assert runs["front_size"].tolist() == [1, 0, 2, 2]
    assert runs["epsilon"].tolist() == pytest.approx([56 / 60, np.nan, 0, 0.2], nan_ok=True)
    assert runs["igd_plus"][3] == pytest.approx((0.1 + 0.2) / 2)
    assert runs["uhv"][0] == pytest.approx(0.501 * (1.001 - 56 / 60))
    assert runs["uhv"][0] == pytest.approx(vrptune.uhv([(200, 56)], "reference/tiny.txt"))
    indicators = pd.read_csv("out/indicators.csv")
    assert indicators["rank"].tolist() == [2, 1, 2, 1]
    assert indicators["mean"][:2].tolist() == pytest.approx([56 / 60, 0.1])
    assert "or of good, the best of the others" in (tmp_path / "out/report.html").read_text()

    write(tmp_path / "poor/tiny/b.json", '{"solutions": [{"distance": 100, "waiting": 0}]}')
    vrptune.compare([tiny], "out", **options)
    assert pd.read_csv("out/runs.csv")["uhv"][1] == pytest.approx(1.001**2)


def test_routes_are_priced_anew_and_wrong_fronts_refused(tiny, tmp_path):
    instance = vrptune.read_instance(tiny)
    routes = [[customer] for customer in range(1, instance.customers + 1)]
    instance, folder = vrptune.read_instance(tiny, vehicles=9), FrontsFolder(tmp_path / "mine")

    def runs(name, content):
        write(tmp_path / "mine" / name, content)
        return folder.runs(name.split(".")[0], instance)

    def stated(routes):
        return json.dumps({"solutions": [{"distance": 1, "waiting": 0, "routes": routes}]})

    true = vrptune.evaluate(instance, routes).distance
    assert runs("a.json", stated(routes))[0].tolist() == [[true, 0]]
    with pytest.raises(vrptune.InputError, match="customer 1 is served 0 times"):
        runs("b.json", stated(routes[1:]))
    with pytest.raises(vrptune.InputError, match="a distance and a waiting"):
        runs("c.txt", "1 2 3\n")
    with pytest.raises(vrptune.InputError, match="the points make one front"):
        runs("spaced.txt", "1,9\n\n2,8\n,\n3,7\n")
    with pytest.raises(vrptune.InputError, match="no front for d"):
        folder.runs("d", instance)


def test_a_variant_takes_values_by_hand():
    label, entrant = parse_entrant("mine=fbd2:p-local-search=0.75:granularity=25")
    usual = parse_entrant("fbd2")[1]["C"][1]
    assert label == "mine"
    assert entrant["C"] == ("fbd2", usual | {"p_local_search": "0.75", "granularity": "25"})
    assert parse_entrant("anneal:reheat=2")[0] == "anneal:reheat=2"
    for wrong, message in {
        "fbd2:p_local_search=7": "p.local.search",
        "fbd2:reheat=2": "has no parameter",
        "fbd2:fast": "NAME=VALUE",
        "granularity=25": "after colons",
    }.items():
        with pytest.raises(vrptune.InputError, match=message):
            parse_entrant(wrong)


@pytest.mark.parametrize("seed", range(5))
def test_the_attained_share_is_that_of_the_runs_that_match_or_beat_a_point(seed):
    rng, grid = np.random.default_rng(seed), np.arange(-1, 13.0)
    runs = [rng.integers(0, 12, (size, 2)).tolist() for size in rng.integers(0, 6, seed + 1)]
    expected = [
        [np.mean([any(a <= x and b <= y for a, b in run) for run in runs]) for x in grid]
        for y in grid
    ]
    assert attained(runs, grid, grid) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("front", [[1, 2], [(1, np.nan)], [(1, 2), (3,)], [(1, 2, 3)], None])
def test_uhv_refuses_what_is_no_front(front):
    with pytest.raises(vrptune.InputError):
        vrptune.uhv(front, [(1, 2)])
