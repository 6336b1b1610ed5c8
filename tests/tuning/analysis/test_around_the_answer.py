"""A study's last stage: verdicts, the ablation and the classes, and more runs later."""

import random

import numpy as np
import pytest

from tests.tuning.in_process import experiments_in
from vrptune import InputError
from vrptune.tuning.analysis.influence import breakdown
from vrptune.tuning.analysis.influence.amounts import Unit
from vrptune.tuning.analysis.influence.classes import classes_of
from vrptune.tuning.analysis.influence.command import study_elites
from vrptune.tuning.analysis.influence.findings import Influence
from vrptune.tuning.analysis.influence.measuring import Centres, measure_neighbours
from vrptune.tuning.analysis.influence.sentences import about_the_ablation
from vrptune.tuning.execution.experiments import Request
from vrptune.tuning.history.measure import COST
from vrptune.tuning.history.table import ROUNDS, VALIDATION
from vrptune.tuning.options.influence import InfluenceOptions
from vrptune.tuning.records.influence import InfluenceRecord
from vrptune.tuning.records.study import AnswerRecord
from vrptune.tuning.records.tuning import Tuning
from vrptune.tuning.report.blocks import Plot, Text, flattened
from vrptune.tuning.report.sections.ablation import blocks as the_ablation
from vrptune.tuning.space import Parameter, Space

SWITCHES = "abcdefgh"
SPACE = Space(
    (
        *(Parameter(name, "", "c", ("off", "on")) for name in SWITCHES),
        Parameter("x", "", "r", ("0", "1")),
    )
)
DEFAULT = dict.fromkeys(SWITCHES, "off") | {"x": "0.8"}
ANSWER = dict.fromkeys(SWITCHES, "on") | {"x": "0.2"}
INSTANCES = [f"{kind}{size}" for kind in "PQ" for size in range(1, 6)]
OPTIONS = InfluenceOptions(tolerance=0.05)


def level(c, instance):
    """g and x bring the gain. c is good on the instances P, and as bad on the others."""
    split = 1 + 0.3 * (c["c"] == "off") * (1 if instance[0] == "P" else -1)
    return int(instance[1]) * (1 + 2 * (c["g"] == "off") + 2.5 * (float(c["x"]) - 0.2) ** 2) * split


def cost(c, instance, seed):
    """h changes nothing, not even the luck."""
    luck = random.Random(f"{sorted((c | {'h': ''}).items())} {instance} {seed}")
    return level(c, instance) * luck.lognormvariate(0, 0.03)


def study(experiments, runs, options=OPTIONS):
    """A validation on every instance, and then the last stage with so many runs."""
    tuned = Tuning(experiments.scenario, [ANSWER], None, COST, "study")
    pairs = [Request(c, own, 7) for own in experiments.instances for c in (DEFAULT, ANSWER)]
    experiments.run(VALIDATION, pairs)
    experiments.folder.write(AnswerRecord(ANSWER, "model", "model", [], [ANSWER]))
    with experiments.at_most(runs):
        record = measure_neighbours(experiments, Centres([ANSWER], [], default=DEFAULT), options)
    experiments.folder.write(record)
    return tuned, Influence.from_record(experiments.folder.read(InfluenceRecord))


def opened(path, function=cost, space=SPACE):
    return experiments_in(path, function, space=space, instances=INSTANCES, initial=[DEFAULT])


@pytest.fixture(scope="module")
def studied(tmp_path_factory):
    folder = tmp_path_factory.mktemp("answer")
    (folder / "classes.csv").write_text(
        "instance;class\n" + "".join(f"{i};{i[0]}\n" for i in INSTANCES)
    )
    with opened(folder) as (experiments, made):
        options = InfluenceOptions(tolerance=0.05, classes=folder / "classes.csv")
        found = study(experiments, 300, options)[1]
        assert len(made) == 20 + 300
        return found, experiments.seen


def test_each_change_is_plain_arithmetic_on_the_history(studied):
    found, history = studied
    own = found.neighbourhoods["1"]
    weights = dict(zip(INSTANCES, own.verdicts.baseline.weight, strict=True))
    rows = history.where(row.stage != "ablation" for row in history)

    def means(configuration):
        runs = rows.of(configuration)
        return {i: runs.cost[np.array(runs.instance) == i].mean() for i in runs.instances}

    against = means(ANSWER)
    for row in own.effects[own.effects["parameter"].isin(["g", "x", "a"])].itertuples():
        if met := means(ANSWER | {row.parameter: row.value}):
            sums = [sum(weights[i] * side[i] for i in met) for side in (met, against)]
            assert row.change == pytest.approx(sums[0] / sums[1] - 1)
            assert row.change == pytest.approx(row.cost / row.cost_against - 1)
    assert found.that_matter("1")[:2] == ["g", "x"]
    assert "0.8" in found.levels["x"]
    assert found.ranking.set_index("parameter")["finding"]["h"].startswith("h has no effect here")


