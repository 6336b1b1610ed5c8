#!/usr/bin/env python3
"""SciPy's differential evolution as a target: `cost` for Python, and a target runner for irace."""

import sys
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution, rosen

EVALUATIONS = 600
FUNCTIONS = {
    "sphere": lambda x: (x**2).sum(axis=0),
    "rosenbrock": rosen,
    "rastrigin": lambda x: (x**2 + 10 - 10 * np.cos(2 * np.pi * x)).sum(axis=0),
}


def cost(configuration: dict[str, Any], instance: str, seed: int) -> float:
    name, size = instance.split("-")
    popsize, mutation = int(configuration["popsize"]), float(configuration["mutation"])
    width = float(configuration.get("dither_width", 0))
    result = differential_evolution(
        FUNCTIONS[name],
        [(-5, 5)] * int(size),
        strategy=configuration["strategy"],
        popsize=popsize,
        mutation=(mutation, mutation + width) if width else mutation,
        recombination=float(configuration["recombination"]),
        maxiter=EVALUATIONS // (popsize * int(size)) - 1,
        polish=False,
        vectorized=True,
        updating="deferred",
        rng=seed,
    )
    return float(result.fun)


if __name__ == "__main__":
    _configuration_id, _instance_id, seed, instance, *switches = sys.argv[1:]
    names = (switch.removeprefix("--").replace("-", "_") for switch in switches[::2])
    print(cost(dict(zip(names, switches[1::2], strict=True)), instance, int(seed)))
