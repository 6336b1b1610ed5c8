"""The options of `validate`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...common.checks import require_whole
from ...common.files import AnyPath
from ...common.options import Options, option


@dataclass(frozen=True, kw_only=True)
class ValidateOptions(Options):
    seeds: int = option(3, "Seeds an instance, at least.")
    against: Mapping[str, Any] | Iterable[Any] | AnyPath | None = option(
        None,
        "Compare the best with this rival: another tuning's folder or irace log, a file of "
        "configurations, name=value,name=value, or 'default'. Repeat the flag for several. From Python "
        "also a dict, a list of rivals, or a dict of them by name.",
        "RIVAL",
        read_as=list[str],
    )
    instances: AnyPath | Iterable[Any] | None = option(
        None, "Compare on this file or folder; from Python, also on a list.", "PATH", read_as=Path
    )
    classes: AnyPath | None = option(
        None,
        "A CSV file of instances and their classes, to compare within each. [default: their folders]",
        "FILE",
        read_as=Path,
    )

    def __post_init__(self) -> None:
        require_whole("--seeds", self.seeds, 1)
