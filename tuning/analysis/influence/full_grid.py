"""The paper's design: every neighbour on every instance, with the same seeds."""

from collections.abc import Iterator
from typing import NamedTuple

from ...execution.experiments import Experiments, Request
from ...irace.race import Race
from .neighbours import Neighbour


class Planned(NamedTuple):
    """A run, and how the record files it. `member` is a neighbour, or stands for the elite."""

    request: Request
    member: Neighbour
    seed: int
    sample: str


def race_seeds(experiments: Experiments, race: Race | None) -> list[int]:
    """The first seed that the race gave each instance, or one in its place."""
    count = len(experiments.instances)
    return ((race.seeds if race else []) + experiments.seeds("race", count))[:count]


def grid_size(neighbours: int, instances: int, seeds: int) -> int:
    """The runs of `full_grid`."""
    return instances * ((1 + neighbours) * (1 + seeds) + seeds)


def full_grid(
    experiments: Experiments, raced: list[int], members: list[Neighbour], seeds: int
) -> Iterator[Planned]:
    """All members with the race's seeds and with fresh ones; the first, the elite, with yet others."""
    instances = experiments.instances
    samples = {
        "race": raced,
        "fresh": experiments.seeds("fresh", seeds * len(instances)),
        "repeat": experiments.seeds("repeat", seeds * len(instances)),
    }
    for sample, own in samples.items():
        filed_under = samples["fresh"] if sample == "repeat" else own
        for member in members[:1] if sample == "repeat" else members:
            for k, seed in enumerate(own):
                place = k % len(instances)
                request = Request(member.configuration, instances[place], seed)
                yield Planned(request, member, filed_under[k], sample)
