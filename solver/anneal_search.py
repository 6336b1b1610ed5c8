"""The variant `anneal`: decides where on the front each annealing episode goes."""

import math
import random
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .budget import Clock
from .instance import Instance
from .kernels import annealing, ruin_recreate
from .kernels.archive import Archive, members, new_archive
from .kernels.chance import new_generator
from .kernels.compiler import Record, call, record
from .kernels.meter import EPISODE, PRICES
from .kernels.plan import Plan, new_plan
from .kernels.proximity import rank_others
from .kernels.recombination import cross_with_archive, new_mixer

_ADJACENT = 100
_ANY_WAITING = 2**50
import os, json
X = dict(first=.2, sweep=.08, nsweep=4, cold=.05, warm=.5, ep=.02, plen=1e6, phot=.05, pdist=.25, mates=20, pmates=4, blink=.01, pnew=.0, sur=3, gran=1, pany=.5, lo=.3, pzero=.15, pblink=.1, pfresh=.3, ptails=.3, pcut=.2, pwhole=0, tl=0, pfocus=0, fmin=15, fmax=60, flen=4e5, pf=0)
X.update(json.loads(os.environ.get("X", "{}")))


class AnnealSearch:
    def __init__(self, instance: Instance, parameters: Mapping[str, Any], seed: int) -> None:
        self._parameters = parameters
        self._random = random.Random(seed).random
        self._mixer = new_mixer(instance.customers)
        plan, self.archive = new_plan(instance), new_archive(instance.customers)
        self.state = new_annealer(instance, parameters, plan, self.archive, new_generator(seed))
        self.meter = plan.meter

    def run(self, clock: Clock) -> Iterator[None]:
        """Yields after each slice."""
        self._clock, state, total = clock, self.state, clock.total
        rebuilder = state.rebuilder
        keys = np.zeros((2, len(rebuilder.out)))
        call(rank_others, state.plan, rebuilder.adjacent, rebuilder.partners, keys)
        rebuilder.state["granular"] = X["gran"] and rebuilder.partners.shape[1] < len(rebuilder.out) - 2
        found = self.archive.state["size"] or call(annealing.construct, state, True)
        while not found and clock.next_slice(self.meter, total):
            found = call(annealing.construct, state, False)
            yield
        if not found:
            return
        self._arc = max(1, members(self.archive)["distance"][0] / len(rebuilder.out))
        hot = self._parameters["temperature"]
        yield from self._episode(0, 1e-5, X["first"] * total, hot, X["cold"])
        self._arc = max(1, members(self.archive)["distance"][0] / len(rebuilder.out))
        n = X["nsweep"]
        for k in range(n):
            if members(self.archive)["waiting"][0] == 0:
                break
            rate = 0.03 * (10 / 0.03) ** (k / (n - 1))
            yield from self._episode(self._best_for(rate), rate, X["sweep"] * total / n, X["warm"] * hot, X["cold"])
        polished = explored = 0
        share = self._parameters["polish"]
        while self.meter["spent"] < total:
            now = int(self.meter["spent"])
            size = int(self.archive.state["size"])
            if polished < share * min(1, size / 20) * (polished + explored) * 1.0 or total - now < .3 * share * total * min(1, size/20):
                for _ in range(4):
                    yield from self._polish()
                polished += int(self.meter["spent"]) - now
            else:
                yield from self._explore(total, hot)
                explored += int(self.meter["spent"]) - now

    def finish(self) -> None:
        """Every candidate has been offered to the archive already."""

    def _best_for(self, rate):
        front = members(self.archive)
        return int(np.argmin(front["distance"] + rate * front["waiting"]))

    def _slope(self, index, reach):
        front = members(self.archive)
        a, b = front[max(0, index - reach)], front[min(len(front) - 1, index + reach)]
        if a["waiting"] == b["waiting"]:
            return 10 ** (3 * self._random() - 2)
        return max(1e-4, min(100, (b["distance"] - a["distance"]) / (a["waiting"] - b["waiting"])))

    def _pick(self):
        front = members(self.archive)
        r = self._random()
        if r < 1/3 or len(front) < 3:
            return int(self._random() * len(front))
        axis = front["distance"] if r < 2/3 else -front["waiting"]
        x = axis[0] + self._random() * (axis[-1] - axis[0])
        return int(np.searchsorted(axis, x)) - (r < 2/3 and x > axis[0])

    def _explore(self, total, hot):
        front, r = members(self.archive), self._random
        u = r()
        allowed, sur = _ANY_WAITING, 0
        if u < X["pdist"]:
            index, rate = 0, 10 ** (-3 + 1.5 * r())
        elif u < X["pdist"] + X["pzero"]:
            index = len(front) - 1
            rate = self._slope(index, 2) * 10 ** r()
        else:
            index = self._pick()
            rate = self._slope(index, 1 + len(front) // 8) * 2 ** (2 * r() - 1)
            if r() > X["pany"]:
                allowed, sur, rate = front["waiting"][index] - (r() < .5), rate * X["sur"], rate * .5
        heat = hot * X["lo"] ** r()
        if r() < X["pfocus"]:
            until = int(self.meter["spent"]) + X["ep"] * total
            while self.meter["spent"] < min(total, until):
                reach = min(self.state.rebuilder.adjacent.shape[1], int(X["fmin"] + r() * (X["fmax"] - X["fmin"])))
                front = members(self.archive)
                index = int(np.argmin(front["distance"] + rate * front["waiting"] + sur * np.maximum(0, front["waiting"] - allowed)))
                yield from self._episode(index, rate, X["flen"] * reach, hot * X["lo"] ** r(), X["cold"], allowed, sur, reach=reach)
            return
        yield from self._episode(index, rate, X["ep"] * total, heat, X["cold"], allowed, sur, fresh=r() < X["pfresh"])

    def _polish(self):
        r = self._random
        index = self._pick()
        rate = self._slope(index, 2) * 10 ** (2 * r() - 1)
        state = self.state.rebuilder.state
        state["blink"] = X["pblink"] * r()
        state["removals"] = self._parameters["removals"] * (.3 + .7 * r())
        allowed, sur = _ANY_WAITING, 0
        if r() > X["pany"]:
            allowed, sur = members(self.archive)["waiting"][index] - 1, rate * X["sur"]
        yield from self._episode(index, rate, X["plen"], X["phot"], X["phot"], allowed, sur, X["pmates"], reach=X["pf"])
        state["blink"], state["removals"] = X["blink"], self._parameters["removals"]

    def _episode(self, index, rate, length, hot, cold, allowed=_ANY_WAITING, surcharge=0, mates=X["mates"], fresh=False, reach=0):
        state, episode = self.state, self.state.episode
        state.best[:] = self.archive.tours[self.archive.member["slot"][index]]
        self.meter["spent"] += PRICES["episode"]
        self.meter["steps"][EPISODE] += 1
        start = int(self.meter["spent"])
        end = min(self._clock.total, start + int(length))
        episode["start"], episode["end"], episode["started"] = start, end, 0
        episode["reach"], episode["centre"] = reach, 1 + int(self._random() * len(state.best))
        episode["waiting_share"] = rate / (1 + rate)
        episode["allowed_waiting"], episode["surcharge"] = allowed, surcharge
        episode["hot"], episode["cold"] = hot * self._arc * (1 + (rate + surcharge) * X['tl'] * (hot > cold)), min(hot, cold) * self._arc
        if fresh:
            self.meter["pause"] = 0
            call(annealing.construct, state, True)
            state.rebuilder.state["absent"] = 0
        while self._clock.next_slice(self.meter, end):
            call(annealing.anneal, state)
            yield
        call(cross_with_archive, state.plan, self.archive, self._mixer, state.best, state.rng, mates)


def new_annealer(
    instance: Instance, parameters: Mapping[str, Any], plan: Plan, archive: Archive, rng: Record
) -> annealing.Annealer:
    sites = instance.customers + 1
    state = record(
        ruin_recreate.STATE,
        removals=parameters["removals"],
        string_length=parameters["string_length"],
        p_split=parameters["p_split"],
        blink=X["blink"], p_tails=parameters["p_tails"], p_cut=X["pcut"], p_whole=X["pwhole"],
        p_new_route=X["pnew"],
    )
    rebuilder = ruin_recreate.Rebuilder(
        adjacent=np.zeros((sites, min(_ADJACENT, sites - 1)), np.uint16),
        partners=np.zeros((sites, min(parameters["partners"], sites - 2)), np.uint16),
        out=np.zeros(sites, np.uint16),
        keys=np.zeros(sites, np.int64),
        routes=np.zeros(sites + 1, np.uint16),
        saved_in=np.zeros(sites + 1, np.int64),
        saved_first=np.zeros(sites + 1, np.uint16),
        saved_next=np.zeros(sites, np.uint16),
        state=state,
    )
    best, absences = np.zeros(sites - 1, np.int16), np.zeros(sites, np.int64)
    left_out, episode = np.zeros(sites, np.uint16), record(annealing.EPISODE)
    return annealing.Annealer(plan, archive, rebuilder, best, absences, left_out, rng, episode)
