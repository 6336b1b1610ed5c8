"""`--command` and its options, as a target and as irace's options on time."""

import math
import os
import re
from pathlib import Path

from ...common.checks import positive_number
from ...common.errors import InputError
from ..irace.command_target import CommandTarget
from ..options.shared import Overrides, SearchOptions
from ..space import Space
from ..targets.command_line import BOUND, INSTANCE, CommandLine
from ..targets.outcome import TIME, fault_of_name
from .measures import by_measure

_PAR = 10.0
# A bound is cut to milliseconds.
_BOUND_DIGITS = 3


def require_no_command(options: SearchOptions) -> None:
    if options.command is not None:
        raise InputError("--command needs --space FILE, with the parameters, and takes no scenario")
    if any(own is not None for own in (options.cost, options.exit_codes, options.penalty)):
        raise InputError("--cost, --exit-codes and --penalty go with --command")
    if options.measure is not None:
        raise InputError(
            '--measure goes with --command; a function returns {"cost": ..., NAME: ...}'
        )


def command_target(
    options: SearchOptions, space: Space, has_switches: bool, overrides: Overrides
) -> CommandTarget:
    assert options.command is not None
    line = CommandLine(options.command, space.parameters)
    line.check()
    if (INSTANCE in line.names) != (overrides.instances is not None):
        raise InputError(
            "--instances and {instance} in --command go together: give both, or neither"
        )
    if (
        isinstance(overrides.instances, str | os.PathLike)
        and not Path(overrides.instances).exists()
    ):
        raise InputError(f"--instances: {overrides.instances} does not exist")
    if overrides.time is None and (BOUND in line.names or options.penalty is not None):
        raise InputError("{bound} and --penalty need a limit: give --time SECONDS")
    _require_pattern("--cost", options.cost or "")
    if overrides.maximize and (options.cost == TIME or options.penalty is not None):
        raise InputError(
            "--maximize goes with neither --cost time nor --penalty: less is better there"
        )
    switches = [
        [p.name, p.alias, p.switch if has_switches else f"--{p.name} ", p.objects]
        for p in space.parameters
    ]
    penalty = _penalty(options, _PAR if options.cost == TIME and overrides.time else None)
    return CommandTarget(
        options.command,
        str(Path.cwd()),
        switches,
        options.cost or "",
        _codes(options),
        penalty=penalty,
        measures=_measures(options, space),
    )


def _require_pattern(flag: str, pattern: str) -> None:
    try:
        re.compile(pattern)
    except (re.error, TypeError) as fault:
        raise InputError(f"{flag} is neither `time` nor a regular expression: {fault}") from None


def _measures(options: SearchOptions, space: Space) -> dict[str, str]:
    measures = by_measure("--measure", options.measure, "PATTERN")
    for name, pattern in measures.items():
        if fault := fault_of_name(name, space.names):
            raise InputError(f"--measure: {fault}")
        if not pattern or (name == TIME and options.cost == TIME):
            lack = "is the cost already" if pattern else "needs a pattern"
            raise InputError(f"--measure {name} {lack}")
        _require_pattern(f"--measure {name}", pattern)
    return measures


def timing_options(options: SearchOptions, overrides: Overrides) -> dict[str, object]:
    """A running time with a limit is capped. irace takes only a whole boundMax and boundPar, so the
    target keeps to the limit, and penalises, by itself.
    """
    if options.cost != TIME or overrides.time is None:
        return {}
    return {
        "capping": 1,
        "boundMax": math.ceil(positive_number("--time", overrides.time)),
        "boundDigits": _BOUND_DIGITS,
        "minMeasurableTime": 10.0**-_BOUND_DIGITS,
    }


def _penalty(options: SearchOptions, default: float | None) -> float | None:
    if options.penalty is None:
        return default
    if (penalty := positive_number("--penalty", options.penalty)) < 1:
        raise InputError(f"--penalty is a multiple of the limit, and at least 1, not {penalty:g}")
    return penalty


def _codes(options: SearchOptions) -> list[int]:
    """0 is always ordinary."""
    given = options.exit_codes if options.exit_codes is not None else []
    words = given if isinstance(given, list | tuple | set) else str(given).split(",")
    if not all(re.fullmatch(r"\d{1,3}", str(word).strip()) for word in words):
        raise InputError(f"--exit-codes must be whole numbers, as in 10,20, not {given!r}")
    return sorted({0, *map(int, words)})
