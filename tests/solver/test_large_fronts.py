"""What keeps a front of many solutions cheap: shared routes, no whole copies, time set aside."""

import dataclasses
import json
import random
import tracemalloc
from functools import partial
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest
from typer import Typer
from typer.testing import CliRunner

import vrptune
from tests import naive
from tests.support import SOLOMON, write
from vrptune.common.long_json import JsonSource, load_slimmed
from vrptune.solver import budget, evaluation, solving
from vrptune.solver.budget import Budget, Clock, Overhead
from vrptune.tuning.routing.cli import solving as commands


@pytest.fixture(scope="module")
def instance():
    return naive.random_instance(2, 60)


@pytest.fixture(scope="module")
def front(instance):
    return vrptune.solve(instance, work=0.05)


def routes_of(front):
    return [route for solution in front.solutions for route in solution.routes]


def test_equal_routes_are_one_object_when_solved_and_when_read(front, tmp_path):
    vrptune.write_front(front, tmp_path / "f")
    again = vrptune.read_front(tmp_path / "f")
    assert again == front
    assert all(list(s.routes) == sorted(s.routes) for s in front.solutions)
    for routes in map(routes_of, (front, again)):
        assert len(set(map(id, routes))) == len(set(routes)) < len(routes) / 2


def test_a_judge_drives_each_route_once(instance, front, monkeypatch):
    driven, drive = [], evaluation._drive
    monkeypatch.setattr(evaluation, "_drive", lambda *a: driven.append(a[1]) or drive(*a))
    judge = evaluation.Judge(instance)
    for solution in front.solutions:
        distance, waiting = naive.objectives(instance, solution.routes)
        assert judge.verdict(solution.routes) == (distance / 10, waiting / 10, ())
    assert sorted(driven) == sorted(set(routes_of(front)))


def test_a_shared_route_has_its_faults_in_each_solution_under_its_number_there(tmp_path):
    judge = evaluation.Judge(vrptune.read_instance(write(tmp_path / "tiny", SOLOMON)))
    assert judge.verdict([(2, 1), (3,)]).faults == ("route 1 is late at customer 1",)
    assert judge.verdict([(), (2,), (2, 1)]).faults == (
        "customer 2 is served 2 times",
        "customer 3 is served 0 times",
        "route 2 is late at customer 1",
    )
    assert judge.verdict([]).faults[0] == "customer 1 is served 0 times"
    for unknown in (0, -1, 4, 2**32 + 1):
        assert f"no customer {unknown}:" in judge.verdict([(2, 1), (3, unknown)]).faults[0]


ODD_IDS = ("],[", ']],"route_ids":', '"', "\\", "é\u2028\udc80", "}", "a\nb")


@pytest.mark.parametrize("ids", [(), *(("0", name, "b", name + "c") for name in ODD_IDS)])
@pytest.mark.parametrize("routes", [((1, 2), (3,)), ((), (3, 1, 2), ()), ()])
@pytest.mark.parametrize("solutions", [0, 2])
def test_odd_fronts_are_written_as_json_and_read_back(front, tmp_path, ids, routes, solutions):
    odd = dataclasses.replace(
        front, ids=ids, solutions=(vrptune.Solution(1.5, 0, routes),) * solutions
    )
    vrptune.write_front(odd, tmp_path / "f")
    assert vrptune.read_front(tmp_path / "f") == odd
    named = [[ids[c] for c in route] for route in routes] if ids else []
    entry = {"distance": 1.5, "waiting": 0, "routes": list(map(list, routes)), "route_ids": named}
    assert json.loads((tmp_path / "f").read_text())["solutions"] == [entry] * solutions


@pytest.mark.parametrize("second", ["[[1.0]]", "[[true]]", '[["1"]]', "[[[1]]]", "[1]", "null"])
def test_a_route_of_other_than_whole_numbers_is_not_taken_for_its_like(tmp_path, second):
    solutions = (f'{{"distance": 1, "waiting": 0, "routes": {r}}}' for r in ("[[1]]", second))
    with pytest.raises(vrptune.InputError, match="routes of whole numbers"):
        vrptune.read_front(write(tmp_path / "f", f'{{"solutions": [{",".join(solutions)}]}}'))


