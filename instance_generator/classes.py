"""Solomon's six classes, as measured on his files. Lengths are in mean distances between customers."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SolomonClass:
    positions: str
    horizon: float
    service: float
    route_length: float  # capacity over mean demand
    narrowest: float  # mean window over the horizon
    widest: float
    decay: float = 40  # of a cluster, on Uchoa's grid


CLASSES = {
    "R1": SolomonClass("spaced", 6.8, 0.29, 14, 0.043, 0.51),
    "R2": SolomonClass("spaced", 29, 0.29, 69, 0.11, 0.47),
    "C1": SolomonClass("clustered", 31, 2.3, 11, 0.05, 0.29),
    "C2": SolomonClass("clustered", 84, 2.2, 39, 0.05, 0.19, decay=60),
    "RC1": SolomonClass("mixed", 5.3, 0.22, 12, 0.12, 0.46),
    "RC2": SolomonClass("mixed", 21, 0.22, 58, 0.12, 0.49),
}

# The share of customers with a window, and where its width lies from the class's narrowest (0) to
# its widest (1), on a log scale. As with Solomon, either few have windows or all have wide ones.
# The order makes a small set span the range too.
WINDOW_PROFILES = (
    (1, 0), (0.5, 0), (1, 0.7), (0.25, 0), (0.75, 0), (1, 1), (1, 0.4), (0.5, 0.4), (1, 0.85),
    (0.25, 0.4),
)  # fmt: skip
