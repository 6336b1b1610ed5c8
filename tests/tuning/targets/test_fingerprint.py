import importlib
import os
import random
import re
import subprocess
import sys

import numpy as np
import pytest

from tests.support import write
from vrptune.tuning.targets.fingerprint import Fingerprint

# In each, `cost` depends on the number @.
REACHED = {
    "global": "BEST = @\ndef cost(): return BEST",
    "helper": "def helper(): return @\ndef cost(): return [helper() for _ in 'a']",
    "object": "class A:\n def __init__(s, b): s.b = b\n def f(s): return s.b\ncost = A(@).f",
    "other method": "class A:\n def g(s): return @\n def __call__(s): return s.g()\ncost = A()",
    "base class": "class A:\n b = @\nclass B(A):\n def f(s): return s.b\ncost = B().f",
    "property": "class A:\n b = property(lambda s: @)\na = A()\ndef cost(): return a.b",
    "static": "class A:\n @staticmethod\n def f(): return @\ndef cost(): return A.f()",
    "slots": "class A:\n __slots__ = 'b',\na = A(); a.b = @\ndef cost(): return a.b",
    "array": "import numpy\na = numpy.zeros(5000); a[2500] = @\ndef cost(): return a.sum()",
    "frame": "import pandas\nf = pandas.DataFrame({'a': [0] * 99 + [@] + [0] * 99})\ncost = lambda: f",
    "partial": "import functools\ncost = functools.partial(max, {'a': {@}})",
    "keyword": "def cost(*, best=@): return best",
    "attribute": "def cost(): return cost.best\ncost.best = @",
    "cached": "import functools\n@functools.cache\ndef f(): return @\ndef cost(): return f()",
    "decorated": "import contextlib\n@contextlib.contextmanager\ndef f(): yield @\ncost = lambda: f",
    "cycle": "a = [@]; a.append(a)\ndef cost(): return a, cost",
}


def fingerprint(source):
    names = {"__name__": "script"}
    exec(source, names)
    return Fingerprint(names["cost"])


def with_number(source, number):
    return re.sub(r"@(?![a-z])", str(number), source)


@pytest.mark.parametrize("kind", REACHED)
def test_a_change_to_all_that_is_reached_is_noticed(kind):
    first, again, other = (fingerprint(with_number(REACHED[kind], n)) for n in (1, 1, 2))
    assert first.digest == again.digest != other.digest
    assert not first.opaque


def test_comments_unreached_code_and_a_filled_cache_change_nothing():
    plain = with_number(REACHED["cached"], 1)
    assert fingerprint(plain).digest == fingerprint(f"# new\nOTHER = 2\n{plain}\ncost()").digest


@pytest.mark.parametrize(
    "use", ["import pkg.near\ncost = lambda: pkg.near.f()", "def cost():\n from pkg import near"]
)
def test_an_edit_two_imports_away_is_noticed(tmp_path, monkeypatch, use):
    monkeypatch.syspath_prepend(tmp_path)
    write(tmp_path / "pkg/__init__.py", "from . import near")
    write(tmp_path / "pkg/near.py", "def f():\n from .far import BEST")
    found = []
    for best in (1, 2):
        write(tmp_path / "pkg/far.py", f"BEST = {best}")
        importlib.invalidate_caches()
        found.append(fingerprint(use))
        for name in ("pkg", "pkg.near"):
            sys.modules.pop(name, None)
    assert found[0].digest != found[1].digest
    assert {"pkg", "pkg.near", "pkg.far"} <= found[0].modules


def test_it_is_the_same_in_every_process():
    code = "from vrptune.tuning.targets.fingerprint import Fingerprint\nS = {'a', 'b', 'c', 'd'}\n"
    code += "print(Fingerprint(lambda x: x in S or x in {'e', 'f', 'g'} or object()).digest)"
    printed = {
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": n}
        )
        for n in "12"
    }
    assert len(printed) == 1


def test_what_cannot_be_known_is_listed():
    found = fingerprint("g = (n for n in 'a')\ndef cost(): return next(g), open('data.csv')")
    assert found.opaque == {"generator"} and "data.csv" in found.texts


def test_a_wider_try_is_noticed():
    body = "def cost(i):\n try:\n  a = 1 / i\n{}  b = 1 / i\n{} return a + b"
    caught = " except ZeroDivisionError:\n  a = b = 5\n"
    wide, narrow = body.format("", caught), body.format(caught + " else:\n", "")
    assert fingerprint(wide).digest != fingerprint(narrow).digest


@pytest.mark.parametrize(
    "held",
    [
        "from scipy.stats import norm as f",
        "from random import gauss as f",
        "from os import environ as f",
        "import os; f = lambda: os.getenv('A_JOB')",
        "import numpy; f = numpy.random.default_rng()",
    ],
)
def test_what_differs_in_each_process_is_no_change_of_a_target(held, monkeypatch):
    found = set()
    for seed in (1, 2):
        random.seed(seed), np.random.seed(seed), monkeypatch.setenv("A_JOB", str(seed))
        exec(f"{held}\ncost = lambda: f", names := {"__name__": "script"})
        found.add(Fingerprint(names["cost"], counts_generators=False).digest)
    assert len(found) == 1
