"""Data and helpers that the benchmarks share."""

import os
import random
import sys
import tempfile
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import vrptune
from vrptune.scenarios.catalogue import BUILT_IN
from vrptune.solver import variants
from vrptune.solver.budget import Budget
from vrptune.solver.search import Search
from vrptune.tuning.history.fronts import ROUTING_SPAN, Bounds, reference_front
from vrptune.tuning.irace.parameter_file import read_space
from vrptune.tuning.space import Configuration

VRPTUNE = str(Path(sys.executable).with_name("vrptune"))
# Laid out as instances/SET and published/{fronts,best-fronts,shortest.csv}.
DATA = Path(os.environ.get("VRPTUNE_DATA", Path(__file__).parents[2] / "shared" / "data"))
JOBS = int(os.environ.get("JOBS", 0)) or os.cpu_count()
# The layout of generated instances, where a benchmark names none (docs/generator.md).
LAYOUT = "fixed"
_DOWNLOADED = Path("benchmark-sets")
_SCRATCH = tempfile.TemporaryDirectory(prefix="vrptune-bench-")
SCRATCH = Path(_SCRATCH.name)


class NoDataError(Exception):
    pass


def _first_present(*folders: Path) -> Path:
    for folder in folders:
        if folder.exists():
            return folder
    raise NoDataError(f"{folders[0].name} is missing: run `vrptune download`, or set VRPTUNE_DATA")


def public_set(name: str) -> list[Path]:
    return sorted(_first_present(DATA / "instances" / name, _DOWNLOADED / name).iterdir())


def published_front(instance: str, kind: str = "fronts") -> np.ndarray:
    return reference_front(_first_present(DATA / "published" / kind, _DOWNLOADED / kind), instance)


def published_uhv(instance: str, points: np.ndarray) -> float:
    return Bounds.of(published_front(instance), ROUTING_SPAN).uhv(points)


@cache
def generated(category: str, count: int, customers: int = 100, layout: str = LAYOUT) -> list[Path]:
    folder = SCRATCH / f"{category}-{customers}-{layout}"
    return vrptune.generate(
        folder, category=category, count=count, customers=customers, layout=layout
    )


def random_configurations(variant: str, count: int) -> list[Configuration]:
    space, draw = read_space(BUILT_IN[f"{variant}-R"].space_file), random.Random(0).random
    return [{p.name: p.at(draw()) for p in space.parameters} for _ in range(count)]


def new_search(
    file: Path, variant: str, budget: Budget, given: Configuration | None = None, seed: int = 0
) -> Search:
    instance = vrptune.read_instance(file)
    parameters = variants.for_run(variant, instance.category, given or {}, instance.customers)
    return Search(instance, variant, parameters, budget, seed)


def in_parallel(function: Callable[..., Any], jobs: Iterable[tuple[Any, ...]]) -> list[Any]:
    """One run at a time on each core."""
    with ProcessPoolExecutor(JOBS) as pool:
        return list(pool.map(function, *zip(*jobs, strict=True)))


def show(table: pd.DataFrame, decimals: int = 4) -> None:
    print(table.round(decimals).to_string(), flush=True)