def test_the_ablation_finds_the_two_changes_of_nine_that_bring_the_gain(studied):
    ablation = studied[0].ablations["1"]
    table = ablation.table
    assert table["parameter"].tolist()[:2] == ["g", "x"]
    assert sorted(table["parameter"]) == sorted(ANSWER)
    assert table["gain"].tolist()[:2] == pytest.approx([2 / 2.9, 1], abs=0.15)
    assert table["cost_before"][1] == table["cost"][0] < table["cost_before"][0]
    assert (table["gain_low"] <= table["gain"]).all() and (
        table["gain"] <= table["gain_high"]
    ).all()
    assert "in 9 parameters. g = on and x = 0.2 bring " in about_the_ablation(
        ablation, "the default"
    )


def test_classes_that_want_different_values_are_named(studied):
    found = studied[0]
    assert breakdown.disagreements(found.class_effects) == [("c", "off", ["Q"], ["P"])]
    assert found.classes[["class", "instances", "verdict"]].to_numpy().tolist() == [
        ["P", 5, "better"],
        ["Q", 5, "better"],
    ]
    for row in found.instances.itertuples():
        true = level(ANSWER, row.instance) / level(DEFAULT, row.instance) - 1
        assert row.change == pytest.approx(true, abs=0.05)
    blocks = list(flattened(the_ablation(found, "", "the default")))
    assert any(
        "off is better for Q, and worse for P" in b.text for b in blocks if isinstance(b, Text)
    )
    sheets = {block.name: block.draw() for block in blocks if isinstance(block, Plot)}
    assert [panel.title for panel in sheets["wins"].panels] == ["P", "Q"]
    assert sheets["ablation"].panels[0].y.names[0] == "g = on"


def test_more_runs_go_on_from_a_study_and_are_made_once(tmp_path):
    with opened(tmp_path) as (experiments, _):
        tuned, first = study(experiments, 50)
    tables, counts = [], []
    for _ in range(2):
        with opened(tmp_path) as (experiments, made):
            study_elites(experiments, tuned, OPTIONS, 100)
            tables.append(Influence.from_record(experiments.folder.read(InfluenceRecord)).effects)
            counts.append(len(made))
    assert counts == [100, 3]  # three runs check that the target is the same
    assert tables[0].equals(tables[1])
    both = first.effects.merge(tables[0], on=["parameter", "value"])
    assert len(both) == len(first.effects) and (both["runs_y"] >= both["runs_x"]).all()
    assert (tables[0]["verdict"] != "unclear").sum() > (first.effects["verdict"] != "unclear").sum()


def test_rules_leave_no_local_optimum_and_join_steps_of_the_ablation(tmp_path):
    def plain(c, instance, seed):
        return cost(c | {"c": "on"}, instance, seed)

    with opened(tmp_path, plain, Space(SPACE.parameters, ("a != g",))) as (experiments, _):
        found = study(experiments, 400)[1]
    assert set(found.effects["verdict"]) == {"same", "worse"}
    assert "local optimum" not in found.verdict("1")
    assert "no change of a or g alone" in found.verdict("1")
    steps = found.ablations["1"].table.set_index("parameter")["step"]
    assert steps["a"] == steps["g"] > steps["x"]


def test_classes_are_the_folders_unless_a_file_names_them(tmp_path, caplog):
    paths = [
        tmp_path / name for name in ("all/C/1.txt", "all/C/2.txt", "all/R/1.txt", "all/R/3.txt")
    ]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(str(path))
    (file := tmp_path / "classes.txt").write_text("C/1.txt small\n2 small\nR/1.txt large\n")
    with experiments_in(tmp_path / "out", cost, instances=list(map(str, paths))) as (
        experiments,
        _,
    ):
        assert list(classes_of(experiments, None).values()) == ["C", "C", "R", "R"]
        assert list(classes_of(experiments, file).values()) == ["small", "small", "large", "other"]
    assert "no class for 1 of the 4 instances" in caplog.text


@pytest.mark.parametrize(
    ("text", "words"),
    [("", "names no instance"), ("a,b\nc\n", "line 2: expected"), ("a,b\na,c\n", "in the class b")],
)
def test_a_bad_file_of_classes_is_refused_before_any_run(tmp_path, text, words):
    (tmp_path / "classes.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        InfluenceOptions(classes=tmp_path / "classes.csv")


def test_changes_read_as_per_cent_as_factors_or_in_the_costs_unit():
    ratios = [Unit(COST, True).signed(change) for change in (0.123, -0.5, 33, 8.6e10, -0.999)]
    times = "\N{MULTIPLICATION SIGN}"
    assert ratios == ["+12\xa0%", "-50\xa0%", f"{times}34", f"{times}8.6e10", f"{times}0.001"]
    assert Unit(COST, True).amount(-0.99) == "a factor of 100"
    assert Unit(COST, size=0.02).interval(-178, np.inf) == "-3.6 or more"


def test_a_neighbours_runs_on_a_slower_machine_long_ago_are_no_effect(tmp_path):
    def slowed(c, instance, seed):
        return cost(c, instance, seed) * (1.3 if seed == 1 else 1)

    idle = ANSWER | {"h": next(value for value in SPACE["h"].domain if value != ANSWER["h"])}
    with opened(tmp_path, slowed) as (experiments, _):
        experiments.run(ROUNDS, [Request(idle, instance, 1) for instance in experiments.instances])
        effects = study(experiments, 120)[1].effects
    assert "worse" not in set(effects.query("parameter == 'h'")["verdict"])
