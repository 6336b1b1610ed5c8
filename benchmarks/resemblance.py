"""Generated instances beside the benchmarks: the table and the figure of docs/generator.md."""

from itertools import product
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import vrptune
from vrptune.benchmarks.common import SCRATCH, generated, public_set, show
from vrptune.instance_generator.features import measure
from vrptune.scenarios.catalogue import WORK
from vrptune.tuning.history.fronts import ROUTING_SPAN, Bounds

_SETS = {100: "solomon", 200: "homberger200", 1000: "homberger1000"}
_CLASSES = ("R1", "R2", "C1", "C2", "RC1", "RC2")
_COUNT = 10  # one of each profile of windows
_DRAWN = ("R1", "C1", "C2")
_FIGURE = Path("studies/generator.png")


def _features(files: list[Path]) -> dict[str, float]:
    """Means over the files, but for the windows' range. Lengths are in % of the mean distance."""
    found = [measure(vrptune.read_instance(file)) for file in files]
    table = pd.DataFrame(
        {
            "distance": f.mean_distance,
            "depot": 100 * f.from_depot / f.mean_distance,
            **{f"neighbour {k}": 100 * f.neighbours[k] / f.mean_distance for k in (1, 5, 20)},
            "service": 100 * f.service / f.mean_distance,
            "horizon": f.horizon,
            "route": f.route_length,
            "gap": f.window_gap,
        }
        for f in found
    )
    widths = [f.window for f in found]
    return dict(table.mean()) | {"narrowest": min(widths), "widest": max(widths)}


def _sets(name: str, customers: int) -> dict[str, list[Path]]:
    real = [file for file in public_set(_SETS[customers]) if file.name.startswith(name)]
    scaled = real and vrptune.generate(
        SCRATCH / str(customers), category=name[:-1], solomon_class=int(name[-1]),
        customers=customers, count=_COUNT, layout="scaled",
    )  # fmt: skip
    return {"real": real, "scaled": scaled}


def _draw(sets: dict[tuple[str, int], dict[str, list[Path]]]) -> None:
    figure = Figure(figsize=(12, 6.4), layout="constrained")
    for row, customers in zip(figure.subplots(len(_SETS), 2 * len(_DRAWN)), _SETS, strict=True):
        for axes, (name, kind) in zip(row, product(_DRAWN, ("real", "scaled")), strict=True):
            points = vrptune.read_instance(sets[name, customers][kind][0]).coordinates
            assert points is not None
            colour = "0.25" if kind == "real" else "C0"
            axes.scatter(*points[1:].T, s=60 / customers**0.5, color=colour, linewidths=0)
            axes.plot(*points[0], "s", color="C3", markersize=4)
            axes.set(xticks=[], yticks=[], aspect="equal", adjustable="datalim")
            axes.set_title(f"{name}, {customers:,}: {kind}", fontsize=10)
    _FIGURE.parent.mkdir(exist_ok=True)
    figure.savefig(_FIGURE, dpi=80)


def _share_at_the_best(files: list[Path]) -> float:
    """Of short runs of `fbd2`, those as good as a longer run of `anneal`."""
    reached = []
    for instance in map(vrptune.read_instance, files):
        bounds = Bounds.of(best := vrptune.solve(instance, work=0.5).points, ROUTING_SPAN)
        for seed in range(3):
            front = vrptune.solve(instance, variant="fbd2", work=WORK, seed=seed)
            reached.append(bounds.uhv(front.points) >= bounds.uhv(best) - 1e-6)
    return sum(reached) / len(reached)


def main() -> None:
    sets = {key: _sets(*key) for key in product(_CLASSES, _SETS)}
    rows = {
        (*key, kind): _features(files)
        for key, kinds in sets.items()
        for kind, files in kinds.items()
        if files
    }
    show(pd.DataFrame(rows).T, 2)
    _draw(sets)
    print(_FIGURE)
    fixed = generated("C", 2 * _COUNT, layout="fixed")[::2]
    for kind, files in (sets["C1", 100] | {"fixed": fixed}).items():
        print(f"C1, {kind}: {_share_at_the_best(files):.0%} of the runs reach the best front")
