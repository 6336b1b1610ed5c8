"""A planner chooses a plan and hands it out."""

import shutil

import pandas as pd
import pytest
from typer.testing import CliRunner

import vrptune
from tests.support import ROOT, SOLOMON, write
from vrptune.solver.choosing import Prices, choose
from vrptune.tuning.cli.main import app

STORED = ROOT / "tests/fixtures/store-format-2"


@pytest.fixture(scope="module")
def day():
    front = vrptune.read_front(STORED / "monday.json")
    return vrptune.read_instance(STORED / "monday.csv", **front.reading), front


def run(*words):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False).stdout


def test_the_knee_is_for_planners_and_lies_furthest_below_the_line_between_the_ends(day, tmp_path):
    points = (
        (100, 900),
        (101, 500),
        (104, 100),
        (110, 60),
        (111, 50),
        (112, 40),
        (113, 30),
        (130, 0),
    )
    plans = [vrptune.Solution(*point, ()) for point in points]
    choice = choose(day[0], plans, None, None)
    assert (choice.place, choice.reason, choice.handful) == (2, "knee", [0, 1, 2, 3, 6, 7])
    assert choose(day[0], plans[::7], None, None).solution.waiting == 0
    assert choose(day[0], plans, -2, None).place == 6
    benchmark = vrptune.read_instance(write(tmp_path / "tiny", SOLOMON))
    assert choose(benchmark, plans, None, None).place == 0
    with pytest.raises(vrptune.InputError, match="--time-unit"):
        Prices.of(benchmark, 1, 1)


def test_the_cheapest_plan_pays_for_each_hour_from_the_depot_and_back(day):
    instance, front = day

    def cost(plan):
        stops = pd.DataFrame(vrptune.evaluate(instance, plan.routes).schedule).groupby("route")
        return plan.distance + 9 * (stops["arrival"].last() - stops["departure"].first()).sum() / 60

    choice = choose(instance, front.solutions, None, Prices.of(instance, 1, 9))
    assert choice.costs == pytest.approx(list(map(cost, front.solutions)))
    assert choice.solution == min(front.solutions, key=cost) != front.solutions[0]
    for wrong in ((-1, 5), (0, None), (float("nan"), 1)):
        with pytest.raises(vrptune.InputError, match="0 or more"):
            Prices.of(instance, *wrong)


def test_solve_lists_a_handful_and_check_hands_out_the_same_plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = shutil.copy(STORED / "monday.csv", tmp_path)
    lines = run(
        "solve", table, "--speed", 25, "--work", 0.02, "-o", "f.json", "--schedule", "a.csv"
    )
    _, heading, *plans, _, _ = lines.splitlines()
    assert "distance (km)  waiting (minutes)" in heading
    assert len(plans) == 6
    (chosen,) = [plan.split() for plan in plans if "chosen" in plan]
    assert f"solution {chosen[0]}, the knee" in run("check", table, "f.json", "--schedule", "b.csv")

    schedule, stops = pd.read_csv("a.csv"), pd.read_csv(table, skiprows=3).set_index("Name")
    assert schedule.equals(pd.read_csv("b.csv"))
    assert list(schedule)[:6] == ["route", "customer", "id", "arrival", "waiting", "departure"]
    assert schedule["leg_distance"].sum() == pytest.approx(float(chosen[1]), abs=0.051)
    ours = schedule[["latitude", "longitude", "demand", "ready", "due"]]
    assert ours.to_numpy().tolist() == stops.loc[schedule["id"]].iloc[:, :5].to_numpy().tolist()
    for _, route in schedule.groupby("route"):
        assert list(route["load"]) == list(route["demand"].sum() - route["demand"].cumsum())
        assert list(route["stop"]) == list(range(len(route)))


def test_the_map_of_a_chosen_plan_names_each_stop(day):
    instance, front = day
    figure = vrptune.plot_front(instance, front, chosen=front.solutions[9])
    (plan,) = [axes for axes in figure.axes if axes.get_title().startswith("Plan 10,")]
    assert {text.get_text().split("\n")[0] for text in plan.texts} == set(instance.ids)
    assert "10, chosen" in [text.get_text() for text in figure.axes[0].texts]
