"""Whole studies of Python functions, with real irace. Drawing the page is tested elsewhere."""

import math
import random
import shutil
from functools import partial

import pytest

import vrptune
from tests.support import RUNNER, own_scenario, stock_irace, write
from tests.tuning.python_studies import without_the_check
from vrptune.tuning.api import study as api_study
from vrptune.tuning.api import tune as api_tune
from vrptune.tuning.history.folder import read_folder
from vrptune.tuning.irace.parameter_file import read_space
from vrptune.tuning.records.influence import InfluenceRecord
from vrptune.tuning.records.race import RaceRecord
from vrptune.tuning.records.study import AnswerRecord
from vrptune.tuning.records.tuning import Tuning
from vrptune.tuning.records.validation import ValidationRecord

pytestmark = pytest.mark.usefixtures("with_r")


@pytest.fixture(autouse=True)
def without_the_page(monkeypatch):
    for module in (api_study, api_tune):
        monkeypatch.setattr(module, "publish", lambda path, **_: path / "report.html")


def loss(configuration):
    valleys = 9 * (configuration["x"] - 0.3) ** 2 + math.log2(configuration["n"] / 4) ** 2 / 8
    return valleys + (configuration["mode"] != "b")


def noise(configuration, instance, seed):
    return random.Random(f"{configuration} {instance} {seed}").gauss(0, 1)


def planted(configuration, instance, seed):
    return int(instance) * (2 + loss(configuration) + 0.1 * noise(configuration, instance, seed))


def logged(function, file, configuration, instance, seed):
    with file.open("a") as calls:
        print(repr((configuration, instance, seed)), file=calls)
    return function(configuration, instance, seed)


class Study:
    """A scenario in a folder, and every call of its target."""

    def __init__(self, folder, function, extra="", **files):
        self.scenario = own_scenario(folder / "own", extra, **files)
        self.out, self._file = folder / "out", write(folder / "calls", "")
        self.target, self._made = partial(logged, function, self._file), set()

    def run(self, **options):
        given = {"scenario": self.scenario, "target": self.target, "jobs": 1}
        with without_the_check(self._file, self._made):
            return vrptune.study(self.out, **given, **options).best

    def tune(self, **options):
        with without_the_check(self._file, self._made):
            vrptune.tune(self.scenario, self.out, **{"target": self.target, "jobs": 1} | options)

    @property
    def calls(self):
        return [eval(line) for line in self._file.read_text().splitlines()]

    def record(self, kind=AnswerRecord):
        with read_folder(self.out / "own") as folder:
            return folder.read(kind)


def test_a_study_beats_its_race_within_its_runs_and_goes_on_with_more(tmp_path):
    study = Study(tmp_path, planted)
    best = study.run(runs=900)
    answer, elite = study.record(), study.record(RaceRecord).race.elites[0]
    assert 700 <= len(study.calls) <= sum(entry.runs for entry in answer.spent) <= 900
    assert {"race", "retuning"} < {entry.stage for entry in answer.spent}
    assert {name: type(value) for name, value in best.items()} == {
        "x": float, "n": int, "mode": str, "idle": str,
    }  # fmt: skip
    assert loss(best) < 0.02 < loss(elite | {"x": float(elite["x"]), "n": int(elite["n"])})
    assert set(answer.runs.of(answer.best).instances) == set(answer.runs.instances)
    assert study.record(InfluenceRecord).elites == {"1": answer.best}
    assert (answer.overturned, answer.other_goal) == ("", None)

    validation = study.record(ValidationRecord)
    assert validation.entrants["answer"] == answer.best and validation.entrants["elite"] == elite
    seeds = set(validation.runs["answer"].seed)
    assert not seeds & set(answer.runs.seed)
    unvalidated = {repr(call) for call in study.calls if call[2] not in seeds}
    assert len(unvalidated) == len(answer.runs.cost)

    space = read_space(study.out / "own-reduced/parameters.txt")
    assert float(space["x"].domain[0]) < 0.3 < float(space["x"].domain[1]) < 1
    assert space["mode"].domain == ("b",)

    before = study.calls
    assert study.run(runs=900) == best and study.calls == before

    made = len(study.calls)
    later = study.run(more=150)
    assert 110 <= len(study.calls) - made <= 150 and loss(later) < 0.02
    assert {row.key for row in answer.runs} < {row.key for row in study.record().runs}
    assert study.run(runs=900) == later and study.record().more == [150]


def test_stock_irace_runs_the_reduced_scenario(tmp_path):
    scenario = own_scenario(tmp_path / "own", runner=RUNNER.replace(" >&2", " >/dev/null"))
    vrptune.study(tmp_path / "out", scenario=scenario, runs=300, jobs=1)
    reduced = shutil.copytree(tmp_path / "out/own-reduced", tmp_path / "out/copy")
    assert "Best configurations" in stock_irace(reduced, "--scenario", "scenario.txt")


@pytest.mark.parametrize(("method", "origin"), [("model", "default"), ("paper", "race")])
def test_where_nothing_is_gained_the_first_candidate_stays(tmp_path, method, origin):
    study = Study(tmp_path, lambda configuration, instance, seed: 7.0)
    study.run(runs=150, method=method)
    answer = study.record()
    assert (answer.origin, answer.retuned) == (origin, method == "paper")
    assert len(study.calls) <= 150


def test_a_small_study_comes_near_the_optimum(tmp_path):
    study = Study(tmp_path, planted)
    best = study.run(runs=140)
    assert loss(best) < 0.1


RULED = """mode "" c (a, b)
top "" i (2, 50)
part "" i (1, "top")
rate "" r,log (0.001, 10) | mode == "b"
level "" o (low, middle, high)
fixed "" c (only) | top > 10
"""


