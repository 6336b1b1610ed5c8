"""`vrptune-target-runner`: one run of our solver in irace's calling convention; prints its cost."""

import argparse
import logging
import sys
from pathlib import Path

from ..common.errors import log
from ..solver import variants
from ..solver.read_options import NAMES, parse_columns
from .cli.exits import run_command

_SETTINGS = ("variant", "category", "work", "time", *NAMES)


def main() -> None:
    # Stock irace reads stderr together with the cost, so a mere notice would spoil the run.
    if not sys.stderr.isatty():
        log.setLevel(logging.ERROR)
    run_command(lambda: print(_cost(_parser().parse_args())))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description="Prints minus the uHV of one run. solver.json and bounds.json in the current "
        "folder, as `vrptune scenarios` writes them, give the defaults and the frozen bounds.",
        allow_abbrev=False,
    )
    parser.add_argument("configuration_id")
    parser.add_argument("instance_id")
    parser.add_argument("seed", type=int)
    # irace does not quote the instance, so a path with spaces arrives in pieces.
    parser.add_argument("instance", nargs="+")
    for name in (*_SETTINGS, *variants.PARAMETERS):
        if name == "columns":
            parser.add_argument("--column", dest=name, action="append")
        else:
            kind = float if name in ("capacity", "speed") else str
            parser.add_argument(variants.flag(name), type=kind)
    return parser


def _cost(arguments: argparse.Namespace) -> float:
    from ..common.checks import require_whole
    from .history.fronts import ROUTING_SPAN, Bounds
    from .routing.settings_files import read_bounds
    from .routing.target import target_in
    from .targets.base import Run

    require_whole("the seed", arguments.seed, 0)
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    settings = {name: given[name] for name in _SETTINGS if name in given}
    settings["columns"] = parse_columns(settings.get("columns", []))
    target = target_in(Path()).with_options(**settings)
    configuration = {name: given[name] for name in variants.PARAMETERS if name in given}
    instance = target.instance(" ".join(arguments.instance))
    if (bounds := read_bounds(Path()).get(instance.digest)) is None:
        pilot = target.pilot(instance)
        if (front := pilot.target.execute(pilot).front) is None or not len(front):
            raise target.no_front_error(instance)
        bounds = Bounds.of(front, ROUTING_SPAN)
    front = target.execute(Run(target, configuration, instance, arguments.seed)).front
    assert front is not None
    return bounds.cost(front)
