"""Spaces as users of other tuners write them."""

import random

import numpy as np
import pandas as pd
import pytest

import vrptune
from tests.support import write
from vrptune import Parameter
from vrptune.tuning.from_python.configurations import listed_in
from vrptune.tuning.from_python.spaces import space_and_default
from vrptune.tuning.irace.configuration_file import read_configurations
from vrptune.tuning.irace.parameter_file import format_configurations, format_parameters, read_space
from vrptune.tuning.irace.rules import Rules

ODD = {
    "learner:kind": ["p", "q"],
    "restart-factor": (1.0, 2.0),
    "restart_factor": Parameter((16, 64), step=16),
    "c": Parameter((0.1, 9.0), when={"learner:kind": "p"}),
    "@0 größe #": Parameter((1, 9), when={"restart-factor": (1, 1.5), "restart_factor": (20, 99)}),
    "repeat": Parameter((10**3, 10**11), log=True),
}


def space_of(given):
    return space_and_default(given, None)[0]


def values_of(entry):
    parameter = space_of({"x": entry})["x"]
    return parameter.kind, list(map(parameter.typed, parameter.domain))


@pytest.mark.parametrize(
    ("entry", "kind", "values"),
    [
        (Parameter((16, 70), step=16), "o", [16, 32, 48, 64]),
        (Parameter((0, 0.3), step=0.1), "o", [0.0, 0.1, 0.2, 0.3]),
        (range(1, 7), "i", [1, 6]),
        (range(9, 0, -4), "o", [9, 5, 1]),
        (np.array([0.5, 1, 4]), "o", [0.5, 1.0, 4.0]),
        (np.array(["b", "a"]), "c", ["b", "a"]),
        (pd.Series([3, 1, 2]), "c", [3, 1, 2]),
    ],
)
def test_steps_ranges_and_arrays_give_their_values(entry, kind, values):
    assert repr(values_of(entry)) == repr((kind, values))


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (Parameter((1, 2), step=0), "positive step"),
        (Parameter((1, 2), step=3), "room for"),
        (Parameter([1, 2], step=1), "needs a range"),
        (Parameter((0, 1), step=1e-9), "1,000 steps at most"),
        (range(0, 10**12, 2), "1,000 steps at most"),
        (Parameter((1, 9), step=2, log=True), "only a plain range"),
        (range(0), "needs categories"),
        ((0, 10**16), "must lie within"),
    ],
)
def test_a_bad_entry_is_refused(entry, message):
    with pytest.raises(vrptune.InputError, match=message):
        space_of({"x": entry})


def test_a_number_finds_the_category_that_it_equals():
    space = space_of({"w": [0.5, 1.0, True], "x": Parameter((0, 9), when={"w": 1})})
    assert space["x"].condition == 'w %in% c("1.0")'
    for given, text in (({"w": 1}, "1.0"), ({"w": True}, "True"), ("w=1", "1.0")):
        assert listed_in(given, space, "the default") == [{"w": text}]


def test_a_pair_is_a_range_of_listed_numbers_unless_it_is_a_category():
    def condition(values):
        return space_of({"n": values, "x": Parameter((0, 9), when={"n": (2, 4)})})["x"].condition

    assert condition([1, 2, 3.5, None, 8]) == 'n %in% c("2", "3.5")'
    assert condition([(2, 4), 3]) == 'n %in% c("(2, 4)")'


def test_any_name_comes_back_from_iraces_files(tmp_path):
    space = space_of(ODD)
    read = read_space(write(tmp_path / "p", format_parameters(space)))
    assert [(p.name, p.r_name, p.kind, p.condition) for p in read.parameters] == [
        (p.name, p.r_name, p.kind, p.condition) for p in space.parameters
    ]
    listed = Rules(space).complete([{"restart-factor": "1.2"}])
    assert list(listed[0]) == list(ODD)
    assert (
        read_configurations(write(tmp_path / "c", format_configurations(space, listed)), read)
        == listed
    )


