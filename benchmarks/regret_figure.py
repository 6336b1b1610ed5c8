"""Regret against the budget: a panel for each program, and a line for each tuner."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import seaborn
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, StrMethodFormatter


def draw(table: pd.DataFrame, tuners: Sequence[str], path: Path) -> None:
    """`table` has the `mean` and the `sem` by program, tuner and runs. The first tuner is ours."""
    figure = Figure(figsize=(9, 6.2), layout="constrained")
    panels = figure.subplots(2, 2, sharex=True, sharey=True)
    styles = list(zip(tuners, seaborn.color_palette("colorblind"), "os^vD", strict=False))
    for panel, (program, rows) in zip(panels.flat, table.groupby("program"), strict=True):
        for place, (tuner, colour, marker) in enumerate(styles):
            line = rows.loc[program, tuner]
            panel.errorbar(
                line.index * 1.04 ** (place - len(tuners) // 2),  # side by side, so that no bar hides
                line["mean"], line["sem"], label=tuner, color=colour, marker=marker, markersize=4,
                linewidth=1 if place else 2.2, elinewidth=0.8, zorder=2 if place else 3,
            )  # fmt: skip
        panel.set_xscale("log")
        panel.set_yscale("symlog", linthresh=2, linscale=0.4)
        panel.set(
            title=program, xticks=table.index.unique("runs"), yticks=[0, 2, 5, 10, 20, 50, 100]
        )
        panel.set_ylim(bottom=0, top=150)
        panel.grid(color="0.92")
        for axis in (panel.xaxis, panel.yaxis):
            axis.set(major_formatter=StrMethodFormatter("{x:,g}"), minor_locator=NullLocator())
    figure.supxlabel("runs (logarithmic)", fontsize="medium")
    figure.supylabel("regret (logarithmic above 2)", fontsize="medium")
    figure.legend(*panel.get_legend_handles_labels(), loc="outside upper center", ncols=len(tuners))
    seaborn.despine(figure)
    figure.savefig(path, dpi=110)
