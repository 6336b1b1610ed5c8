"""`vrptune.StudyResult`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from ...common.errors import InputError, VrptuneError
from ..from_python.configurations import checked, listed_in
from ..irace.rules import Rules
from ..irace.session import RSession
from ..records.listing import run_table
from ..report.contents import Contents, combined_influence
from ..report.pages import Parts
from ..report.terminal import summary, unmet_limits_in
from ..search.model.predictions import predict


@dataclass(frozen=True)
class StudyResult:
    """What `study` returns. A notebook shows it as a summary, with the report folded below.

    Attributes:
        runs: The runs expected beforehand; 0 under a budget of time.
        seconds: The time expected beforehand; None for a target whose runs take an unknown time.
        report: The path of `report.html`; None after a dry run.
        best: The answer: the value of each active parameter, as a target function gets them. None
            after a dry run. For a preset with several tunings it is the first one's, and `best.csv`
            has them all.
        finished: False if `callback` or `wall_time` ended the study before its validation. `best` is
            then the best so far.
        meets_limits: False if the runs of `best` do not keep to `at_most` and `at_least`.
        simplest: As `best`, but with the fewest changes to the default that were measured to keep
            nearly all of its gain. It is `best` where no fewer are shown to do.
        history: Every run, as `history` gives them.
        effects: The table of `effects.csv`: each one-parameter change of the answer, with its verdict.
            Like the next two, it is empty if the study had no runs for it.
        ranking: The table of `ranking.csv`: the parameters, by how much they matter.
        validation: The table of `validation-tests.csv`: the answer against the default and the others,
            with the means of any further measures.
        predict: `predict(configuration)` gives the `cost` (or score) that the model of all runs expects
            of it, by the study's goal, and the `low` and `high` ends of a 95 % interval. Values that are
            left out are the answer's. Each call fits the model, so give many as a list, for a DataFrame.
            It raises `VrptuneError` where cross-validation does not support the model.
    """

    runs: int
    seconds: float | None
    report: Path | None
    best: dict[str, Any] | None = None
    finished: bool = True

    @cached_property
    def meets_limits(self) -> bool:
        return not unmet_limits_in(self._folder)

    @cached_property
    def simplest(self) -> dict[str, Any] | None:
        if self.best is None or not self.finished:
            return self.best
        tuned, study = self._tunings[0].tuned, self._tunings[0].influence
        if not (tuned and study and (ablation := study.ablations.get("1"))):
            return self.best
        return tuned.scenario.space.typed(ablation.simplest.configuration)

    @cached_property
    def history(self) -> pd.DataFrame:
        return run_table(self._folder, values=True)

    @cached_property
    def effects(self) -> pd.DataFrame:
        return study.effects if (study := combined_influence(self._tunings)) else pd.DataFrame()

    @cached_property
    def ranking(self) -> pd.DataFrame:
        return study.ranking if (study := combined_influence(self._tunings)) else pd.DataFrame()

    @cached_property
    def validation(self) -> pd.DataFrame:
        validation = self._tunings[0].validation
        return validation.differences if validation else pd.DataFrame()

    def predict(self, configuration: Mapping[str, Any] | Iterable[Mapping[str, Any]]) -> Any:
        tuned, found = self._tunings[0].tuned, self._tunings[0].found
        if not (tuned and found):
            raise VrptuneError("the study was stopped; take it to its end first")
        space, is_one = tuned.scenario.space, isinstance(configuration, Mapping)
        given: Any = [configuration] if is_one else configuration
        with RSession() as session:
            listed = [
                checked(found.best | values, Rules(space, session), "the configuration")
                for entry in given
                for values in listed_in(entry, space, "the configuration")
            ]
        if not (predicted := predict(tuned.scenario, found.runs, listed)):
            raise VrptuneError("the model does not predict these runs; more runs may help (more=)")
        shown = (
            tuned.measure.shown_interval(*predicted)
            if tuned.scenario.target.maximize
            else predicted
        )
        table = pd.DataFrame(dict(zip(("cost", "low", "high"), shown, strict=True)))
        return table.iloc[0].rename(None) if is_one else table

    @property
    def _folder(self) -> Path:
        if self.report is None:
            raise InputError("a dry run has no results")
        return Path(self.report).parent

    @cached_property
    def _tunings(self) -> list[Contents]:
        return Parts.of(Contents(self._folder)).tunings

    def _repr_html_(self) -> str | None:
        if not (page := getattr(self.report, "_repr_html_", lambda: None)()):
            return None
        lines = (
            f"<pre>{escape(line.strip())}</pre>"
            if line.startswith(" ")
            else f"<p>{escape(line)}</p>"
            for line in summary(self._folder)
        )
        return f"{''.join(lines)}<details><summary>The report</summary>{page}</details>"
