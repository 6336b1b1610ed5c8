"""The options that only our solver and its presets take."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...common.checks import require_whole
from ...common.files import AnyPath
from ...common.options import Options, listed, option
from ...solver.read_options import ReadOptions


@dataclass(frozen=True, kw_only=True)
class SolverOptions(ReadOptions):
    """`Overrides` inherits these, and hands them to `SolverTarget.with_options`."""

    count: int | None = option(None, "Instances to generate. [default: 20]")
    layout: str | None = option(None, "Of those instances: scaled or fixed. [default: scaled]")
    work: float | None = option(
        None, "Work a solver run: a unit takes about 1.5 s, and repeats exactly.", "UNITS"
    )


@dataclass(frozen=True, kw_only=True)
class PresetOptions(Options):
    preset: str | None = option(None, "quick or paper. [default: quick]")
    variants: Sequence[str] | None = option(
        None, "Tune only these variants.", "A,B", read_as=str, parse=listed
    )
    categories: Sequence[str] | None = option(
        None, "Tune only on these.", "R,C", read_as=str, parse=listed
    )
    seeds: int | None = option(None, "Runs an instance in the comparison.")
    benchmarks: Sequence[AnyPath] = option(
        (),
        "Compare on this file or folder; may be repeated.",
        name="--benchmark",
        read_as=list[Path],
    )

    def __post_init__(self) -> None:
        require_whole("--seeds", 1 if self.seeds is None else self.seeds, 1)


@dataclass(frozen=True, kw_only=True)
class CompareOptions(Options):
    seeds: int = option(10, "Runs an instance; the k-th has seed 10(k-1).")
    category: str | None = option(
        None, "Whose defaults to use. [default: judged from the positions]", "R|C"
    )

    def __post_init__(self) -> None:
        require_whole("--seeds", self.seeds, 1)
