import shutil
from dataclasses import replace

import pytest

import vrptune
from tests.solver.formats.samples import SAVINGS
from tests.support import PARAMETERS, own_scenario, write
from vrptune.tuning.analysis.influence.neighbours import neighbours
from vrptune.tuning.history.run import Run
from vrptune.tuning.irace.parameter_file import read_space
from vrptune.tuning.irace.rules import Rules
from vrptune.tuning.irace.scenario_file import read_scenario
from vrptune.tuning.irace.scenario_writer import write_scenario


@pytest.mark.parametrize("saving", sorted(SAVINGS.keys() - {"tabs", "decimal commas"}))
def test_files_read_the_same_however_saved(tmp_path, session, saving):
    path = own_scenario(tmp_path / "un café", "# é\n")
    expected = read_scenario(path, session)
    for file in (path, path.with_name("parameters.txt")):
        file.write_bytes(SAVINGS[saving](file.read_text()))
    assert read_scenario(path, session) == expected


def test_tabs_capitals_and_decimal_commas(tmp_path, session):
    path = own_scenario(
        tmp_path, "CONFIDENCE\t=\t0,9\n", parameters='x\t"--x "\tR,LOG\t(0,5; 2,5)\n'
    )
    scenario = read_scenario(path, session)
    assert (scenario.options["confidence"], scenario.space["x"].domain) == ("0.9", ("0.5", "2.5"))
    with pytest.raises(vrptune.InputError, match="line 1: x needs two bounds"):
        read_space(write(tmp_path / "p", 'x "" r (0,5, 2,5)'))


@pytest.mark.parametrize(
    "line",
    ["aclib = 1", "batchmode = 'slurm'", "maxExperimnts = 5", "testInstancesDir = 'absent'", "mu = mean"],
)  # fmt: skip
def test_an_option_that_we_cannot_honour_is_refused_by_name(tmp_path, session, line):
    with pytest.raises(vrptune.InputError, match=line.split()[0]):
        read_scenario(own_scenario(tmp_path, line), session)


def test_a_small_budget_is_told_what_it_needs(tmp_path, with_r):
    with pytest.raises(vrptune.InputError, match="irace needs 42"):
        vrptune.tune(own_scenario(tmp_path, budget=41), tmp_path / "out")
    assert len(vrptune.tune(own_scenario(tmp_path, budget=42), tmp_path / "out"))


def test_the_runners_command_line_and_a_written_copy(tmp_path, session):
    extra = (
        'trainInstancesDir = "my data"\ntargetRunnerLauncher = "sh"\ntargetRunnerRetries = 2\n'
        'targetRunnerLauncherArgs = "-e {targetRunner} {targetRunnerArgs}"\ndigits = 3\n'
    )
    parameters = 'a "--" c ("$(id)", b)\nr "-r=" r (0, 1)\n[forbidden]\nr > 0.9\n'
    path = own_scenario(tmp_path / 'a "b', extra, parameters=parameters)
    write(path.with_name("instances.txt"), "one;.dat --size 5 # a comment\n")
    instance = write(path.parent / "my data/one;.dat", "")
    scenario = read_scenario(path, session)
    target = scenario.target.prepared(scenario.space, None)
    run = Run(
        target, {"a": "$(id)", "r": "0.5"}, target.instance(scenario.instances[0]), 9, ("3", "1")
    )
    expected = [
        "-e",
        path.with_name("target-runner"),
        3,
        1,
        9,
        instance,
        "--size",
        5,
        "--$(id)",
        "-r=0.5",
    ]
    assert target._arguments(run)[1:] == list(map(str, expected))
    copy = read_scenario(write_scenario(scenario, tmp_path / "copy", session), session)
    assert vars(copy) | {"name": scenario.name} == vars(scenario)
    with pytest.raises(vrptune.InputError, match="holds another scenario"):
        write_scenario(scenario, path.parent, session)


@pytest.mark.parametrize("value", ["NA", "1,5", "TRUE", "Inf"])
def test_a_written_scenario_keeps_odd_values_fixed_numbers_and_its_repair_after_a_move(
    tmp_path, session, value
):
    parameters = f'größe "" c (EU, "{value}")\nn "" i (1, 9)\n'
    extra = (
        'trainInstancesDir = "cases"\nrepairConfiguration = function(c, p) { c$n <- c$n + 1; c }'
    )
    scenario = read_scenario(
        own_scenario(tmp_path / "a/own", extra, parameters=parameters), session
    )
    fixed = replace(scenario.space["n"], kind="c", domain=("4",), was="i")
    space = replace(scenario.space, parameters=(scenario.space["größe"], fixed))
    initial = [{"größe": value, "n": "4"}]
    write_scenario(replace(scenario, space=space, initial=initial), tmp_path / "a/small", session)
    alone = shutil.copytree(tmp_path / "a/small", tmp_path / "far/away") / "scenario.txt"
    assert read_scenario(alone, session).target == scenario.target
    copy = read_scenario(
        shutil.move(tmp_path / "a", tmp_path / "b") / "small/scenario.txt", session
    )
    assert (copy.space, copy.initial) == (space, initial)
    assert copy.target.runner == str(tmp_path / "b/own/target-runner")
    assert copy.instances[0] == str(tmp_path / "b/own/cases/1")
    assert Rules(space, session, copy.repair).complete(initial) == [{"größe": value, "n": "5"}]


def test_an_empty_folder_option_puts_nothing_before_the_instances(tmp_path, session):
    write(tmp_path / "Instances/unused", "")
    assert read_scenario(own_scenario(tmp_path), session).instances == ["1", "10", "1000", "50000"]


def test_neighbours_of_every_kind_of_parameter(tmp_path, session):
    text = PARAMETERS + 'part "" i (1, "n * 2")\n[forbidden]\nx == 1 & mode == "b"\n'
    rules = Rules(read_space(write(tmp_path / "p", text)), session)
    elite = {"x": "0.3", "n": "4", "mode": "b", "idle": "1", "part": "8"}
    found = {
        (n.parameter, n.value): n.configuration for n in neighbours(elite, rules, 3, {"idle": [3]})
    }
    assert (
        " ".join(f"{name}={value}" for name, value in found)
        == "x=0 x=0.5 n=1 n=16 mode=a mode=c idle=3 part=1 part=4"
    )
    assert (found["mode", "c"]["depth"], found["n", "1"]["part"]) == ("3", "2")
    assert neighbours(elite, rules, 2, {}, [{"depth": "5"}])[4].configuration["depth"] == "5"
    assert all(
        "depth" not in n.configuration
        for n in neighbours(found["mode", "c"], rules, 2, {})
        if n.parameter == "mode"
    )
    with pytest.raises(vrptune.InputError, match="outside the domain of x"):
        neighbours(elite, rules, 3, {"x": [2]})
