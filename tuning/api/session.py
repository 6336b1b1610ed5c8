"""`vrptune.session`."""

import math
import threading
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from contextvars import copy_context
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, Self

from ...common.errors import InputError
from ...common.files import AnyPath
from ...common.options import Without, with_options
from ..execution.told import ToldPool
from ..execution.workers import Workers
from ..from_python.scenario import Given
from ..history.folder import Folder, Record, open_folder
from ..options.shared import Overrides, PresetOptions
from ..options.study import StudiedNeighbours, StudyOptions
from ..study.plan import Plan
from ..study.watching import EndedError
from .study import best_in, carry_out, plan_of

_TOLD = "told"
_OF_A_COMMAND = ("command", "cost", "exit_codes", "penalty", "measure")
_TAKEN = ("budget", "instances", "seed", "goal", "maximize", "on_error", "target_version")
_Options = Annotated[StudyOptions, Without("wall_time", "dry_run", *_OF_A_COMMAND)]
_Overrides = Annotated[Overrides, Without(*(set(vars(Overrides())) - set(_TAKEN)))]


@dataclass(frozen=True)
class Trial:
    """A run that `Session.ask` wants made.

    Attributes:
        id: A short text that stays the same after a restart. `tell` takes it in place of the trial.
        configuration: The value of each active parameter, as a target function gets them.
        instance: One of `instances`, or None.
        seed: For the run's random numbers.
        bound: Under capping, the time after which the run may be given up; otherwise infinite.
    """

    id: str
    configuration: dict[str, Any] = field(compare=False)
    instance: Any = field(compare=False)
    seed: int
    bound: float = math.inf


@dataclass(frozen=True)
class _AskedRecord(Record):
    """The ids of the trials that were given out and not yet told."""

    NAME = "asked"

    ids: list[str] = field(default_factory=list)


class Session:
    """A study whose runs the caller makes. `session` opens one.

    Attributes:
        ask: `ask()` gives the next `Trial`. It gives None if the study is `finished`, or if nothing
            can be chosen until an `open` trial is told. Trials that were open at a restart come again,
            once there are no others.
        tell: `tell(trial, cost)` stores the result of an open trial, given as a `Trial` or its id, in
            any order. The cost is what a target function would return.
        open: The trials that were asked for and not yet told, also before a restart.
        best: The best configuration so far, or the answer; None before any result.
        finished: Whether the study has its answer and its report.
        close: `close()` writes the report of the best so far, and frees the folder. `with` calls it.
    """

    def __init__(self, out: Path, plan: Plan) -> None:
        self._out, self._pool = out, ToldPool()
        self._asked: list[str] = []
        self._asked_here: set[str] = set()
        # The study runs on a thread of its own, but only while its caller waits.
        self._turn = threading.Condition()
        self._is_working, self._has_ended, self._is_closed = True, False, False
        self._fault: BaseException | None = None
        self.finished = False
        threading.Thread(target=copy_context().run, args=(self._drive, plan), daemon=True).start()
        try:
            self._wait()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def open(self) -> list[Trial]:
        self._wait()
        return [self._trial(name) for name in self._asked if name in self._pool.waiting]

    @property
    def best(self) -> dict[str, Any] | None:
        self._wait()
        return best_in(self._out)

    def ask(self) -> Trial | None:
        self._wait()
        self._require_open()
        left = [name for name in self._pool.waiting if name not in self._asked_here]
        if self._has_ended or not left:
            return None
        name = min(left, key=self._asked.__contains__)
        self._asked_here.add(name)
        self._note([*self._asked, name])
        return self._trial(name)

    def tell(self, trial: Trial | str, cost: Any) -> None:
        self._wait()
        self._require_open()
        name = trial.id if isinstance(trial, Trial) else trial
        if self._has_ended or name not in self._pool.waiting:
            raise InputError(f"the trial {name!r} is not open: it was told already, or never asked")
        self._pool.tell(name, cost)
        self._resume()

    def close(self) -> None:
        self._is_closed = True
        self._resume()

    def _trial(self, name: str) -> Trial:
        return Trial(name, *self._pool.arguments(name))

    def _note(self, names: list[str]) -> None:
        self._asked = [name for name in dict.fromkeys(names) if name in self._pool.waiting]
        self._folder.write(_AskedRecord(self._asked))

    def _require_open(self) -> None:
        if self._is_closed or (self._has_ended and not self.finished):
            raise InputError("this session has ended; open another in the same folder to go on")

    def _resume(self) -> None:
        with self._turn:
            self._is_working = not self._has_ended
            self._turn.notify_all()
        self._wait()

    def _wait(self) -> None:
        with self._turn:
            self._turn.wait_for(lambda: not self._is_working)
            fault, self._fault = self._fault, None
        if fault:
            raise fault

    # On the study's thread

    def _drive(self, plan: Plan) -> None:
        try:
            with open_folder(self._out, create=not plan.more) as folder:
                self._folder: Folder = folder
                self._asked = (folder.read(_AskedRecord) or _AskedRecord()).ids
                workers = Workers(self._pool)
                workers.on_idle = self._pause
                _, self.finished = carry_out(folder, plan, trials, lambda: nullcontext(workers))
        except BaseException as fault:
            self._fault = fault
        with self._turn:
            self._is_working, self._has_ended = False, True
            self._turn.notify_all()

    def _pause(self) -> None:
        with self._turn:
            if not self._is_closed:
                self._is_working = False
                self._turn.notify_all()
                self._turn.wait_for(lambda: self._is_working)
        if self._is_closed:
            raise EndedError


def trials(configuration: dict[str, Any], instance: Any, seed: int) -> None:
    """Stands for the caller as the study's target, and names its folder."""


@with_options
def session(
    out: AnyPath,
    *,
    space: Mapping[str, Any] | AnyPath,
    scenario: Mapping[str, Any] | None = None,
    forbid: Callable[[dict[str, Any]], object] | None = None,
    options: _Options,
    overrides: _Overrides,
    neighbours: StudiedNeighbours,
) -> Session:
    """A `study` of runs that vrptune cannot start: ask for trials, and tell their costs.

    It has the same stages, results and report. The same call again goes on.

    Args:
        out: The folder for the runs and the report.
        space: The parameters, as in `study`.
        scenario: A dict of irace's options, as in `study`.
        forbid: `forbid(configuration)` is true for those that must not run.

    Returns:
        A `Session`.

    Raises:
        InputError: The space or an option is wrong.

    Example:
        >>> with vrptune.session("oven", space={"heat": (150, 250)}, runs=20) as oven:
        ...     while trial := oven.ask():
        ...         oven.tell(trial, abs(trial.configuration["heat"] - 180))
        >>> abs(oven.best["heat"] - 180) < 10
        True
    """
    overrides = replace(overrides, target_version=overrides.target_version or _TOLD)
    given = Given(scenario, space, forbid, options.default, trials, options)
    plan = plan_of(out, given, options, PresetOptions(), overrides, neighbours)
    return Session(Path(out).absolute(), plan)
