"""The commands that make, fetch and compare on sets of instances."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import vrptune

from ....common.errors import InputError
from ....common.options import keywords, listed
from ....solver.read_options import ReadOptions
from ...cli.flags import Out, with_flags
from ...cli.printing import print_report_path, print_table
from ...options.shared import Compute
from ..downloading import DEFAULT_FOLDER
from ..options import CompareOptions
from ..overrides import ComparedOverrides, ExportedOverrides, LocalCompute
from .solving import require_writable


@with_flags
def generate(
    out: Out,
    category: Annotated[
        str | None, Option(metavar="R|C|RC", help="Random, clustered, or half of each.")
    ] = None,
    like: Annotated[
        Path | None,
        Option(metavar="PATH", help="In place of a category: imitate this file or folder."),
    ] = None,
    layout: Annotated[
        str | None,
        Option(
            help="scaled follows the benchmarks at every size; fixed keeps the proportions of "
            "100 customers. [default: scaled]"
        ),
    ] = None,
    format: Annotated[str, Option(help="solomon (.txt) or vrplib (.vrp).")] = "solomon",
    plot: Annotated[
        Path | None,
        Option(metavar="FILE", help="Draw places and time windows beside a real instance's."),
    ] = None,
    beside: Annotated[
        Path | None,
        Option(
            metavar="PATH",
            help="The real instance, or a folder with files named by class, as R101.txt. "
            "[default: --like, or what `vrptune download` got]",
        ),
    ] = None,
    count: int = 20,
    customers: Annotated[int | None, Option(help="[default: 100, or as in --like]")] = None,
    seed: int = 0,
    solomon_class: Annotated[
        int | None, Option("--class", help="1 or 2. [default: in turn]")
    ] = None,
    depot: Annotated[
        str | None, Option(help="central, corner or random. [default: central, or as in --like]")
    ] = None,
    positions: Annotated[
        str | None, Option(help="random, spaced, clustered or mixed. [default: the category's]")
    ] = None,
    clusters: Annotated[
        int | None, Option(help="Number of clusters. [default: the layout's]")
    ] = None,
    demands: Annotated[
        str | None,
        Option(
            help="unit, 1-10, 5-10, 1-100, 50-100, quadrant or few-large. [default: 1-10 or 1-100]"
        ),
    ] = None,
    route_length: Annotated[
        float | None, Option(help="Capacity over mean demand. [default: the class's]")
    ] = None,
    *,
    reading: ReadOptions,
) -> None:
    """Write instances that resemble the benchmark sets, or your own."""
    given = dict(locals()) | keywords(reading)
    del given["reading"], given["plot"], given["beside"]
    if beside and not plot:
        raise InputError("--beside says what --plot draws, which is not given")
    if plot:
        from .. import instances_figure

        require_writable(plot=plot)
        real = instances_figure.real_files(beside, like, ReadOptions.of(vars(reading)))
    files = vrptune.generate(**given)
    print(f"{len(files)} instances are in {out}")
    if plot:
        instances_figure.draw(files, real, ReadOptions.of(vars(reading)), plot)


@with_flags
def scenarios(
    name: Annotated[str | None, Argument()] = None,
    out: Annotated[
        Path | None, Option("-o", "--out", metavar="DIR", help="Where the copy goes.")
    ] = None,
    *,
    overrides: ExportedOverrides,
    compute: LocalCompute,
) -> None:
    """List the built-in scenarios, or write an editable copy that stock irace can run."""
    if name is None and out is None:
        print("\n".join(vrptune.list_scenarios()))
    elif name is None or out is None:
        raise InputError("to write a scenario, give both its name and -o DIR")
    else:
        print(vrptune.export_scenario(name, out, **keywords(overrides, compute)))


@with_flags
def compare(
    out: Out,
    instances: Annotated[list[Path] | None, Argument(help="Files or folders.")] = None,
    variants: Annotated[
        str | None,
        Option(
            metavar="A,B",
            help="Variants, as fbd2 or fbd2:p_local_search=0.75; folders of tunings, studies or fronts; "
            "or R_DIR+C_DIR. LABEL= may stand before each.",
        ),
    ] = None,
    table: Annotated[
        Path | None, Option("--from", metavar="RUNS.csv", help="Analyse this table; run nothing.")
    ] = None,
    *,
    options: CompareOptions,
    overrides: ComparedOverrides,
    compute: Compute,
) -> None:
    """Compare variants: ranks, tests, tables and figures."""
    from ...report.comparison_files import rank_grid
    from ...report.contents import Contents

    if table and any((instances, variants, keywords(overrides).keys() - {"vehicles"})):
        raise InputError(
            "--from analyses a table: give no instances, variants, reference, budget or option "
            "for reading instances"
        )
    if table:
        vrptune.compare_table(table, out)
    else:
        given = keywords(options, overrides, compute)
        vrptune.compare(instances or [], out, variants=listed(variants), **given)
    compared = Contents(out).compared
    assert compared is not None
    print_table(rank_grid(compared))
    print("Average ranks; * marks those that the tests cannot tell from the best.")
    print_report_path(out)


def download(
    out: Out = DEFAULT_FOLDER,
    source: Annotated[
        str | None, Option(help="A mirror's URL, or a clone of the data repository.")
    ] = None,
) -> None:
    """Get Solomon's and the 200-customer instances, with the paper's reference fronts."""
    folder = vrptune.download(out, source=source)
    print(f"The instances are in {folder}/solomon and homberger200; --reference is {folder}/fronts")
