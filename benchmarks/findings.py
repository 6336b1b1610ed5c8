"""The paper's claims about its variants, at several budgets, for docs/results.md."""

from pathlib import Path
from typing import NamedTuple

import pandas as pd
from scipy import stats

from vrptune.benchmarks.common import in_parallel, new_search, public_set, published_uhv, show
from vrptune.solver.budget import Budget
from vrptune.solver.moead_search import MoeadSearch
from vrptune.tuning.analysis.compare.run_table import class_of
from vrptune.tuning.space import Configuration

# The set, the work of a run, and the seeds. The paper's time grows with the square of the size.
BUDGETS = (("solomon", 0.15, 6), ("solomon", 1.5, 1), ("homberger200", 0.6, 2))
# A difference in uHV that is shown to be smaller than this refutes a claim.
NEGLIGIBLE = 0.005
# Several claims are judged on the same runs.
CONFIDENCE = 0.99


class Entrant(NamedTuple):
    variant: str
    changed: Configuration | None = None
    shuffles: bool = True


class Claim(NamedTuple):
    """The mean uHV of some entrants is above that of others."""

    ahead: str
    behind: str
    classes: str = "CR"


_LEARNING = "fbd1 fbd2 fbd3 bd1 bd2 bd3"
ENTRANTS = {name: Entrant(name) for name in ("reference", *_LEARNING.split())} | {
    "fbd2-searching": Entrant("fbd2", {"p_local_search": "0.75"}),
    "reference-unshuffled": Entrant("reference", shuffles=False),
    "fbd2-unshuffled": Entrant("fbd2", shuffles=False),
}
CLAIMS = {
    "first-best beats best": Claim("fbd1 fbd2 fbd3", "bd1 bd2 bd3"),
    "d2 beats d1 on R": Claim("fbd2 bd2", "fbd1 bd1", "R"),
    "d2 beats d3 on R": Claim("fbd2 bd2", "fbd3 bd3", "R"),
    "learning beats the reference": Claim(_LEARNING, "reference"),
    "rare local search beats 0.75": Claim("fbd2", "fbd2-searching"),
    "fbd2 beats the reference": Claim("fbd2", "reference"),
    "the same, both unshuffled": Claim("fbd2-unshuffled", "reference-unshuffled"),
    "the shuffle helps fbd2": Claim("fbd2", "fbd2-unshuffled"),
    "the shuffle helps the reference": Claim("reference", "reference-unshuffled"),
}


def _run(file: Path, name: str, work: float, seed: int) -> dict[str, object]:
    entrant = ENTRANTS[name]
    search = new_search(file, entrant.variant, Budget("work", work), entrant.changed, seed)
    island = search.islands[0]
    assert isinstance(island, MoeadSearch)
    island.state.state["keeps_order"] = not entrant.shuffles
    search.run()
    search.finish()
    uhv, offspring = published_uhv(file.stem, search.points()), island.state.state["offspring"]
    return {"instance": file.stem, "entrant": name, "uhv": uhv, "offspring": int(offspring)}


def judged(leads: pd.Series) -> dict[str, object]:
    """Each lead is one observation, and the interval is Student's."""
    low, high = stats.ttest_1samp(leads, 0).confidence_interval(CONFIDENCE)
    verdict = "confirmed" if low > 0 else "refuted" if high < NEGLIGIBLE else "undecided"
    return {"lead": leads.mean(), "low": low, "high": high, "verdict": verdict}


def verdicts(uhv: pd.DataFrame) -> pd.DataFrame:
    """`uhv` has a row an instance and a column an entrant."""
    rows = {}
    for name, (ahead, behind, classes) in CLAIMS.items():
        own = uhv[[class_of(instance)[0] in classes for instance in uhv.index]]
        rows[name] = judged(own[ahead.split()].mean(axis=1) - own[behind.split()].mean(axis=1))
    return pd.DataFrame.from_dict(rows, orient="index")


def main() -> None:
    for name, work, seeds in BUDGETS:
        files = public_set(name)
        jobs = [
            (f, entrant, work, 10 * k) for f in files for entrant in ENTRANTS for k in range(seeds)
        ]
        runs = pd.DataFrame(in_parallel(_run, jobs))
        uhv = runs.pivot_table("uhv", "instance", "entrant", sort=False)
        offspring = runs.groupby("entrant")["offspring"].median()
        print(f"{name}, {work} units, {seeds} seeds")
        show(uhv.groupby(class_of).mean().T.assign(all=uhv.mean(), offspring=offspring), 3)
        show(verdicts(uhv))
