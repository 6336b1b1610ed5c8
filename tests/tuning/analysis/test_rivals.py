"""Several tunings side by side, and a race beside its default."""

import random

import pandas as pd
import pytest

import vrptune
from tests.support import write
from tests.tuning.in_process import without_workers  # noqa: F401
from tests.tuning.report.test_arithmetic import numbers, plain
from vrptune.tuning.analysis.named import named_configurations
from vrptune.tuning.records.tuning import Tuning
from vrptune.tuning.report.terminal import summary

SPACE = {"x": (0.0, 1.0)}


def cost(configuration, instance, seed):
    """Those in the folder `hot` want x = 0.8, and the others 0.3."""
    best = 0.8 if "hot" in str(instance) else 0.3
    noise = random.Random(f"{configuration} {seed}").random() / 20
    return 1 + 20 * (configuration["x"] - best) ** 2 + noise


@pytest.mark.usefixtures("without_r", "without_workers")
def test_other_folders_are_rivals_under_their_names_and_by_class(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    best = {}
    for kind in ("hot", "mild"):
        files = [write(tmp_path / f"all/{kind}/{k}", f"{kind} {k}") for k in range(4)]
        given = {"instances": files, "runs": 30, "jobs": 1}
        best[kind] = vrptune.study(f"class={kind}/out", space=SPACE, target=cost, **given).best["x"]
    out, given = tmp_path / "class=hot/out", {"target": cost, "instances": "all", "jobs": 1}
    vrptune.validate(out, against=["class=mild/out", "x=0", "default"], **given)

    runs = pd.read_csv(out / "cost/validation-2.csv").groupby("entrant")
    assert set(runs.groups) == {"out", "yours", "default", "answer"}
    assert len({tuple(zip(own["instance"], own["seed"], strict=True)) for _, own in runs}) == 1
    classes = pd.read_csv(out / "cost/validation-2-classes.csv")
    rows = classes.query("entrant == 'answer' and against == 'out'").set_index("class")
    assert rows["verdict"].to_dict() == {"hot": "better", "mild": "worse"}
    assert rows["instances"].tolist() == [4, 4]
    true = [cost({"x": best["mild"]}, kind, 0) for kind in rows.index]
    assert rows["mean_against"].tolist() == pytest.approx(true, abs=0.05)
    (line,) = (line for line in summary(out) if line.startswith("  yours"))
    assert numbers(line)[0] == pytest.approx(runs["cost"].mean()["yours"], abs=0.001)
    assert "In the class mild, the answer is worse than out" in " ".join(summary(out))

    # A second folder that is no reduced tuning is a rival, and a file may name the classes.
    sizes = write(tmp_path / "sizes.csv", "instance,class\n0,small\n1,small\n2,large\n3,large\n")
    tests = vrptune.validate(out, "class=mild/out", target=cost, classes=sizes, jobs=1)
    assert tests[["against", "verdict"]].values.tolist() == [["out", "better"]]
    assert list(pd.read_csv(out / "cost/validation-3-classes.csv")["class"]) == ["large", "small"]

    space = Tuning.read(out / "cost").scenario.space
    for tail in ("", "/best.csv"):
        named = named_configurations([f"class={kind}/out{tail}" for kind in best], space, "", "")
        assert {name.partition("/")[0]: float(own["x"]) for name, own in named.items()} == {
            f"class={kind}": x for kind, x in best.items()
        }


@pytest.mark.usefixtures("with_r", "without_workers")
def test_a_race_states_its_gain_over_the_default_and_is_no_reduced_tuning(tmp_path):
    given = {"space": SPACE, "target": cost, "instances": [1, 2], "default": {"x": 1}, "jobs": 1}
    tested, raced = tmp_path / "tested", tmp_path / "raced"
    vrptune.tune({"testInstances": [3, 4, 5]}, tested, runs=40, **given)
    runs = vrptune.history(tested).query("stage == 'test'")
    means = runs.groupby(runs["x"] == 1)["cost"].mean().tolist()
    assert len(runs) == 6 and numbers(summary(tested)[2])[:2] == pytest.approx(means, rel=1e-3)
    page = plain((tested / "report.html").read_text())
    assert "On 3 test instances, the best elite is surely better than the default" in page

    vrptune.tune(out=raced, runs=40, seed=2, **given)
    assert len(vrptune.history(raced)) <= 40
    assert numbers(summary(raced)[2])[1] == pytest.approx(10.8, abs=0.05)
    assert "It seems better than the default. These are the runs" in " ".join(summary(raced))

    assert vrptune.validate(tested, raced, target=cost, jobs=1)["against"].tolist() == ["raced"]
