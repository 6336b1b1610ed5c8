"""A small problem given as Python's values, and a log of its target's calls."""

import ast
import random
from functools import partial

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


class Problem:
    def __init__(self, folder, function=noisy):
        self.out, self._file = folder / "out", folder / "calls"
        self._file.touch()
        self.target = partial(_logged, function, self._file)

    def study(self, **arguments):
        usual = {"space": SPACE, "instances": [1, 2, 5], "default": DEFAULT, "runs": 150}
        return vrptune.study(self.out, **usual | {"target": self.target, "jobs": 1} | arguments)

    def calls(self):
        """Those since the last look."""
        lines = self._file.read_text().splitlines()
        self._file.write_text("")
        return list(map(ast.literal_eval, lines))
