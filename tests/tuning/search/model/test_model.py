import random

import numpy as np
import pytest

from tests.tuning.in_process import history_of
from vrptune.tuning.irace.rules import Rules
from vrptune.tuning.scenario import Scenario
from vrptune.tuning.search.base import Problem
from vrptune.tuning.search.model.encoding import Encoding
from vrptune.tuning.search.model.predictions import predict, view_model
from vrptune.tuning.search.model.surrogate import GaussianProcess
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
SCENARIO = Scenario("own", SPACE, FunctionTarget(), list("123456"), stated_goal="mean")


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


def test_rules_by_cases_give_what_completing_each_configuration_does(session):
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


def test_importance_is_a_share_of_the_whole_space_and_not_of_where_the_runs_were():
    def only_rate(own):
        return 10 * np.log10(float(own["rate"]))

    ends = [own | {"rate": ("0.001", "10")[k % 2]} for k, own in enumerate(sampled(60, 1))]
    first, second, *_ = view_model(
        SCENARIO, log_of(sampled(20) + ends, only_rate), ends[0]
    ).importance
    assert first.parameter == "rate" and first.alone > 0.95 and second.total < 0.05


def test_there_is_no_view_of_one_configuration_or_of_rejected_ones():
    made = sampled(5)
    assert view_model(SCENARIO, log_of(made[:1]), made[0]) is None
    assert view_model(SCENARIO, log_of(made, lambda _: np.inf), made[0]) is None


def test_nothing_is_predicted_of_noise():
    made, rng = sampled(40), np.random.default_rng(1)
    runs = log_of(made, lambda _: rng.normal())
    view = view_model(SCENARIO, runs, made[0])
    assert (view.suggestion, view.gain.change, view.curves) == (made[0], 0, {})
    assert predict(SCENARIO, runs, made) is None


def test_predicted_ranges_hold_the_truth():
    made = sampled(100)
    mean, low, high = predict(SCENARIO, log_of(made[:50]), made[50:])
    truth = 25 + np.array(list(map(loss, made[50:])))
    assert np.mean((low < truth) & (truth < high)) >= 0.9 and np.median(high - low) < 1
    assert np.median(abs(mean - truth)) < 0.1


def surrogate_for(session, goal="mean"):
    return GaussianProcess(Problem(Rules(SPACE, session), SCENARIO.instances, goal=goal))


def test_a_reduced_space_holds_the_optimum_and_the_configuration_kept(session):
    space = surrogate_for(session).reduced(log_of(sampled(80)), {"mode": "NA"})
    assert space["mode"].domain == ("a", "NA")
    assert 0.001 < float(space["rate"].domain[0]) < 0.1 < float(space["rate"].domain[1]) < 10


def test_the_goal_decides_between_instances_and_the_other_goals_pick_is_named(session):
    def cost(configuration, instance):
        best = "a" if instance == 1 else "b"
        return (1000 if instance == 1 else 1) * (1 + (configuration["mode"] != best))

    rng = np.random.default_rng(0)
    rows = [(c, i, 1, cost(c, i) * rng.normal(1, 0.02)) for c in sampled(30) for i in range(1, 7)]
    for goal, own, other in (("mean", "a", "b"), ("balanced", "b", "a")):
        surrogate, runs = surrogate_for(session, goal), history_of(rows)
        (answer,) = surrogate.favourites(runs, 1)
        assert (answer["mode"], surrogate.other_pick(runs, answer)["mode"]) == (own, other)
