"""An R function of the user's scenario as a target."""

import math
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from ...common.errors import InputError
from ..space import Space
from ..targets.base import REJECTION_ADVICE, Run, Target, TargetFunction, unstored
from ..targets.named_files import words_in
from ..targets.outcome import Outcome, RunError
from .aliases import for_irace
from .option_values import OptionValues
from .r_values import Borrowed, r_source, r_space
from .scenario_options import screen
from .session import RSession

# A worker keeps an R for each function. It ends with the worker.
_sessions: dict[str, RSession] = {}


@dataclass(frozen=True)
class RFunctionTarget(Target):
    """The `option` of the scenario file or log `source`, called in execDir, its `folder`.

    `borrowed` are the other options that it needs and that no text can hold. If it is `evaluated`,
    it returns no cost. One that `negates` returns minus a score, as `negating.py` writes it.
    """

    KIND = "r function"
    OPTIONS = ("time", "maximize")
    STOPS_ITSELF = False
    SHARES_FILES = True

    source: str
    option: str
    folder: str
    timeout: float = math.inf
    evaluated: bool = False
    borrowed: list[str] = field(default_factory=list)
    negates: bool = False
    space: Space | None = unstored()
    # Filled at the first need, and shared by the copies of a prepared target.
    digests: list[str] = unstored()

    @property
    def reaches_irace_negated(self) -> bool:
        return self.negates

    def with_options(self, **given: Any) -> Self:
        if given.get("maximize") and self.option != "targetRunner":
            raise InputError(
                f"--maximize does not go with {self.option}; let that negate the score"
            )
        return super().with_options(**given)

    def prepared(self, space: Space, function: TargetFunction | None) -> Self:
        """It starts no R: a report asks for this, and must run no code of a log or a scenario."""
        r_source(self.source)
        return replace(super().prepared(space, function), space=space, digests=[])

    def own_identity(self) -> dict[str, Any]:
        if not self.digests:
            with RSession() as session:
                asked = {"source": r_source(self.source), "name": self.option}
                self.digests.extend(session.call("code_digest", self.source, None, **asked))
        return {"target function in R": self.digests[0]}

    def named_files(self) -> list[Path]:
        words = words_in(r_source(self.source).get("text", ""))
        return [Path(self.folder, word) for word in words if not word.endswith(".txt")]

    def working_folder(self) -> Path:
        return Path(self.folder)

    def moved(self, follow: Callable[[str], str]) -> Self:
        along = follow(self.source) != self.source or not Path(self.folder).exists()
        return replace(
            self, source=follow(self.source), folder=follow(self.folder) if along else self.folder
        )

    def scenario_options(self, folder: Path, irace_4: bool) -> dict[str, Any]:
        borrowed = dict.fromkeys([self.option, *self.borrowed], Borrowed(self.source))
        return borrowed | {"execDir": Path(self.folder)} | super().scenario_options(folder, irace_4)

    def command(self, run: Run) -> str:
        values = ", ".join(f"{name} = {value}" for name, value in run.configuration.items())
        return (
            f"{self.option} of {self.source}, on {run.instance.text} with seed {run.seed}: {values}"
        )

    def load(self) -> None:
        session = _sessions[self.option] = _sessions.get(self.option) or RSession()
        assert self.space
        source, space = r_source(self.source), r_space(self.space)
        resolved = _resolved(Path(self.source), source, session)
        session.call(
            "prepare_calls",
            self.source,
            source=source,
            space=space,
            folder=self.folder,
            resolved=resolved,
        )
        session.take_console()  # R's start, and the scenario's own greeting

    def execute(self, run: Run) -> Outcome:
        session, started = _sessions[self.option], time.perf_counter()
        assert self.space
        described = {
            "configuration": for_irace(self.space, [run.configuration])[0],
            "ids": list(run.irace_ids),
            "seed": str(run.seed),
            "instance": run.instance.text,
            "bound": [run.bound] if run.bound else [],
            "batch": list(run.batch),
        }
        try:
            output = session.call(
                "call_user", f"{self.option} failed", name=self.option, run=described
            )
        except InputError as fault:
            raise RunError(str(fault)) from None
        finally:
            sys.stdout.write(session.take_console())
        cost, reported = (next(iter(output[name]), None) for name in ("cost", "time"))
        if not self.evaluated and (cost is None or math.isnan(cost)):
            raise RunError(f"{self.option} must return a number as its cost; {REJECTION_ADVICE}")
        cost = -cost if cost and self.negates else cost
        cost = math.inf if cost == -math.inf else cost  # irace rejects both
        reported = reported if reported is not None and math.isfinite(reported) else None
        return Outcome(
            time.perf_counter() - started, cost=None if self.evaluated else cost, time=reported
        )


def _resolved(file: Path, source: dict[str, str], session: RSession) -> dict[str, Any]:
    """What irace works out before it hands a function its `scenario`: whole paths, and instances."""
    options = screen(session.call("read_scenario", file, source=source), file, strict=False)
    values = OptionValues(options, file, session, session.is_version_4)
    paths = [name for name in options if name.endswith(("Dir", "File")) and values.text(name)]
    resolved: dict[str, Any] = {name: str(values.path(name)) for name in paths}
    for listed, prefix in (("instances", "train"), ("testInstances", "test")):
        with suppress(InputError):  # --instances may stand in for files that are gone
            if listed not in options and (instances := values.instances(listed, prefix)):
                resolved[listed] = instances
    return resolved | {"scenarioFile": str(file)}
