import math
import os
import shutil
from dataclasses import replace

import pytest

import vrptune
from tests.solver.formats.samples import SAVINGS
from tests.support import PARAMETERS, own_scenario, write
from vrptune.tuning.analysis.influence.neighbours import neighbours
from vrptune.tuning.execution.worker import attempt
from vrptune.tuning.irace.budget import least_budget
from vrptune.tuning.irace.configuration_file import read_configurations
from vrptune.tuning.irace.parameter_file import format_configurations, format_parameters, read_space
from vrptune.tuning.irace.racing import ask_least_budget
from vrptune.tuning.irace.rules import Rules
from vrptune.tuning.irace.scenario_file import read_scenario
from vrptune.tuning.irace.scenario_writer import write_scenario
from vrptune.tuning.targets.base import Run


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


@pytest.mark.parametrize(
    ("options", "least"),
    [("blockSize = 2; mu = 10; nbIterations = 1; minNbSurvival = 1; firstTest = 5", 24),
     ("elitist = 0; eachTest = 2; firstTest = 6", 96),
     ("nbIterations = 7; elitistNewInstances = 2", 420)],
)  # fmt: skip
def test_planning_expects_the_least_budget_that_irace_names(tmp_path, session, options, least):
    scenario = read_scenario(own_scenario(tmp_path, options), session)
    assert ask_least_budget(session, scenario) == least_budget(scenario.options, 5) == least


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


@pytest.mark.parametrize(
    ("line", "domain"),
    [
        ("i (1, min(x, max(2,5)))", ("1", "min(x, max(2,5))")),
        ("c (f(a), b, )", ("f(a)", "b")),
        ('c ("a" "b")', ("a", "b")),
        ("c (a;b, c)", ("a;b", "c")),
        ("c ('a b', 'c', '')", ("'a b'", "c", "''")),
        ("""c ('a', 'b')\ny "" r (0, 1) | p == "'a'" """, ("'a'", "b")),
        ('c (k="a b", c)', ('k="a b"', "c")),
        ("c (Kruskal's, Prim's, 'a b')", ("Kruskal's", "Prim's", "'a b'")),
        ("c (Prim's, b) # it's a comment", ("Prim's", "b")),
        ("r (\N{MINUS SIGN}1, 10\N{NO-BREAK SPACE}000)", ("-1", "10000")),
        ("i (1, 10 000)", ("1", "10000")),
        ("r (1,125; 2,5)", ("1.125", "2.5")),
    ],
)
def test_domains_are_read_as_meant_and_written_again(tmp_path, line, domain):
    space = read_space(write(tmp_path / "p", f'p "" {line}'))
    assert space["p"].domain == domain
    assert read_space(write(tmp_path / "p", format_parameters(space))) == space


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gone '--gone ' r [0, 1]\n" + PARAMETERS, "line 1: expected"),
        ("gone r 0 1\n" + PARAMETERS, "line 1: expected"),
        ('n "" i (1; 10,000)', "'10,000' is ambiguous"),
        ('n "" o (500; 1,000)', "'1,000' is ambiguous"),
        ('n "" i (1, 10.000)', "'10.000' is ambiguous"),
        ('n "" i (1, 1.000.000)', "is no number"),
        ('n "" r (\N{EN DASH}1, 1)', "is no number"),
        ('n "" r (0, 1) | x' + " + x" * 301 + " > 1", "line 1: .* 300 operators at most"),
        ('n "" r (0, 1) | ' + "!" * 5000 + "x", "300 operators at most"),
        ('n "" i (1, 2.5)', "whole numbers"),
        ('n "" c (a, b) x %in% c(1)', "line 1: expected"),
    ],
)
def test_a_doubtful_parameter_is_refused(tmp_path, text, message):
    with pytest.raises(vrptune.InputError, match=message):
        read_space(write(tmp_path / "p", text))


@pytest.mark.parametrize(
    ("bounds", "irace_4", "digits"),
    [("0.00001, 0.1", False, 5), ("0, 0.999999", False, 6), ("0.123456, 1", False, 4),
     ("0.123456, 1", True, 6), ("0.0001, 1", True, 4)],
)  # fmt: skip
def test_digits_keep_values_within_their_bounds(tmp_path, caplog, bounds, irace_4, digits):
    assert read_space(write(tmp_path / "p", f'x "" r ({bounds})'), irace_4=irace_4).digits == digits
    assert ("digits is raised" in caplog.text) == (digits > 4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x n\n0,5 1,000\n", "whole number"),
        ("x n\n0.5 1.000\n", "whole number"),
        ("n x\n20 1 200\n", "expected 2 values and found 3"),
        (" n x idle\n0 5  2\n", "write NA"),
        ("x n\n0.5 2.5\n", "whole number"),
        ("x n\n1,200 2\n", "'1,200' is ambiguous"),
        ("x n x\n0.5 2 0.7\n", "the column x is repeated"),
        ("x n\n#N/A 2\n", "line 2: #N/A is no value"),
        ("x n\n0.5 2\n0.5 1 200\n", "line 3: expected 2 values"),
    ],
)
def test_a_doubtful_configuration_is_refused(tmp_path, text, message):
    with pytest.raises(vrptune.InputError, match=message):
        read_configurations(
            write(tmp_path / "c", text), read_space(write(tmp_path / "p", PARAMETERS))
        )


