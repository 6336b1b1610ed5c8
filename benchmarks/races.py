"""The paper's claims about parameters, elites and the reduced space, for docs/results.md."""

import math
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

import vrptune
from vrptune.benchmarks.common import in_parallel, show
from vrptune.benchmarks.findings import NEGLIGIBLE, judged
from vrptune.benchmarks.fresh import fresh_uhv
from vrptune.instance_generator.generator import SCALED
from vrptune.scenarios.catalogue import BUILT_IN
from vrptune.tuning.irace.parameter_file import read_space
from vrptune.tuning.records.tuning import Tuning
from vrptune.tuning.space import Configuration

_FOLDER = Path("studies/races")
# The race has the paper's budget. The other runs go to neighbours, retuning and validation.
WORK, RACE, RUNS, SEEDS = 0.075, 2000, 5000, range(1, 4)
_TABLE_4 = read_space(BUILT_IN["fbd2-R-reduced"].space_file)
_SAID_TO_MATTER = ["strategy", "p_crossover", "p_injection", "p_local_search"]
# A parameter, the value that the paper favours, and another.
_FAVOURED = (
    ("strategy", "first-best", "best"),
    ("metric", "d2", "d1"),
    ("metric", "d2", "d3"),
    ("p_local_search", "0.10", "0.75"),
    ("p_injection", "0.75", "0.00"),
)
# Here the paper claims that there is no lead.
_DENIED = ("the best neighbour over the elite", "the elite over its nearest in Table 4")


@dataclass(frozen=True)
class Race:
    """One study. `effects` has the change in uHV for each parameter and value."""

    elite: Configuration
    retuned: Configuration
    effects: pd.DataFrame
    spread: pd.Series

    def change(self, parameter: str, value: str) -> float:
        """NaN for a value that got no run."""
        is_own = self.elite[parameter] == value
        return 0.0 if is_own else float(self.effects["change"].get((parameter, value), math.nan))

    def entrants(self) -> dict[str, Configuration]:
        parameter, value = self.effects["change"].idxmax()
        nearest = {p.name: _nearest(p.domain, self.elite[p.name]) for p in _TABLE_4.parameters}
        return {
            "elite": self.elite,
            "neighbour": self.elite | {parameter: value},
            "in_table_4": self.elite | nearest,
            "retuned": self.retuned,
        }


def _nearest(values: tuple[str, ...], own: str) -> str:
    return min(values, key=lambda value: abs(float(value) - float(own)))


def _race(category: str, seed: int) -> Race:
    name, folder = f"hybrid-{category}", _FOLDER / f"{category}-{seed}"
    vrptune.study(
        folder,
        scenario=name,
        method="paper",
        work=WORK,
        budget=RACE,
        runs=RUNS,
        seed=seed,
        jobs=1,
    )
    elite, retuned = (Tuning.read(folder / part).elites[0] for part in (name, f"{name}-reduced"))
    effects = pd.read_csv(folder / name / "effects.csv", dtype={"value": str})
    spread = pd.read_csv(folder / name / "ranking.csv", index_col="parameter")["spread"]
    return Race(elite, retuned, effects.set_index(["parameter", "value"]), spread)


def _on_fresh_instances(category: str, races: list[Race]) -> pd.DataFrame:
    """Mean uHV: a row a race, and a column an entrant."""
    name = f"hybrid-{category}"
    entrants = [race.entrants() | {"the paper's": BUILT_IN[name].elite} for race in races]
    configurations = [configuration for own in entrants for configuration in own.values()]
    uhv = fresh_uhv(name, WORK, configurations, _FOLDER / f"{category}-fresh", SCALED)
    return pd.DataFrame(uhv.reshape(len(races), -1), SEEDS, list(entrants[0]))


def _leads(race: Race, fresh: pd.Series) -> dict[str, float]:
    said, others = race.spread[_SAID_TO_MATTER], race.spread.drop(_SAID_TO_MATTER)
    return {
        **{f"{name} over the other six": said[name] - others.mean() for name in said.index},
        "the least of the four over the most of the six": said.min() - others.max(),
        **{
            f"{name} {a} over {b}": race.change(name, a) - race.change(name, b)
            for name, a, b in _FAVOURED
        },
        _DENIED[0]: fresh["neighbour"] - fresh["elite"],
        _DENIED[1]: fresh["elite"] - fresh["in_table_4"],
        "retuned over the elite": fresh["retuned"] - fresh["elite"],
        "the elite over the paper's": fresh["elite"] - fresh["the paper's"],
    }


def _verdicts(leads: pd.DataFrame) -> pd.DataFrame:
    """Each race is one observation."""
    table = pd.DataFrame([judged(leads[claim].dropna()) for claim in leads], leads.columns)
    table["races"] = leads.count()
    for claim in _DENIED:
        low, high = table.loc[claim, ["low", "high"]]
        verdict = "confirmed" if high < NEGLIGIBLE else "refuted" if low > 0 else "undecided"
        table.loc[claim, "verdict"] = verdict
    return table


def main() -> None:
    found = in_parallel(_race, [(category, seed) for category in "RC" for seed in SEEDS])
    leads = {}
    for category, races in (("R", found[: len(SEEDS)]), ("C", found[len(SEEDS) :])):
        fresh = _on_fresh_instances(category, races)
        counts = pd.DataFrame([race.effects["verdict"].value_counts() for race in races], SEEDS)
        print(f"{category}: elites, their neighbours' verdicts, uHV on fresh instances, spreads")
        show(pd.DataFrame([race.elite for race in races], SEEDS))
        show(counts.fillna(0).astype(int).join(fresh), 3)
        show(pd.DataFrame([race.spread for race in races]).agg(["mean", "min", "max"]), 3)
        leads[category] = pd.DataFrame(map(_leads, races, (row for _, row in fresh.iterrows())))
    for label, own in (leads | {"R and C": pd.concat(leads)}).items():
        print(label)
        show(_verdicts(own))
