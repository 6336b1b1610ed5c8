"""Folders whose stores hold a made-up race and study, of any size and with any names."""

import math
import random

from tests.tuning.in_process import history_of
from vrptune.tuning.analysis.influence.findings import in_order
from vrptune.tuning.history.folder import open_folder
from vrptune.tuning.history.measure import COST
from vrptune.tuning.irace.race import Race
from vrptune.tuning.records.influence import InfluenceRecord, Neighbour, Roles
from vrptune.tuning.records.problem import ProblemRecord
from vrptune.tuning.records.race import RaceRecord
from vrptune.tuning.scenario import Scenario
from vrptune.tuning.space import Parameter, Space
from vrptune.tuning.targets.runner import RunnerTarget

SECRET = "/home/someone/secret"
PLAIN = (
    Parameter("idle", "--idle ", "o", ("1", "2", "3")),
    Parameter("rate", "--rate=", "r", ("0.001", "10"), log=True),
    Parameter("mode", "--mode ", "c", ("fast", "two words", "slow")),
)
# How much each of them counts; later ones count little.
_WEIGHTS = (0, 2, 0.7)
_NAMES = (
    "größe_der_nachbarschaft_für_die_lokale_suche",
    "температура_начального_отжига",
    "交叉概率参数",
    "a.very.long.parameter.name.that.goes.on.and.on.and.on.and.on",
)
_DOMAINS = (
    ("r", ("0", "1"), False),
    ("i", ("1", "10000000"), True),
    ("c", ("première amélioration", "</svg><script>alert(1)</script>", f"{SECRET}/x.bin"), False),
    ("o", ("low", "$x_1$", "最高"), False),
    ("r", ("-123456.5", "-123456"), False),
)


def awkward(count):
    """Long names in several scripts; values that are markup, paths or many."""
    made = [
        Parameter(f"{_NAMES[k % 4]}{k}", f"--p{k} ", *_DOMAINS[k % 5]) for k in range(count - 1)
    ]
    return (*made, Parameter("operator", "-o ", "c", tuple(f"operator {k}" for k in range(14))))


def make_folder(path, parameters=PLAIN, *, elites=1, iterations=3, sampled=12, instances=6):
    """The race has `iterations * sampled * instances` runs. With no `elites`, there is no study."""
    draw = random.Random(1)
    names = [f"{SECRET}/an instance with a long name, number {k}.txt" for k in range(instances)]

    def cost(shares, instance):
        weights = (*_WEIGHTS, *(1 / k for k in range(4, 99)))
        level = 1 + sum(w * (share - 0.2) ** 2 for w, share in zip(weights, shares, strict=False))
        return math.inf if shares[1] > 0.98 else (1 + instance) * level * draw.gauss(1, 0.01)

    def spelt(shares):
        return {p.name: p.at(share) for p, share in zip(parameters, shares, strict=True)}

    def settled(shares):
        pairs = zip(parameters, shares, strict=True)
        return [
            s if p.numeric else p.domain.index(p.at(s)) / len(p.domain) + 0.01 for p, s in pairs
        ]

    points, rows, best = {}, [], []
    for iteration in range(1, iterations + 1):
        for _ in range(sampled):
            number = str(len(points) + 1)
            points[number] = settled([draw.random() for _ in parameters])
            rows += [(iteration, number, k, k, cost(points[number], k)) for k in range(instances)]
        best.append(sorted(points, key=lambda number: cost(points[number], 0))[:3])
    made = {number: spelt(shares) for number, shares in points.items()}
    runs = history_of((made[n], names[k].rpartition("/")[2], *rest) for _, n, k, *rest in rows)
    race = Race("3.5", made, best, list(range(instances)), runs, *list(zip(*rows, strict=True))[:2])
    target = RunnerTarget(f"{SECRET}/target-runner", SECRET)
    options = {"maxExperiments": str(len(rows)), "seed": "7"}
    scenario = Scenario("made-up", Space(parameters), target, names, options)
    with open_folder(path) as folder:
        folder.write(ProblemRecord(scenario, COST))
        folder.write(RaceRecord(race, options))
        if elites:
            centres = {str(k): points[n] for k, n in enumerate(best[-1][:elites], 1)}
            folder.write(_study(parameters, centres, instances, cost, spelt, settled))
    return path


def _study(parameters, centres, instances, cost, spelt, settled):
    rows, roles, neighbours, levels = [], [], {}, {p.name: [] for p in parameters}
    for rank, centre in centres.items():
        members, elite = {("", ""): centre}, spelt(centre)
        for axis, p in enumerate(parameters):
            count = 4 if p.numeric else len(p.domain)
            for share in (k / (count - 1) for k in range(count)):
                levels[p.name] += [p.at(share), elite[p.name]]
                if p.at(share) != elite[p.name]:
                    members[p.name, p.at(share)] = settled(
                        [*centre[:axis], share, *centre[axis + 1 :]]
                    )
        neighbours[rank] = [Neighbour(*key, spelt(at)) for key, at in members.items() if key[0]]
        for key, shares in members.items():
            for k in list(range(instances)) * (1 if key[0] else 3):
                roles.append((rank, *key, "fresh", len(rows)))
                rows.append((spelt(shares), f"i{k}", len(rows), cost(shares, k)))
    return InfluenceRecord(
        measure=COST,
        elites={rank: spelt(centre) for rank, centre in centres.items()},
        levels={
            p.name: in_order(levels[p.name]) if p.numeric else list(p.domain) for p in parameters
        },
        neighbours=neighbours,
        runs=history_of(rows),
        roles=Roles(*map(list, zip(*roles, strict=True))),
        sampled=history_of([]),
        instances=instances,
        deterministic=False,
        in_rounds=True,
        tolerance=0.05,
        goal="balanced",
        free=[],
        labels=[f"i{k}" for k in range(instances)],
    )