def peak_bytes(action):
    tracemalloc.start()
    try:
        return action(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_front_file_is_never_in_memory_whole(front, tmp_path):
    long = dataclasses.replace(front, solutions=front.solutions[:1] * 3000)
    _, peak = peak_bytes(lambda: vrptune.write_front(long, tmp_path / "f"))
    assert peak < (tmp_path / "f").stat().st_size / 5
    _, peak = peak_bytes(lambda: vrptune.read_front(tmp_path / "f"))
    assert peak < (tmp_path / "f").stat().st_size


def test_reading_by_lines_agrees_with_json_on_edited_files(front, tmp_path):
    def outcome(load, given):
        try:
            return load(given)
        except json.JSONDecodeError as fault:
            return fault.msg, fault.lineno

    solutions = tuple(vrptune.Solution(d, 2, ((1, 2), (3,))) for d in (1.5, 7))
    vrptune.write_front(dataclasses.replace(front, solutions=solutions), tmp_path / "f")
    text, rng, kinds = (tmp_path / "f").read_text(), random.Random(0), set()
    junk = ["", "", *'[]{},"\n 07-', ".0", "true", "],[", '\n{"a":[]}', ',"waiting":4']
    for _ in range(200):
        place = rng.randrange(text.index(' "solutions"'), len(text) + 1)
        edited = text[:place] + rng.choice(junk) + text[place + rng.randrange(3) :]
        ours = outcome(partial(load_slimmed, slim=dict), JsonSource(write(tmp_path / "e", edited)))
        assert ours == outcome(json.loads, edited)
        kinds.add(type(ours))
    assert kinds == {dict, tuple}


@pytest.mark.parametrize("given", [False, True])
def test_no_matrix_is_copied_needlessly(given):
    sites = 500
    points = np.random.default_rng(0).integers(0, 100, (sites, 2))
    places = {"coordinates": points}
    if given:
        places = {"distance": abs(points[:, None] - points).sum(axis=2).astype(float)}
    figures = {
        "demand": [0] * sites,
        "ready": [0] * sites,
        "due": [999] * sites,
        "service": 0,
        "capacity": 1,
    }
    made, peak = peak_bytes(lambda: vrptune.instance_from_arrays(**places, **figures))
    assert peak < 16 * sites**2  # its own copy as floats, and that in whole units
    _, peak = peak_bytes(lambda: (made.category, made._arcs_into))
    assert peak < 10 * sites**2


@pytest.fixture
def watch(monkeypatch):
    """A clock that moves on by a millisecond whenever it is read."""
    ticks = count(step=10**6)
    monkeypatch.setattr(budget, "time", SimpleNamespace(perf_counter_ns=ticks.__next__))
    return ticks


def test_time_is_set_aside_for_the_front_and_more_for_its_file(watch):
    kept, written = (Clock(Budget("time", 10), 5000, Overhead(writes=w)) for w in (False, True))
    assert kept.leaves_time(2000, 400) and written.leaves_time(2000, 400)
    assert 8e9 < written.total < kept.total < 9.9e9
    assert not written.leaves_time(2000, 5000 * 2)


def solved(instance, overhead, **options):
    unset = dict.fromkeys(("category", "parameters", "time", "work", "warm_start", "on_progress"))
    defaults = {"variant": "anneal", "seed": 0, "jobs": 1}
    return solving.solve_with(overhead, instance, **unset | defaults | options)


@pytest.mark.parametrize(("variant", "jobs"), [("anneal", 1), ("anneal", 2), ("fbd2", 1)])
def test_a_search_ends_early_by_what_its_front_will_take(
    instance, watch, monkeypatch, variant, jobs
):
    monkeypatch.setattr(budget, "_WRITING", (10**7 // instance.customers, 0))
    found = solved(instance, Overhead(writes=True), time=0.4, variant=variant, jobs=jobs)
    assert len(found.solutions) > 5
    assert found.seconds < 0.36


def test_a_warm_start_counts_against_time(instance, front, watch, monkeypatch):
    verdict = evaluation.Judge.verdict
    monkeypatch.setattr(evaluation.Judge, "verdict", lambda *a: (next(watch), verdict(*a))[1])
    for spent, seconds in ((0, len(front.solutions) / 1000), (5, 5)):
        shares = []
        found = solved(
            instance, Overhead(spent), time=seconds, warm_start=front, on_progress=shares.append
        )
        assert (shares, found.solutions) == ([], front.solutions)


def test_work_counts_the_search_alone(instance, front):
    assert solved(instance, Overhead(99, True), work=0.05).solutions == front.solutions


def test_the_command_declares_its_reading_and_writing(tmp_path, monkeypatch):
    declared, solve_with, app = [], solving.solve_with, Typer()
    monkeypatch.setattr(
        solving, "solve_with", lambda *a, **k: declared.append(a[0]) or solve_with(*a, **k)
    )
    monkeypatch.setattr(commands, "perf_counter", count(step=3).__next__)
    app.command()(commands.solve)
    tiny, path = str(write(tmp_path / "tiny", SOLOMON)), str(tmp_path / "f")
    for option in ("-o", "--warm-start"):
        assert CliRunner().invoke(app, [tiny, "--work", "0.01", option, path]).exit_code == 0
    assert [overhead.writes for overhead in declared] == [True, False]
    assert declared[1].spent == 3
