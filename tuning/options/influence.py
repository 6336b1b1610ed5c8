"""The options of `influence`."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Annotated, Any

from ...common.checks import require_whole
from ...common.errors import InputError
from ...common.files import AnyPath
from ...common.options import Options, Without, listed, option
from .classes_file import read_classes
from .shared import Overrides

InfluenceOverrides = Annotated[Overrides, Without("budget", "stock_ordinals")]


def _parse_values(entries: list[str]) -> dict[str, list[str]]:
    if not all("=" in entry for entry in entries):
        raise InputError("--values takes NAME=A,B,C")
    return {name: listed(rest) for name, _, rest in (entry.partition("=") for entry in entries)}


@dataclass(frozen=True, kw_only=True)
class InfluenceOptions(Options):
    elites: int = option(1, "Elites whose neighbours are studied.")
    seeds: int | None = option(
        None,
        "Run the paper's full grid in place of rounds, with this many fresh seeds an instance.",
    )
    tolerance: float | None = option(
        None,
        "The largest change that counts as the same: in uHV, or as a share of the elite's cost. "
        "[default: a tenth of the gain over a typical configuration, and at most a quarter of that "
        "over the default]",
    )
    grid: int = option(5, "Values tried of an integer or real parameter.")
    values: Mapping[str, Sequence[object]] | None = option(
        None,
        "The values to try of a parameter; the flag may be repeated.",
        "NAME=A,B",
        read_as=list[str],
        parse=_parse_values,
    )
    classes: AnyPath | None = option(
        None,
        "A CSV file with an instance and its class on each line. [default: the instances' folders]",
        "FILE",
        read_as=str,
    )

    def __post_init__(self) -> None:
        require_whole("--elites", self.elites, 1)
        require_whole("--seeds", self.seeds or 0, 0)
        require_whole("--grid", self.grid, 2)
        require_tolerance(self.tolerance)
        if self.classes is not None:
            read_classes(self.classes)  # now, and not after a study's runs

    @property
    def settings(self) -> dict[str, object]:
        """Those that decide which runs are made."""
        return {name: value for name, value in vars(self).items() if name != "classes"}


@dataclass(frozen=True, kw_only=True)
class InfluenceScope(Options):
    around: Mapping[str, Any] | Iterable[Any] | AnyPath | None = option(
        None,
        "Study this configuration, with no tuning: name=value,name=value, a configurations file of "
        "irace's, 'default' or 'answer'. The flag may be repeated. From Python also a dict, a list, "
        "or a dict of dicts by name.",
        "VALUES",
        read_as=list[str],
    )
    parameters: Sequence[str] = option(
        (), "Spend all runs on these parameters.", "A,B", read_as=str, parse=listed
    )
    measure: str | None = option(
        None,
        "Say what matters for this further measure of the target, such as seconds, and spend the runs "
        "on that. Lower is better, unless it has a lower limit. The cost keeps its verdicts.",
        "NAME",
    )

    def __post_init__(self) -> None:
        if self.measure is not None and not (isinstance(self.measure, str) and self.measure):
            raise InputError(f"--measure takes the name of one measure, not {self.measure!r}")
        if self.measure == "cost":
            object.__setattr__(self, "measure", None)
        given = self.parameters or ()
        names = listed(given) if isinstance(given, str) else list(given)
        object.__setattr__(self, "parameters", tuple(names))


@dataclass(frozen=True, kw_only=True)
class InfluenceBudget(Options):
    runs: int | None = option(
        None,
        "Make at most this many runs, besides those of a study. "
        "[default: enough for a box for each neighbour, and at least the race's budget]",
        "N",
    )
    dry_run: bool = option(False, "Only give the runs and the expected time.")

    def __post_init__(self) -> None:
        require_whole("--runs", 1 if self.runs is None else self.runs, 1)


def require_tolerance(tolerance: float | None) -> None:
    """Raise `InputError` unless it is unset, or a finite number from 0 up."""
    if tolerance is not None and not (isinstance(tolerance, Real) and 0 <= tolerance < math.inf):
        raise InputError(f"--tolerance must be a number that is not negative, not {tolerance!r}")


@dataclass(frozen=True, kw_only=True)
class ReduceOptions(Options):
    alpha: float = option(0.05, "Level of the tests that call a value better or worse.")
    tolerance: float | None = option(
        None, "Mean changes up to this size do not count. [default: that of `influence`]"
    )
    keep: Sequence[str] = option((), "Parameters to leave whole.", "A,B", read_as=str, parse=listed)
    budget: int | None = option(
        None, "Of the new scenario. [default: half of the tuning's]", "RUNS"
    )

    def __post_init__(self) -> None:
        if not 0 < self.alpha < 1:
            raise InputError(f"--alpha must be between 0 and 1, not {self.alpha}")
        require_tolerance(self.tolerance)
        require_whole("--budget", 1 if self.budget is None else self.budget, 1)
