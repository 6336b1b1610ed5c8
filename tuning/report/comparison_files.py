"""A comparison's tables, as CSV and LaTeX."""

from pathlib import Path

import pandas as pd

from ...common.errors import log
from ...common.files import save_frame
from ..analysis.compare.fronts import indicator_ranks
from ..analysis.compare.leading import leading
from ..analysis.compare.measuring import CURVE_POINTS
from ..analysis.compare.rank_tests import MEASURES, Comparison
from ..records.comparison import ComparisonRecord
from . import latex
from .blocks import Cell, Table
from .figures.comparison import class_label

_CLASS = ["customers", "group"]
_HEADINGS = {
    "front_size": ("$|F|$", ".1f"), "uhv": ("uHV", ".3f"), "cost": ("cost", ".6g"),
    "seconds_to_80": (r"to~80\,\%", ".3f"),
}  # fmt: skip


def write_comparison(record: ComparisonRecord, comparison: Comparison, folder: Path) -> None:
    ranks = comparison.ranks
    save_frame(comparison.runs, folder / "runs.csv")
    save_frame(ranks[[*_CLASS, "variant", "rank"]], folder / "ranks.csv")
    save_frame(ranks, folder / "summary.csv")
    save_frame(comparison.tests, folder / "tests.csv")
    save_frame(comparison.details, folder / "details.csv")
    latex.save(folder / "ranks.tex", _rank_latex(comparison))
    latex.save(folder / "details.tex", _detail_latex(comparison))
    if record.objectives:
        save_frame(pd.DataFrame(record.objectives), folder / "objectives.csv")
    if record.drawn:
        save_frame(indicators := indicator_ranks(comparison.runs), folder / "indicators.csv")
        latex.save(folder / "indicators.tex", latex.of_block(indicator_table(indicators)))
    if record.curves:
        curves = [vars(curve) | {"budget": CURVE_POINTS} for curve in record.curves]
        save_frame(pd.concat(map(pd.DataFrame, curves)), folder / "convergence.csv")
    if caution := too_few(comparison):
        log.warning("%s; see the group 'all' in tests.csv", caution)


def too_few(comparison: Comparison) -> str:
    """A caution about the classes that are too small for the tests, if there are any."""
    small = ", ".join(class_label(*labels) for labels in comparison.too_small)
    caution = "too few instances for any pair to differ, so only the best rank is marked"
    return f"{small}: {caution}" if small else ""


def rank_grid(comparison: Comparison) -> pd.DataFrame:
    """A row for each variant and a column for each class. A * marks those level with the best."""
    rows: dict[str, dict[str, str]] = {}
    for row in comparison.ranks.assign(leads=leading(comparison)).itertuples():
        cells = rows.setdefault(row.variant, {"variant": row.variant})
        cells[class_label(row.customers, row.group)] = f"{row.rank:.1f}{'*' * row.leads}"
    return pd.DataFrame(rows.values())


def indicator_table(ranks: pd.DataFrame) -> Table:
    """A row for each class and variant, from `indicator_ranks`."""
    rows: dict[tuple[str, str], list[object]] = {}
    for row in ranks.itertuples():
        cells = rows.setdefault((class_label(row.customers, row.group), row.variant), [])
        cells += [row.mean, Cell(f"{row.rank:.1f}", row.rank, "number")]
    headings = ["Class", "Variant", "Additive epsilon", "Rank", "IGD+", "Rank"]
    return Table(headings, [[*key, *cells] for key, cells in rows.items()], "indicators.csv")


def _rank_latex(comparison: Comparison) -> list[str]:
    grid = rank_grid(comparison).fillna("--")
    body = [
        [latex.text(variant), *(latex.bold(c[:-1]) if c.endswith("*") else c for c in cells)]
        for variant, *cells in grid.itertuples(index=False)
    ]
    notes = ["Bold: not shown worse than the best.", too_few(comparison)]
    return latex.tabulars(list(map(latex.text, grid.columns)), body, note=" ".join(notes))


def _detail_latex(comparison: Comparison) -> list[str]:
    """A table for each class, as the paper's Tables 7 and 8."""
    measures, variants = [m for m in MEASURES if m in comparison.details], comparison.variants
    level = {m: comparison.level_with_best(m) for m in measures if m != "front_size"}
    headings = [_HEADINGS[name][0] for _ in variants for name in measures]
    means = comparison.details.set_index([*_CLASS, "instance", "variant"]).to_dict("index")

    def cell(size: int, group: str, name: str, variant: str, measure: str) -> str:
        mean = means.get((size, group, name, variant), {}).get(measure)
        text = "--" if pd.isna(mean) else f"{mean:{_HEADINGS[measure][1]}}"
        return latex.bold(text) if (size, name, variant) in level.get(measure, ()) else text

    tables = []
    for (size, group), rows in comparison.details.groupby(_CLASS):
        body = []
        for name in rows["instance"].unique():
            cells = (cell(size, group, name, v, m) for v in variants for m in measures)
            body.append([latex.text(name), *cells])
        top = list(map(latex.text, [class_label(size, group), *variants]))
        note = "Means. Bold: the best, and those not shown worse than it."
        tables += latex.tabulars(["Instance", *headings], body, note=note, over=top)
    return tables