def test_a_parameter_file_may_have_any_name(tmp_path):
    text = 'a-b "--a-b " i (1, 9)\nx:y "-y " i (1, "`a-b`") | `a-b` > 2\n[forbidden]\n`x:y` == 3\n'
    rules = Rules(read_space(write(tmp_path / "p", text)))
    assert rules.holds(rules.space["x:y"].condition, [{"a-b": "2"}, {"a-b": "3"}]) == [False, True]
    assert (rules.space["x:y"].domain, rules.space.forbidden) == (("1", "a_b"), ("x_y == 3",))


def test_irace_races_any_names_and_wide_integers(tmp_path, with_r):
    def cost(c, instance, seed):
        assert ("c" in c) == (c["learner:kind"] == "p") and type(c["repeat"]) is int
        assert ("@0 größe #" in c) == (c["restart-factor"] <= 1.5 and c["restart_factor"] > 16)
        return instance + c["restart-factor"] + abs(np.log10(c["repeat"]) - 10.5)

    default = {"learner:kind": "q", "restart-factor": 2, "restart_factor": 16, "repeat": 3 * 10**10}
    vrptune.tune(
        {"nbIterations": 2, "minNbSurvival": 2}, tmp_path, space=ODD, target=cost, instances=[1, 2],
        budget=60, jobs=1, default=default, forbid=lambda c: c["restart_factor"] == 64,
    )  # fmt: skip
    runs = vrptune.history(tmp_path)
    assert runs.loc[0, list(default)].to_dict() == default
    assert set(runs["restart_factor"]) <= {16, 32, 48} and runs["repeat"].max() > 2**31


def test_the_history_gives_values_back_and_its_file_keeps_none_apart_from_inactive(tmp_path):
    space = {
        "on": [True, False], "batch": [16, 32], "text": ["3", "a"], "shape": [(1, 2), (3, 4)],
        "depth": Parameter([None, 4], when={"on": True}), "f": [np.tanh, np.sin], "plain": ["a", "b"],
    }  # fmt: skip
    vrptune.study(tmp_path, space=space, target=lambda c, i, s: s % 7, runs=40, jobs=1)
    runs = vrptune.history(tmp_path)
    assert [str(runs[name].dtype) for name in ("on", "batch", "plain")] == [
        "boolean",
        "Int64",
        "category",
    ]
    for name in ("text", "shape", "f"):
        assert set(runs[name]) == set(space[name])
    assert set(runs["depth"][runs["on"]]) == {None, 4} and None not in set(
        runs["depth"][~runs["on"]]
    )
    saved = pd.read_csv(tmp_path / "history.csv", keep_default_na=False)
    assert set(saved["depth"]) == {"None", "4", ""}


OLD = """# ParamILS
learner:kind {p, q, "r"} [p]
restart-factor [1, 2] [1.5]
@0:depth [1, 64] [4]il  # a comment
Conditionals:
@0:depth | learner:kind in {q, r}
on {0, 1} [0]
{learner:kind=r, on=1}
"""
NEW = """learner:kind categorical {p, q, r} [p]
restart-factor real [1, 2] [1.5]
@0:depth integer [1, 64] [4] log
on categorical {0, 1} [0]
@0:depth | learner:kind == q || learner:kind == r
{learner:kind=r, on=1}
"""