def ruled(configuration, instance, seed):
    if configuration["top"] > 40:
        return math.inf
    own = abs(math.log10(configuration["rate"]) + 1) if configuration["mode"] == "b" else 1.5
    level = ["high", "middle", "low"].index(configuration["level"])
    return int(instance) * (9 + own + level - configuration["part"] / 10)


def test_rules_rejections_and_a_deterministic_target(tmp_path):
    extra = 'deterministic = 1\nfirstTest = 2\nmu = 2\nforbiddenFile = "forbidden.txt"\n'
    study = Study(tmp_path, ruled, extra, parameters=RULED)
    write(tmp_path / "own/forbidden.txt", 'mode == "b" & level == "high"\n')
    best = study.run(runs=400)
    assert (best["mode"], best["level"]) == ("b", "middle")
    assert 34 <= best["part"] <= best["top"] <= 40 and 0.05 < best["rate"] < 0.2
    for configuration, _, _ in study.calls:
        assert configuration["part"] <= configuration["top"]
        assert ("rate" in configuration) == (configuration["mode"] == "b")
        assert ("fixed" in configuration) == (configuration["top"] > 10)
        assert (configuration["mode"], configuration["level"]) != ("b", "high")
    assert len(study.calls) <= 400


def test_pilot_runs_count_against_the_budget(tmp_path):
    def front(configuration, instance, seed):
        own = loss(configuration) + 0.1 * noise(configuration, instance, seed)
        return [(10 + own, 50), (20, 10 + own)]

    study = Study(tmp_path, front, "instances = 1:40\ntestInstances = 41:60\n")
    text = study.scenario.read_text()
    study.scenario.write_text(text.replace('trainInstancesFile = "instances.txt"', ""))
    study.run(runs=300)
    assert 200 < len(study.calls) <= 300


def test_without_runs_the_total_follows_from_the_races_budget(tmp_path):
    study = Study(tmp_path, planted)
    planned = partial(vrptune.study, "unused", scenario=study.scenario, dry_run=True)
    assert (planned().runs, planned(budget=60).runs, planned(runs=77).runs) == (500, 300, 77)
    assert planned().best is None
    study.run(runs=70, budget=50)
    assert Tuning.read(study.out / "own").scenario.budget == 50 and len(study.calls) <= 70


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"runs": 9}, "--runs 9 is too few.*at least 10"),
        ({"runs": 20, "method": "paper"}, "--runs 20 is too few.*at least 36"),
        ({"explain": 0.9}, "--explain must be from 0 to 0.6"),
        ({"runs": 100, "budget": 100}, "at least 118, or lower --budget"),
        ({"runs": 0}, "--runs"),
        ({"method": "bayes"}, "--method must be model or paper"),
        ({"more": 100}, "holds no"),
    ],
)
def test_a_wrong_option_is_refused_before_any_run(tmp_path, options, words):
    study = Study(tmp_path, planted)
    with pytest.raises(vrptune.InputError, match=words):
        study.run(**options)
    assert not study.calls and not study.out.exists()


def test_a_space_with_no_choice_is_refused_where_no_race_would_say_so(tmp_path):
    with pytest.raises(vrptune.InputError, match="every parameter is fixed"):
        Study(tmp_path, planted, parameters='mode "--mode " c (a)\n').run(runs=30)


def test_a_budget_of_time_gives_the_papers_second_race_half_of_the_firsts_runs(tmp_path):
    study = Study(tmp_path, lambda *run: {"cost": planted(*run), "time": 0.1})
    text = study.scenario.read_text().replace("maxExperiments = 100", "maxTime = 15")
    study.scenario.write_text(text)
    study.run(method="paper", grid=2)
    spent = {entry.stage: entry.runs for entry in study.record().spent}
    assert 0.3 * spent["race"] < spent["retuning"] <= 0.5 * spent["race"]


def test_the_least_budget_gives_an_answer(tmp_path):
    study = Study(tmp_path, planted)
    assert study.run(runs=10) and len(study.calls) == 10


def test_more_races_on_from_the_elites_and_keeps_all_runs(tmp_path, caplog):
    study = Study(tmp_path, planted)
    tune = study.tune
    tune()
    first, made = Tuning.read(study.out), len(study.calls)
    with pytest.raises(vrptune.InputError, match="--more 5 is too few"):
        tune(more=5)
    with pytest.raises(vrptune.InputError, match="these differ: target function"):
        tune(more=60, target=planted)
    tune(more=60)
    joined, later = Tuning.read(study.out).race, study.calls[made:]
    assert 40 < len(later) <= 60
    assert float(first.elites[0]["x"]) in [configuration["x"] for configuration, _, _ in later]
    assert joined.runs.rows[:made] == first.race.runs.rows
    assert len(joined.runs.cost) == len(study.calls)
    assert max(joined.iteration) == len(joined.iteration_elites)
    tune(budget=101)
    assert "give --more RUNS" in caplog.text


def test_a_budget_of_time_is_divided_like_one_of_runs(tmp_path):
    def seconds(configuration, instance, seed):
        took = (1 + loss(configuration)) * math.exp(0.1 * noise(configuration, instance, seed))
        return {"cost": took, "time": took}

    study = Study(tmp_path, seconds)
    text = study.scenario.read_text().replace("maxExperiments = 100", "maxTime = 250")
    study.scenario.write_text(text + "capping = 1\nboundMax = 5\n")
    best = study.run()
    assert 0.8 * 1250 < sum(entry.time for entry in study.record().spent) < 1.05 * 1250
    assert loss(best) < 0.05
