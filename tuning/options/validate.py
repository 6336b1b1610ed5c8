"""The options of `validate`."""

from dataclasses import dataclass

from ...common.checks import require_whole
from ...common.options import Options, option


@dataclass(frozen=True, kw_only=True)
class ValidateOptions(Options):
    seeds: int = option(3, "Seeds an instance, at least.")

    def __post_init__(self) -> None:
        require_whole("--seeds", self.seeds, 1)
