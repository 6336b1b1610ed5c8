"""Runs of typical configurations, which say how much tuning gained."""

import random
from collections.abc import Sequence

import numpy as np

from ...execution.experiments import Experiments, Request
from ...history.table import History
from ...irace.race import Race

# Without a race to take them from, this many configurations run once each.
SAMPLES = 15
_FEWEST_FROM_RACE, _FROM_START = 5, 40
_DRAWS = 50


def from_race(race: Race | None, seen: History) -> History | None:
    """The race's first iteration, which irace samples at random; None if it is small or capped.

    Its runs must be among those `seen`, or else they are of another target or another machine.
    """
    if not (race and race.runs[0].key in {row.key for row in seen}):
        return None
    first = race.runs.where(iteration <= 1 for iteration in race.iteration)
    return None if len(first.configurations) < _FEWEST_FROM_RACE or first.capped.any() else first


def from_start(known: History) -> History | None:
    """The first run of each of a job's first configurations, since every search starts at random."""
    firsts = np.unique(known.configuration_numbers, return_index=True)[1][:_FROM_START]
    first = History(tuple(known[place] for place in firsts))
    return None if len(first) < SAMPLES or first.capped.any() else first


def sample_anew(experiments: Experiments, order: Sequence[int]) -> History:
    """Run random configurations, on the instances in this `order`."""
    draw = random.Random(f"typical {experiments.scenario.seed}").random
    drawn = experiments.rules.complete([{}] * _DRAWS, lambda p, bounds: p.at(draw(), bounds))
    allowed = [made for made in drawn if made is not None][:SAMPLES]
    instances = [experiments.instances[order[k % len(order)]] for k in range(len(allowed))]
    seeds = experiments.seeds("typical", len(allowed))
    return experiments.run("random samples", list(map(Request, allowed, instances, seeds)))
