import math
from functools import partial, wraps

import pytest

import vrptune
from vrptune.tuning.targets.calling import Calling


def decorated(function):
    return wraps(function)(lambda *given, **named: function(*given, **named))


def got(function, instance="I", bound="5"):
    positional, keywords = Calling.of(function).arguments(instance, 7, bound)
    return function("C", *positional, **keywords)


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda c: c, "C"),
        (lambda c, data: data, "I"),
        (lambda c, seed=0: seed, 7),
        (lambda c, i, s: (i, s), ("I", 7)),
        (lambda c, seed, instance: (instance, seed), ("I", 7)),
        (lambda c, data, bound: (data, bound), ("I", 5)),
        (lambda c, i, s, more=1, bound=0: (i, s, more, bound), ("I", 7, 1, 5)),
        (lambda c, *, seed, bound: (seed, bound), (7, 5)),
        (lambda *given: given, ("C", "I", 7)),
        (partial(lambda c, seed: seed, seed=3), 3),
        (decorated(lambda c, seed: seed), 7),
    ],
)
def test_a_function_gets_what_it_takes(function, expected):
    assert got(function) == expected


def test_what_we_lack_leaves_the_functions_own_default():
    assert got(lambda c, verbose=False, bound=9: (verbose, bound), None, "") == (False, 9)
    assert got(lambda c, instance, bound: (instance, bound), None, "") == (None, math.inf)


@pytest.mark.parametrize("function", [lambda: 0, lambda c, i, s, more: 0, lambda c, *, data: 0])
def test_any_other_is_refused(function):
    with pytest.raises(vrptune.InputError, match="yours takes"):
        Calling.of(function)