@pytest.mark.parametrize("text", [OLD, NEW])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_pcs_file_in_either_dialect(tmp_path, text, encoding):
    pytest.importorskip("ConfigSpace")
    (tmp_path / "s.PCS").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    space, default = space_and_default(tmp_path / "s.PCS", None)
    assert default == {"learner:kind": "p", "on": "0", "restart-factor": 1.5, "@0:depth": 4}
    assert (space["@0:depth"].kind, space["@0:depth"].log) == ("i", True)
    given = [listed_in({"learner:kind": kind, "on": "1"}, space, "")[0] for kind in "pqr"]
    assert [own and "@0:depth" in own for own in Rules(space).complete(given)] == [
        False,
        True,
        None,
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (OLD + "x (1, 2) 1\n", "line 9"),
        (OLD + "restart-factor | on in {1} && learner:kind in {p}\n", "line 9"),
        (OLD + "x [1, 2] [1] log scale\n", "line 9"),
        (NEW + "x [1, 2] [1]\n", "line 7"),
        (NEW + "{restart-factor > 1.9}\n", "line 7"),
        (NEW + "on | gone == 1\n", "'gone' is not a parameter"),
        (NEW + "x real [1, 2] [3]\n", "s.pcs: .*3"),
        ("# nothing\n", "no parameter"),
    ],
)
def test_no_line_of_a_pcs_file_is_passed_over(tmp_path, text, message):
    pytest.importorskip("ConfigSpace")
    with pytest.raises(vrptune.InputError, match=message):
        space_of(write(tmp_path / "s.pcs", text))


def random_config_space(cs, rng):
    kinds = [
        lambda name: cs.Categorical(name, ["a", "b", None]),
        lambda name: cs.Categorical(name, [1, 2, 4], ordered=True),
        lambda name: cs.Categorical(name, [4.0, 2.0, 3.0], ordered=rng.random() < 0.5),
        lambda name: cs.Categorical(name, [False, True]),
        lambda name: cs.Integer(name, (1, 4)),
    ]
    made = [rng.choice(kinds)(f"p-{k}") for k in range(5)]

    def some(own, count=1):
        return rng.sample(
            list(getattr(own, "choices", None) or getattr(own, "sequence", range(1, 5))), count
        )

    def condition(child, parent):
        simple = [cs.EqualsCondition, cs.NotEqualsCondition]
        simple += [cs.LessThanCondition, cs.GreaterThanCondition] * (not hasattr(parent, "choices"))
        if rng.random() < 0.2:
            return cs.InCondition(child, parent, some(parent, 2))
        return rng.choice(simple)(child, parent, *some(parent))

    space = cs.ConfigurationSpace()
    space.add(made)
    for place in rng.sample(range(1, 5), 2):
        parts = [
            condition(made[place], own)
            for own in rng.sample(made[:place], min(place, rng.randint(1, 2)))
        ]
        space.add(
            rng.choice([cs.AndConjunction, cs.OrConjunction])(*parts) if parts[1:] else parts[0]
        )
    left, right = rng.sample(made, 2)
    relations = [
        cs.ForbiddenEqualsRelation,
        cs.ForbiddenLessThanRelation,
        cs.ForbiddenGreaterThanRelation,
    ]
    has_texts = any(None in getattr(own, "choices", ()) for own in (left, right))
    clauses = (cs.ForbiddenInClause(own, some(own)) for own in rng.sample(made, 2))
    for rule in (
        rng.choice(relations[: 1 if has_texts else 3])(left, right),
        cs.ForbiddenAndConjunction(*clauses),
    ):
        space.add(rule)
    return space


def test_config_space_judges_what_is_allowed_in_random_spaces():
    cs = pytest.importorskip("ConfigSpace")
    rng, verdicts = random.Random(0), []
    while len(verdicts) < 4000:
        try:
            theirs = random_config_space(cs, rng)
        except ValueError:  # it refuses its own default
            continue
        space = space_of(theirs)
        unruled = Rules(type(space)(space.parameters))
        drawn = unruled.complete([{}] * 40, lambda p, bounds: p.at(rng.random(), bounds))
        for own, allowed in zip(drawn, Rules(space).complete(drawn), strict=True):
            try:
                verdicts.append(bool(cs.Configuration(theirs, values=space.typed(own))))
            except cs.exceptions.ForbiddenValueError:
                verdicts.append(False)
            assert verdicts[-1] == (allowed is not None), (theirs, own)
    assert 0.1 < verdicts.count(False) / len(verdicts) < 0.9
