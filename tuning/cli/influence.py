"""`vrptune influence`."""

import math
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import vrptune

from ...common.options import keywords
from ..options.influence import (
    InfluenceBudget,
    InfluenceOptions,
    InfluenceOverrides,
    InfluenceScope,
)
from ..options.shared import Compute
from ..progress import duration
from .flags import with_flags
from .printing import print_influence, print_report_path


@with_flags
def influence(
    sources: Annotated[
        list[str],
        Argument(
            metavar="DIR...",
            help="Folders of tunings or studies, irace logs, or scenario names for the paper's elites. "
            "With --around, also an irace scenario.txt.",
        ),
    ],
    out: Annotated[
        Path | None,
        Option("-o", "--out", metavar="DIR", help="For all but a single tuning folder."),
    ] = None,
    scenario: Annotated[
        Path | None, Option(help="With a log: where its runner and instances now are.")
    ] = None,
    *,
    scope: InfluenceScope,
    options: InfluenceOptions,
    budget: InfluenceBudget,
    overrides: InfluenceOverrides,
    compute: Compute,
) -> None:
    """Judge every one-parameter change of the elites, or of any configuration, and draw the boxplots."""
    from ..api.influence import folders_for, tunings_in

    given = keywords(scope, options, budget, overrides, compute)
    table = vrptune.influence(sources, out, scenario=scenario, **given)
    if budget.dry_run:
        for row in table.itertuples():
            print(_forecast(row, budget.runs))
        return
    places = folders_for(sources, out)
    for place in places:
        for tuning in tunings_in(place):
            if scope.measure:
                _print_findings(tuning, scope.measure)
            else:
                print_influence(tuning)
    print_report_path(out or places[0])


def _print_findings(folder: Path, measure: str) -> None:
    from ..report.contents import Contents
    from ..report.units import which_is_better

    if (study := Contents(folder).influence) and (study := study.further.get(measure)):
        for elite in study.elites:
            print(f"By {measure}, around {study.name(elite)}. {which_is_better(study.measure)}")
            for row in study.ranking[study.ranking["elite"] == elite].itertuples():
                print(f"Rank {row.rank}: {row.finding}")
            print(study.claim(elite))


def _forecast(row: Any, allowed: int | None) -> str:
    expected = "unknown: it is your program's" if math.isnan(row.seconds) else duration(row.seconds)
    text = f"{row.source}: up to {row.runs} runs for {row.neighbours} neighbours. "
    text += f"Expected time: {expected}"
    if row.first_look > min(row.runs, allowed or math.inf):
        text += f"\nThat cannot judge every parameter, which takes --runs {row.first_look}."
    return text
