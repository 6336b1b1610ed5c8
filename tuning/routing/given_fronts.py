"""Another algorithm's fronts, read from a folder."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np

from ...common.errors import InputError
from ...common.files import visible_files
from ...common.points import holds_json, read_points
from ...common.source import Source
from ...solver.evaluation import Judge
from ...solver.formats.front_file import read_front
from ...solver.front import Solution
from ...solver.instance import Instance
from ..history.fronts import merge_fronts


@dataclass(frozen=True)
class FrontsFolder:
    """It has `NAME.EXT` or a folder `NAME` for each instance, in any letter case."""

    path: Path

    def runs(self, name: str, instance: Instance) -> list[np.ndarray]:
        own = [
            path
            for path in sorted(self.path.iterdir())
            if name.lower() in (path.name.lower(), path.stem.lower())
        ]
        if not own:
            raise InputError(
                f"{self.path} is no tuning's folder, and has no front for {name}; add {name}.txt, "
                f"or a folder {name} with a file for each run"
            )
        files = (file for path in own for file in visible_files(path))
        return [merge_fronts([front]) for file in files for front in _fronts(file, instance)]


def _fronts(file: Path, instance: Instance) -> list[np.ndarray]:
    points = read_points(file)
    if points.shape[1] != 2:
        raise InputError(
            f"{file} has {points.shape[1]} columns; a point is a distance and a waiting"
        )
    if (points < 0).any():
        raise InputError(f"{file}: a point is a distance and a waiting, and neither is negative")
    if holds_json(file):
        has_routes = any('"routes"' in line for line in Source(file).raw_lines())
        return [priced(read_front(file).solutions, instance, str(file)) if has_routes else points]
    # As in moocore's files, a blank line ends a run. Counted from the end, past any heading.
    blocks = groupby(
        reversed(Source(file).text().splitlines()), lambda line: any(map(str.isdigit, line))
    )
    starts = len(points) - np.cumsum([len(list(lines)) for filled, lines in blocks if filled])
    runs = np.split(points, starts[starts > 0][::-1])
    if len(runs) > 1 and len(merge_fronts(runs)) == len(points):
        raise InputError(
            f"{file}: blank lines part {len(runs)} runs, but the points make one front; delete those "
            "lines, or give each run a file"
        )
    return runs


def priced(solutions: Iterable[Solution], instance: Instance, source: str) -> np.ndarray:
    """By their routes, so that another rounding or another rule for waiting gains nothing."""
    judge, points = Judge(instance), []
    for number, solution in enumerate(solutions, 1):
        distance, waiting, faults = judge.verdict(solution.routes)
        if faults:
            raise InputError(
                f"{source}: solution {number} does not fit {instance.name}: {faults[0]}"
            )
        points.append((distance, waiting))
    return np.reshape(points, (-1, 2))
