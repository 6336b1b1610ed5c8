"""The six classes of Solomon and of Gehring and Homberger, as measured on their files."""

from dataclasses import astuple, replace
from typing import NamedTuple

import numpy as np

from .random_numbers import RandomNumbers
from .recipe import USUAL_DEMANDS, WIDTH_SCATTER, Made, Recipe, window_profile
from .scaled import SPACED, Blueprint, Order, build
from .scatter import Scatter

_SIZES = (100, 200, 1000)
BySize = tuple[float, float, float]


class _Class(NamedTuple):
    """Times and distances are in the files' own units."""

    service: int
    narrowest: BySize  # mean window
    widest: BySize
    mean_distance: BySize
    horizon: BySize
    route_length: BySize
    routed: BySize
    scatter: tuple[Scatter, Scatter, Scatter]


_RANDOM = Scatter(gap=SPACED), Scatter(), Scatter()
_MIXED = Scatter(0.5, 10, 0.1, 0.3, 0.7), Scatter(0.5, 10, 0.09, 0.15), Scatter(0.5, 10, 0.053)
_TIGHT = Scatter(1, 10, 0.125, 0.26, 0.85), Scatter(1, 10, 0.095, 0.1), Scatter(1, 10, 0.062)
_LOOSE = Scatter(1, 10, 0.2, 0.38, 0.7), Scatter(1, 35, 0.25, 0, 0.6), Scatter(1, 35, 0.15)
_CLASSES = {
    "R1": _Class(
        service=10, narrowest=(10, 10, 10), widest=(117, 124, 121), mean_distance=(34.1, 72.8, 262),
        horizon=(230, 634, 1925), route_length=(13.7, 11.4, 11), routed=(0, 0, 0), scatter=_RANDOM,
    ),
    "R2": _Class(
        service=10, narrowest=(115, 118, 120), widest=(471, 476, 480), mean_distance=(34.1, 72.8, 262),
        horizon=(1000, 2535, 7697), route_length=(68.6, 56.9, 55.2), routed=(0, 0, 0), scatter=_RANDOM,
    ),
    "C1": _Class(
        service=90, narrowest=(60, 60, 60), widest=(360, 479, 476), mean_distance=(39.6, 75.1, 271),
        horizon=(1236, 1351, 1824), route_length=(11, 11.3, 11.1), routed=(1, 1, 1), scatter=_TIGHT,
    ),
    "C2": _Class(
        service=90, narrowest=(160, 160, 160), widest=(640, 880, 880), mean_distance=(40.5, 67.1, 230),
        horizon=(3390, 3598, 3914), route_length=(38.7, 37.1, 36.6), routed=(1, 1, 1), scatter=_LOOSE,
    ),
    "RC1": _Class(
        service=10, narrowest=(30, 30, 30), widest=(111, 150, 150), mean_distance=(44.9, 71.6, 269),
        horizon=(240, 634, 1821), route_length=(11.6, 11.2, 11.2), routed=(0, 0.94, 0.94), scatter=_MIXED,
    ),
    "RC2": _Class(
        service=10, narrowest=(120, 120, 120), widest=(471, 600, 600), mean_distance=(44.9, 71.6, 269),
        horizon=(960, 2535, 7284), route_length=(58, 56.2, 56.1), routed=(0, 0.94, 0.94), scatter=_MIXED,
    ),
}  # fmt: skip


def make(class_name: str, number: int, recipe: Recipe) -> Made:
    """Figures are interpolated between the measured sizes. Past them, the map and the horizon grow."""
    kind, rng = _CLASSES[class_name], RandomNumbers(f"{recipe.seed} {class_name} {number} scaled")

    def held(figures: BySize) -> float:
        return float(np.interp(recipe.customers, _SIZES, figures))

    def grown(figures: BySize) -> float:
        slope = (figures[-1] - figures[-2]) / (_SIZES[-1] - _SIZES[-2])
        return held(figures) + slope * max(0, recipe.customers - _SIZES[-1])

    share, width = window_profile(number, held(kind.narrowest), held(kind.widest))
    orders = [
        Order(0, kind.service, width * rng.between(*WIDTH_SCATTER))
        if rank < share * recipe.customers
        else Order(0, kind.service)
        for rank in range(recipe.customers)
    ]
    blueprint = Blueprint(
        name=f"{class_name}_{number + 1:03}",
        orders=rng.shuffled(orders),
        scatter=Scatter(*map(held, zip(*map(astuple, kind.scatter), strict=True))),
        mean_distance=grown(kind.mean_distance),
        horizon=grown(kind.horizon),
        route_length=held(kind.route_length),
        routed=held(kind.routed),
        notes={"Windows": f"{share:.0%} of the customers, {width:.0f} wide"},
    )
    return build(blueprint, replace(recipe, demands=recipe.demands or rng.pick(USUAL_DEMANDS)), rng)
