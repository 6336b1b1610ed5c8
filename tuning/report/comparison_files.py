"""A comparison's tables, as CSV and LaTeX."""

from pathlib import Path

import pandas as pd

from ...common.errors import log
from ..analysis.compare.analysis import MEASURES, Comparison
from ..records.comparison import ComparisonRecord
from .figures.comparison import class_label
from .tables import latex_number, latex_text, save_csv, save_latex

_HEADINGS = {"front_size": ("$|F|$", 1), "uhv": ("uHV", 3), "seconds_to_80": (r"to 80\,\%", 3)}


def write_comparison(record: ComparisonRecord, comparison: Comparison, folder: Path) -> None:
    ranks = comparison.ranks
    save_csv(comparison.runs, folder / "runs.csv")
    save_csv(ranks[["customers", "group", "variant", "rank"]], folder / "ranks.csv")
    save_csv(ranks, folder / "summary.csv")
    save_csv(comparison.tests, folder / "tests.csv")
    save_csv(comparison.details, folder / "details.csv")
    _save_rank_latex(comparison, folder / "ranks.tex")
    _save_detail_latex(comparison, folder / "details.tex")
    if record.curves:
        save_csv(pd.DataFrame(record.objectives), folder / "objectives.csv")
    if caution := too_few(comparison):
        log.warning("%s; see the group 'all' in tests.csv", caution)


def too_few(comparison: Comparison) -> str:
    """A caution about the classes that are too small for the tests, if there are any."""
    small = ", ".join(class_label(*labels) for labels in comparison.too_small)
    return small and f"{small}: too few instances for any pair to differ, so a * there says nothing"


def rank_grid(ranks: pd.DataFrame) -> pd.DataFrame:
    """A row for each variant and a column for each class."""
    rows: dict[str, dict[str, str]] = {}
    for row in ranks.itertuples():
        cells = rows.setdefault(row.variant, {"variant": row.variant})
        cells[class_label(row.customers, row.group)] = f"{row.rank:.1f}{'*' * row.equal_to_best}"
    return pd.DataFrame(rows.values())


def _save_rank_latex(comparison: Comparison, path: Path) -> None:
    grid = rank_grid(comparison.ranks).fillna("--")
    body = [
        [latex_text(variant), *(rf"\textbf{{{c[:-1]}}}" if c.endswith("*") else c for c in cells)]
        for variant, *cells in grid.itertuples(index=False)
    ]
    save_latex(path, [list(map(latex_text, grid.columns))], body)


def _save_detail_latex(comparison: Comparison, path: Path) -> None:
    measures, variants = (
        [name for name in MEASURES if name in comparison.details],
        comparison.variants,
    )
    head = [
        ["", *(rf"\multicolumn{{{len(measures)}}}{{c}}{{{latex_text(v)}}}" for v in variants)],
        ["Instance", *(_HEADINGS[name][0] for _ in variants for name in measures)],
    ]
    body = []
    for (_, instance), rows in comparison.details.groupby(["customers", "instance"], sort=False):
        own = rows.set_index("variant").reindex(variants)
        best = own["uhv"] == own["uhv"].max()
        cells = (
            latex_number(own.at[v, m], _HEADINGS[m][1], m == "uhv" and best[v])
            for v in variants
            for m in measures
        )
        body.append([latex_text(instance), *cells])
    save_latex(path, head, body)
