import random
from dataclasses import replace

import numpy as np
import pytest

from tests.tuning.in_process import experiments_in, history_of
from vrptune.tuning.irace.rules import Rules
from vrptune.tuning.scenario import Scenario
from vrptune.tuning.search.model.analysis import view_model
from vrptune.tuning.search.model.encoding import Encoding
from vrptune.tuning.search.model.guide import Guide
from vrptune.tuning.search.model.validity import ByRules
from vrptune.tuning.space import Parameter, Space
from vrptune.tuning.targets.function import FunctionTarget

SPACE = Space(
    (
        Parameter("mode", "", "c", ("a", "b", "NA")),
        Parameter("rate", "", "r", ("0.001", "10"), log=True),
        Parameter("top", "", "i", ("2", "30")),
        Parameter("part", "", "i", ("1", "top"), condition='mode == "b"'),
        Parameter("cost", "", "o", ("low", "middle", "high")),
        Parameter("fixed", "", "c", ("only",)),
    ),
    ('mode == "a" & cost == "high"',),
)
SCENARIO = Scenario("own", SPACE, FunctionTarget(), list("123456"))


def sampled(count, seed=0):
    draw, made = random.Random(seed).random, []
    while len(made) < count:
        own = {p.name: p.at(draw()) for p in SPACE.parameters if not p.dependent}
        if own["mode"] == "b":
            own["part"] = SPACE["part"].at(draw(), (1, int(own["top"])))
        if (own["mode"], own["cost"]) != ("a", "high"):
            made.append(SPACE.ordered(own))
    return made


def loss(configuration):
    own = (np.log10(float(configuration["rate"])) + 1) ** 2 / 4 + (configuration["mode"] != "a")
    return own + 0.2 * ["high", "middle", "low"].index(configuration["cost"])


def log_of(configurations, function=loss):
    rows, rng = [], np.random.default_rng(0)
    for configuration in configurations:
        for instance in rng.permutation(6)[:4].tolist():
            cost = 10 * instance + function(configuration) + rng.normal(0, 0.05)
            rows.append((configuration, instance + 1, 1, cost))
    return history_of(rows)


def test_a_configuration_survives_its_encoding():
    made = sampled(200)
    encoding = Encoding(SPACE, made)
    points = encoding.encode(made)
    assert [encoding.decode(point) | {"fixed": "only"} for point in points] == made
    assert encoding.shares(SPACE["rate"], ["0.1"]) == pytest.approx(0.5)


def test_asking_r_about_a_few_parameters_gives_what_asking_about_all_does(session):
    encoding, rules = Encoding(SPACE, sampled(50)), Rules(SPACE, session)
    points = encoding.axes.sample(150, np.random.default_rng(1))
    slow = rules.complete([encoding.decode(point) for point in points])
    assert None in slow
    expected = encoding.encode([configuration or {} for configuration in slow])
    np.testing.assert_allclose(ByRules(encoding, rules)(points), expected, atol=0.02)


def test_the_suggestion_is_allowed_and_its_gain_is_in_costs():
    made = sampled(60)
    centre = next(own for own in made if own["mode"] == "b" and loss(own) < 1.5)
    view = view_model(SCENARIO, log_of(made), centre)
    assert view.check.predicts
    assert (view.suggestion["mode"], view.suggestion["cost"]) == ("a", "middle")
    assert view.suggestion.keys() == {"mode", "rate", "top", "cost", "fixed"}
    assert loss(view.suggestion) < 0.23
    assert view.gain.change == pytest.approx(loss(view.suggestion) - loss(centre), rel=0.1)
    assert view.gain.low < view.gain.change < view.gain.high < 0
    assert [entry.parameter for entry in view.importance[:2]] == ["mode", "rate"]
    assert view.curves["mode"]["a"].change == pytest.approx(-1, abs=0.2)
    assert view.curves["mode"]["b"].change == 0


def test_there_is_no_view_of_one_configuration_or_of_rejected_ones():
    made = sampled(5)
    assert view_model(SCENARIO, log_of(made[:1]), made[0]) is None
    assert view_model(SCENARIO, log_of(made, lambda _: np.inf), made[0]) is None


def test_a_reduced_space_is_widened_to_the_optimum_and_no_further(tmp_path, with_r):
    narrow = {
        "mode": replace(SPACE["mode"], domain=("b",)),
        "rate": replace(SPACE["rate"], domain=("1", "2")),
    }
    reduced = replace(SPACE, parameters=tuple(narrow.get(p.name, p) for p in SPACE.parameters))
    with experiments_in(tmp_path, max, space=SPACE, instances=SCENARIO.instances) as (own, _):
        own.ledger.recall(log_of(sampled(80)))
        wider = Guide(own, 1000).widened(reduced)
    assert wider["mode"].domain == ("a", "b")
    assert 0.001 < float(wider["rate"].domain[0]) < 0.1 and wider["rate"].domain[1] == "2"
