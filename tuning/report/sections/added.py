"""Further validations: against the user's own configurations, or on other instances."""

from dataclasses import dataclass
from pathlib import Path

from ....common.files import save_frame
from ...analysis.validate.matches import LABELS, Validation
from ...records.validation import ANSWER, DEFAULT
from .. import gains, labels
from ..answer import Answer
from ..blocks import Block, Cell, Group, Table, Text
from ..contents import Contents
from ..gallery import digest
from . import validation


@dataclass(frozen=True, kw_only=True)
class _Added(gains.Validated):
    """`best` is what the page calls the configuration that was put to the test."""

    best: str

    def name(self, key: str) -> str:
        return self.best if key == ANSWER else super().name(key)

    def remarks(self) -> list[str]:
        of_the_default = DEFAULT in self.entrants
        return [line for line in super().remarks() if of_the_default or line != gains.NO_DEFAULT]


def write_files(contents: Contents, folder: Path) -> None:
    for stem, own in _numbered(contents).items():
        save_frame(own.runs, folder / f"{stem}.csv")
        save_frame(own.differences, folder / f"{stem}-tests.csv")
        save_frame(own.by_instance.reset_index(), folder / f"{stem}-instances.csv")


def lines(answer: Answer) -> list[str]:
    """For the terminal."""
    said = []
    for stem, own in _worded(answer).items():
        said.append(f"{stem}: {own.verdict()}")
        measure = own.validation.record.measure
        for match in own.matches:
            means = (gains.level(m, measure) for m in (match.costs.mean, match.costs.mean_against))
            change, interval = gains.change(match.costs, measure)
            said.append(
                f"  {own.name(match.against)}: {' against '.join(means)}, {change} ({interval})"
            )
    return said


def blocks(answer: Answer) -> list[Block]:
    """The latest is open."""
    shown: list[Block] = []
    for stem, own in reversed(_worded(answer).items()):
        tests, *rest = validation.blocks(own, digest(own.validation.record), stem)
        parts = [
            Text(" ".join([own.verdict(), *own.remarks()])),
            tests,
            Group([_by_instance(own, stem), *rest], "By instance, and the runs"),
        ]
        shown += [Group(parts, f"On {own.validation.record.grid}")] if shown else parts
    return shown


def _numbered(contents: Contents) -> dict[str, Validation]:
    """By the stem of their files. The folder's own validation is the first."""
    return {f"validation-{k}": Validation(own) for k, own in enumerate(contents.added, 2)}


def _worded(answer: Answer) -> dict[str, _Added]:
    def best(own: Validation) -> str:
        is_current = own.record.entrants[ANSWER] == answer.configuration
        return answer.name if is_current else "an earlier answer"

    return {
        stem: _Added(own, answer.tuned.scenario, answer.tuned.origin, best=best(own))
        for stem, own in _numbered(answer.contents).items()
    }


def _by_instance(own: _Added, stem: str) -> Table:
    means = own.validation.by_instance[[LABELS.get(key, key) for key in own.shown]]
    rows = [
        [name, *(Cell(labels.number(mean, digits=4), mean, "number") for mean in row)]
        for name, *row in means.itertuples()
    ]
    headings = ["Instance", *(labels.capital(own.name(key)) for key in own.shown)]
    return Table(headings, rows, f"{stem}-instances.csv", f"{stem}-instances")