@pytest.mark.parametrize(
    "text",
    ["\tn\tdepth\tx\n0\t5\t\t7\n", "n\tdepth\tx\n5\t\t7\n", ",n,depth,x\n0,5,,7\n",
     "n;depth;x\n5;NA;7,0\n",
     "n\t\tdepth\tx\n5\tNA\t\t7\n", '"n" "depth" "x"\n"9" 5 NA 7\n', "    n depth x\n148 5  <NA> 7\n",
     "n depth x\n1 5 NA 7\n"],
)  # fmt: skip
def test_an_empty_cell_or_a_rows_name_shifts_no_value(tmp_path, text):
    space = read_space(write(tmp_path / "p", PARAMETERS))
    assert read_configurations(write(tmp_path / "c", text), space) == [{"x": "7", "n": "5"}]


def test_a_category_is_found_as_a_spreadsheet_respells_it(tmp_path):
    space = read_space(write(tmp_path / "p", 'a "" o (0.10, 2)\nb "" c (true, false)'))
    listed = read_configurations(write(tmp_path / "c", "a;b\n0,1;TRUE\n2.0;false"), space)
    assert listed == [{"a": "0.10", "b": "true"}, {"a": "2", "b": "false"}]


def test_our_own_configurations_file_is_read_back(tmp_path):
    space = read_space(write(tmp_path / "p", r"""a "" c ("\\t", "\n", Prim's, "x, y", "#")"""))
    listed = [{"a": value} for value in space["a"].domain]
    text = format_configurations(space, listed)
    assert len(listed) == 5 and read_configurations(write(tmp_path / "c", text), space) == listed


@pytest.mark.parametrize(
    ("rule", "cure"),
    [('| p == "Fast"', "fast"), ("| p %in% c('slow', ' fast')", "fast"), ("| p != 0.10", "0.10"),
     ('| p == "fsat"', "fast"), ('| p == "sloww"', "slow"), ('| p == "last"', None),
     ("\n[forbidden]\np == 100000", "100000"), ('| p == "gone"', None)],
)  # fmt: skip
def test_a_value_that_a_rule_names_must_exist(tmp_path, session, caplog, rule, cure):
    text = f'p "" c (fast, slow, 0.10, 100000, 2)\nr "" r (0, 1) | p == 2\nq "" r (0, 1) {rule}\n'
    path = own_scenario(tmp_path, parameters=text)
    if cure:
        with pytest.raises(vrptune.InputError, match=f'does not have; write "{cure}"'):
            read_scenario(path, session)
    else:
        read_scenario(path, session)
        assert caplog.text.count("does not have") == 1 and "condition of q" in caplog.text


@pytest.mark.parametrize(
    ("first", "message"),
    [("maxTime = 3,600", "line 1: '3,600' is ambiguous"), ("confidence 0.9", "unexpected"),
     ("firstTets: 9", "firstTets")],
)  # fmt: skip
def test_a_doubtful_first_option_is_refused(tmp_path, session, first, message):
    path = own_scenario(tmp_path)
    with pytest.raises(vrptune.InputError, match=message):
        read_scenario(write(path, f"{first}\n{path.read_text()}"), session)


def first_run(path, session, configuration):
    scenario = read_scenario(path, session)
    target = scenario.target.prepared(scenario.space, None)
    target.load()
    result = attempt(Run(target, configuration, target.instance("1"), 9, ("3", "2")))
    if isinstance(result, Exception):
        raise result
    return result


@pytest.mark.parametrize(
    ("retries", "ending", "calls"), [(0, "exit 3", 1), (2, "exit 3", 3), (0, "kill -9 $$", 2)]
)
def test_a_failing_runner_is_called_as_often_as_asked(tmp_path, session, retries, ending, calls):
    runner = f"#!/bin/sh\necho >> calls\n{ending}\n"
    path = own_scenario(tmp_path, f"targetRunnerRetries = {retries}", runner=runner)
    with pytest.raises(vrptune.VrptuneError, match="command: "):
        first_run(path, session, {})
    assert (tmp_path / "calls").read_text().count("\n") == calls


@pytest.mark.parametrize(
    ("parameters", "cmdline", "words"),
    [
        ("""a "-a " c ('x y')\nb "-b " c (z)""", "{targetRunnerArgs}", ["-a", "x y", "-b", "z"]),
        ("""a "-o '" c (x)\nb "" c ("y'")""", "{targetRunnerArgs}", ["-o", "x y"]),
        ("""a "-a " c (x)\nb "-b " c (y)""", "{seed} '{targetRunnerArgs}'", ["9", "-a x -b y"]),
    ],
)
def test_a_runner_on_the_path_gets_the_words_of_a_shell(
    tmp_path, session, monkeypatch, parameters, cmdline, words
):
    write(tmp_path / "bin/mine", '#!/bin/sh\nprintf "%s\\n" "$@" > words; echo 1.5D+02').chmod(
        0o755
    )
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}:{os.environ['PATH']}")
    options = f'targetRunner = "mine"\ntargetCmdline = "{cmdline}"'
    path = own_scenario(tmp_path, options, parameters=parameters)
    space = read_space(tmp_path / "parameters.txt")
    assert first_run(path, session, {p.name: p.domain[0] for p in space.parameters}).cost == 150
    assert (tmp_path / "words").read_text().splitlines() == words


def test_minus_infinity_is_a_rejection(tmp_path, session):
    assert first_run(own_scenario(tmp_path, runner="echo -Inf"), session, {}).cost == math.inf


def test_a_runner_in_r_sees_the_instances_and_whole_paths(tmp_path, session):
    runner = """targetRunner = function(experiment, scenario) list(
      cost = if (startsWith(scenario$trainInstancesFile, "/")) -Inf,
      time = as.numeric(scenario$instances[[experiment$id_instance]]))"""
    outcome = first_run(own_scenario(tmp_path, runner), session, {"x": "0.5"})
    assert (outcome.cost, outcome.time) == (math.inf, 10)
