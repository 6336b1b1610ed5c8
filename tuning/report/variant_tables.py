"""The paper's Tables 2 to 5: several tunings' elites side by side, and the space that they share."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ...common.files import save_frame
from ...common.ownership import remove_ours
from ..analysis.reduction import describe
from ..extension import offered
from ..loading import is_built_in
from ..options.study import PAPER
from ..records.listing import our_column
from ..records.tuning import Tuning
from .contents import Contents

SHARED_SPACE = "shared-space"


class VariantTable(NamedTuple):
    stem: str
    title: str
    frame: pd.DataFrame


def variant_tables(
    tunings: Sequence[Contents], retunings: Sequence[Contents]
) -> list[VariantTable]:
    """None for a single tuning, which has its `elites.csv`."""
    if len(tunings) < 2:
        return []
    again = {part.path.name.removesuffix("-reduced"): part.tuned for part in retunings}
    return [
        *_elites({part.path.name: part.tuned for part in tunings}, "elites", "The best elites"),
        *_shared_space(tunings),
        *_elites(again, "reduced-elites", "The best elites of the second race"),
    ]


def write_variant_tables(tables: Sequence[VariantTable], folder: Path) -> None:
    """As CSV, in place of an earlier study's. The page writes them as LaTeX."""
    written = {folder / f"{table.stem}.csv": table.frame for table in tables}
    for path in {*folder.glob("*elites-*.csv"), folder / f"{SHARED_SPACE}.csv"} - set(written):
        remove_ours(path)
    for path, frame in written.items():
        save_frame(frame, path)


def _elites(tunings: Mapping[str, Tuning | None], stem: str, title: str) -> Iterator[VariantTable]:
    """A table for each category and a column for each variant, from names such as fbd2-C."""
    categories = defaultdict[str, dict[str, Tuning]](dict)
    for name, tuned in tunings.items():
        variant, _, category = name.rpartition("-")
        if tuned and is_built_in(name):
            categories[category][variant] = tuned
    for category, own in categories.items():
        spaces = sorted((tuned.scenario.space.names for tuned in own.values()), key=len)
        names = list(dict.fromkeys(name for space in reversed(spaces) for name in space))
        columns = {v: [tuned.elites[0].get(name) for name in names] for v, tuned in own.items()}
        frame = pd.DataFrame({our_column("parameter", columns): names} | columns)
        yield VariantTable(f"{stem}-{category}", f"{title} on {category} instances", frame)


def _shared_space(tunings: Sequence[Contents]) -> Iterator[VariantTable]:
    """Beside the published one."""
    tunings = [part for part in tunings if part.found and part.found.method == PAPER]
    reductions = Counter(tuple(part.reduction.decisions) for part in tunings if part.reduction)
    for decisions, count in reductions.most_common(1):
        if count > 1:
            space = offered("presets", "published_space", tuple)()
            published = {parameter.name: describe(parameter) for parameter in space}
            rows = [
                (d.parameter, d.old, d.new, published.get(d.parameter), d.reason) for d in decisions
            ]
            frame = pd.DataFrame(rows, columns=["parameter", "full", "ours", "published", "reason"])
            yield VariantTable(SHARED_SPACE, f"The reduced space that {count} tunings share", frame)
