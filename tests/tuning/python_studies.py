"""A small problem given as Python's values, and a log of its target's calls."""

import ast
import random
from collections import defaultdict
from contextlib import contextmanager
from functools import partial
from itertools import takewhile

import vrptune

SPACE = {"x": (0.0, 1.0), "n": (1, 20), "cache": [True, False, None]}
DEFAULT = {"x": 0.9, "n": 15, "cache": None}


def loss(configuration):
    return 5 + 10 * (configuration["x"] - 0.3) ** 2 + (configuration["cache"] is not True)


def noisy(configuration, instance, seed):
    noise = random.Random(f"{sorted(configuration.items())} {instance} {seed}").gauss(0, 0.01)
    return (instance or 1) * loss(configuration) * (1 + noise)


def _logged(function, file, *run):
    with file.open("a") as calls:
        print(repr(run), file=calls)
    return function(*run)


@contextmanager
def without_the_check(file, earlier):
    """Unlists the three `earlier` runs that a command may first repeat, and adds the new to those."""
    before = file.read_text().splitlines(keepends=True)
    try:
        yield
    finally:
        new = file.read_text().splitlines(keepends=True)[len(before) :]
        repeated = len(list(takewhile(earlier.__contains__, new[:3])))
        file.write_text("".join(before + new[repeated:]))
        earlier.update(new)


class Problem:
    def __init__(self, folder, function=noisy):
        self.out, self._file = folder / "out", folder / "calls"
        self._file.touch()
        self.target, self._made = partial(_logged, function, self._file), defaultdict(set)

    def study(self, **arguments):
        usual = {"space": SPACE, "instances": [1, 2, 5], "default": DEFAULT, "runs": 150}
        with without_the_check(self._file, self._made[self.out]):
            return vrptune.study(self.out, **usual | {"target": self.target, "jobs": 1} | arguments)

    def calls(self):
        """Those since the last look."""
        lines = self._file.read_text().splitlines()
        self._file.write_text("")
        return list(map(ast.literal_eval, lines))
