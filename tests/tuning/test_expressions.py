"""Conditions as Python evaluates them, against R itself."""

import random

import numpy as np
import pytest

from vrptune.tuning.expressions import evaluate
from vrptune.tuning.space import Parameter, Space

SPACE = Space(
    (
        Parameter("x", "", "r", ("0", "4")),
        Parameter("n.b", "", "i", ("0", "4")),
        Parameter("c", "", "c", ("a", "b & c", "1")),
        Parameter("o", "", "o", ("1", "10", "9")),
    )
)
VALUES = {"x": ["0", "0.5", "2"], "n.b": ["0", "2", "3"], "c": SPACE["c"].domain, "o": ["1", "10"]}
PLAIN = [
    "x > 1", "x<=n.b", "x + n.b * 2 == 4", "-x - -1 >= .5", "n.b %in% c(0, 2)", "x != 2e0", "n.b",
    'c == "a"', "c != 'b & c'", 'c %in% c("a", "1")', "is.na(x)", 'o == "10"', "c == o",
]  # fmt: skip
FOR_R = [
    "c == 1", "o < 9", 'o < "9"', "o %in% c(1, 10)", "x^2 > 1", "x / n.b > 1", "log(x) > 0",
    "x<-1", "n.b %in% 1:3", "x + n.b %in% c(2)", "x > pi", "0 < x < 1", "x == !n.b", "x ** 2 > 1",
]  # fmt: skip


def expression(rng, depth):
    if not depth:
        return rng.choice(PLAIN)
    form = rng.choice(["{} & {}", "{} | {}", "!{}", "!({})", "({}) & ({})", "({}) + ({}) > 1"])
    return form.format(expression(rng, depth - 1), expression(rng, rng.randrange(depth)))


def test_it_gives_what_r_gives(session):
    rng = random.Random(1)
    configurations = [
        {name: rng.choice(own) for name, own in VALUES.items() if rng.random() < 0.8}
        for _ in range(30)
    ]
    given = {"configurations": configurations, "names": SPACE.names, "numeric": ["x", "n.b"]}
    for code in [*PLAIN, *(expression(rng, 3) for _ in range(100))]:
        expected = session.call("evaluate", code, expression=code, **given)
        np.testing.assert_array_equal(evaluate(code, SPACE, configurations), expected, code)


@pytest.mark.parametrize("code", FOR_R)
def test_it_leaves_to_r_what_it_could_get_wrong(code):
    assert evaluate(code, SPACE, [{"x": "2", "n.b": "2", "c": "1", "o": "10"}]) is None
