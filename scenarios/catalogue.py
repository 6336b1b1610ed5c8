"""The built-in scenarios: one space and one category for each variant."""

import re
from dataclasses import dataclass
from pathlib import Path

from ..common.errors import InputError
from ..solver import variants

_FOLDER = Path(__file__).parent
INSTANCES = 20
# Work units a run: fbd2 passes the paper's quality at this budget (docs/results.md).
WORK = 0.15


@dataclass(frozen=True)
class BuiltIn:
    variant: str
    category: str
    reduced: bool

    @property
    def name(self) -> str:
        return f"{self.variant}-{self.category}" + ("-reduced" if self.reduced else "")

    @property
    def elite(self) -> dict[str, str]:
        return variants.elite(self.variant, self.category, self.reduced)

    @property
    def space_file(self) -> Path:
        space = "anneal" if self.variant == "anneal" else "reduced" if self.reduced else "full"
        return _FOLDER / f"{space}-space.txt"

    def parameter_text(self) -> str:
        """The space's file, without the parameters that this variant fixes or lacks."""
        lines = self.space_file.read_text(encoding="utf-8").splitlines(keepends=True)
        return "".join(line for line in lines if line.split()[0] in ("##", *self.elite))

    def scenario_text(self) -> str:
        text = (_FOLDER / "scenario.txt").read_text(encoding="utf-8")
        return with_option(text, "maxExperiments", "1000") if self.reduced else text


BUILT_IN = {
    entry.name: entry
    for reduced, names in ((False, variants.VARIANTS), (True, variants.NAMED_SEARCHES))
    for entry in (BuiltIn(v, c, reduced) for v in names for c in variants.CATEGORIES)
}


def find(name: str) -> BuiltIn:
    if name not in BUILT_IN:
        raise InputError(f"{name} is neither a file nor a scenario; `vrptune scenarios` lists them")
    return BUILT_IN[name]


def with_option(text: str, option: str, r_value: str) -> str:
    return re.sub(rf"(?m)^{option} = .*$", lambda _: f"{option} = {r_value}", text)


def whole_options(text: str) -> dict[str, str]:
    """The options of a built-in scenario that are whole numbers, read without R."""
    return dict(re.findall(r"(?m)^(\w+) = (\d+)$", text))
