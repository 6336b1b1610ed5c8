"""A user's target runner, called as irace calls it but without a shell."""

import math
import os
import re
import shlex
import shutil
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from ...common.checks import require_whole
from ...common.errors import InputError
from ...common.ownership import file_digest
from ...common.retry import TransientError
from ..space import Configuration, Space
from .base import REJECT, REJECTION_ADVICE, Run, Target, TargetFunction, unstored
from .batch_jobs import Submitted
from .instances import instance_words, shell_words
from .named_files import named_by_script, programs_among, words_in
from .outcome import Outcome, RunError, TargetInstance, TimeLimitError
from .process import call

DEFAULT_TIMEOUT = 3600.0
DEFAULT_CMDLINE = "{configurationID} {instanceID} {seed} {instance} {bound} {targetRunnerArgs}"


@dataclass(frozen=True)
class RunnerTarget(Target):
    """`folder` is irace's execDir. With several `objectives`, the runner prints a front.

    A `timed` one prints its time after the cost. An `evaluated` one prints no cost: at most its time,
    or the id of its job in the `queue`.
    """

    KIND = "external"
    OPTIONS = ("time", "objectives", "on_error", "maximize")
    SHARES_FILES = True
    ROLE = "target runner"

    runner: str
    folder: str
    launcher: str = ""
    cmdline: str = DEFAULT_CMDLINE
    timeout: float = DEFAULT_TIMEOUT
    retries: int = 0
    objectives: int = 1
    timed: bool = False
    evaluated: bool = False
    queue: str = ""
    switches: dict[str, str] = unstored()

    def with_options(self, **given: Any) -> Self:
        require_whole("--objectives", given.get("objectives", 1), 1)
        if self.evaluated and given.get("on_error") == REJECT:
            raise InputError("--on-error does not go with a targetEvaluator; let that print Inf")
        return super().with_options(**given)

    def prepared(self, space: Space, function: TargetFunction | None) -> Self:
        switches = {parameter.name: parameter.switch for parameter in space.parameters}
        return replace(super().prepared(space, function), switches=switches)

    def usage(self, space: Space, configuration: Configuration, instance: str) -> str:
        target = self.prepared(space, None)
        return target.command(Run(target, configuration, TargetInstance("", instance, ""), 0))

    def scenario_options(self, folder: Path, irace_4: bool) -> dict[str, Any]:
        options: dict[str, Any] = {"targetRunner": Path(self.runner), "execDir": Path(self.folder)}
        cmdline = self.cmdline
        if self.launcher:
            options["targetRunnerLauncher"] = Path(self.launcher)
            around = cmdline.replace(DEFAULT_CMDLINE, "{targetRunnerArgs}")
            if around != cmdline and not irace_4:
                options["targetRunnerLauncherArgs"], cmdline = around, DEFAULT_CMDLINE
        if cmdline != DEFAULT_CMDLINE:
            options["targetCmdline"] = cmdline
        if self.timeout != DEFAULT_TIMEOUT:
            options["targetRunnerTimeout" if irace_4 else ".timeout"] = self.timeout
        if self.retries:
            options["targetRunnerRetries"] = self.retries
        if self.queue:
            options["batchmode"] = self.queue
        if self.objectives > 1:
            options[".objectives"] = self.objectives
        return options

    def working_folder(self) -> Path:
        return Path(self.folder)

    def own_identity(self) -> dict[str, Any]:
        runner = Path(self.runner)
        readable = os.access(runner, os.R_OK) and runner.is_file()
        return {
            "target runner": file_digest(runner) if readable else self.runner,
            # By its name alone, a launcher can move with the project.
            "command line": [Path(self.launcher).name, self.cmdline, self.switches],
            "objectives": self.objectives,
        }

    def named_files(self) -> list[Path]:
        """Those in its command line, and those that its script spells out, such as the program."""
        runner, folder = Path(self.runner), Path(self.folder)
        words = [self.launcher, *words_in(self.cmdline)]
        named = [*(folder / word for word in words), *named_by_script(runner, folder)]
        return named + programs_among(path.name for path in named)

    def moved(self, follow: Callable[[str], str]) -> Self:
        # Some folder lies at nearly any relative place, so execDir moves only with the runner.
        along = follow(self.runner) != self.runner or not Path(self.folder).exists()
        folder = follow(self.folder) if along else self.folder
        return replace(
            self, runner=follow(self.runner), launcher=follow(self.launcher), folder=folder
        )

    def require_runnable(self, example: Run) -> None:
        program = self.launcher or self.runner
        if not Path(self.runner).is_file():
            fault = f"the {self.ROLE} {self.runner} does not exist"
        elif not shutil.which(program):
            fault = f"{program} is not executable; try: chmod +x {shlex.quote(program)}"
        elif not Path(self.folder).is_dir():
            fault = f"execDir {self.folder} is not a folder"
        else:
            return
        raise InputError(f"{fault}\ncommand: {self.command(example)}")

    def command(self, run: Run) -> str:
        return f"cd {shlex.quote(self.folder)} && {shlex.join(self._arguments(run))}"

    def switch_words(self, configuration: Configuration) -> list[str]:
        given = [
            s + configuration[name] for name, s in self.switches.items() if name in configuration
        ]
        try:
            # A quote may open in one switch and close in another.
            return shlex.split(" ".join(given))
        except ValueError:
            return [word for text in given for word in shell_words(text)]

    def execute(self, run: Run) -> Outcome:
        started = time.perf_counter()
        try:
            done = call(self._arguments(run), self.folder, self.timeout)
        except OSError as fault:
            raise RunError(
                f"the {self.ROLE} cannot start: {fault.strerror} (does its first line name an "
                "interpreter that exists?)"
            ) from None
        seconds = time.perf_counter() - started
        if done.status == 0 and self.queue and len(job := done.output.split()) == 1:
            return Submitted(
                seconds, job=job[0].partition(";")[0]
            )  # `sbatch --parsable` may add more
        if done.status == 0 and (outcome := self._parse(done.output, seconds)):
            return outcome
        kind = TimeLimitError if done.status is None else RunError
        cause = f"the {self.ROLE} {self._describe(done.status)}"
        brief = cause if done.status else f"the {self.ROLE} printed no cost"
        failure = kind(f"{cause}\n{done.shown()}", brief * (done.status is not None))
        # A runner that something killed, as a machine short of memory does, gets one more try.
        raise TransientError(failure, retries=max(self.retries, (done.status or 0) < 0))

    def _arguments(self, run: Run) -> list[str]:
        fields = {
            "{configurationID}": [run.irace_ids[0]],
            "{instanceID}": [run.irace_ids[1]],
            "{seed}": [str(run.seed)],
            "{instance}": instance_words(run.instance.text, Path(self.folder)),
            "{bound}": [run.bound] if run.bound else [],
            "{batch}": [str(len(run.batch)), *run.batch],
            "{targetRunner}": [self.runner],
            "{targetRunnerArgs}": self.switch_words(run.configuration),
        }
        words = [self.launcher or self.runner]
        for word in shell_words(self.cmdline):
            filled = re.sub(r"\{\w+\}", lambda name: " ".join(fields.get(name[0], [name[0]])), word)
            quoted = f'"{word}"' in self.cmdline or f"'{word}'" in self.cmdline
            words += [filled] if quoted else fields.get(word, [filled])
        return words

    def _parse(self, output: str, seconds: float) -> Outcome | None:
        try:
            lines = output.lower().replace("d", "e").splitlines()  # R reads Fortran's 1.5D+02
            rows = [[float(word) for word in line.split()] for line in lines]
        except ValueError:
            return None
        numbers = [number for row in rows for number in row]
        if self.evaluated:
            valid = self.timed <= len(numbers) <= 1 and all(map(math.isfinite, numbers))
            return Outcome(seconds, time=next(iter(numbers), None)) if valid else None
        # irace rejects a configuration for -Inf too.
        if numbers and math.isinf(numbers[0]) and (len(numbers) < 3 or np.isinf(numbers).all()):
            return Outcome(seconds, cost=math.inf, time=next(filter(math.isfinite, numbers), None))
        if self.objectives == 1:
            # irace allows the time after the cost.
            valid = 1 + self.timed <= len(numbers) <= 2 and all(map(math.isfinite, numbers))
            reported = numbers[1] if len(numbers) == 2 else None
            return Outcome(seconds, cost=numbers[0], time=reported) if valid else None
        if {len(row) for row in rows if row} != {self.objectives} or not np.isfinite(numbers).all():
            return None
        return Outcome(seconds, front=np.reshape(numbers, (-1, self.objectives)))

    def _describe(self, status: int | None) -> str:
        if status is None:
            return f"did not finish in {self.timeout:g} s (--time sets the limit)"
        if status:
            return f"exited with {status}" if status > 0 else f"was killed by signal {-status}"
        if self.evaluated:
            wanted = "the id of its job" if self.queue else "its time" if self.timed else "no cost"
            return f"must print {wanted}, since the scenario has a targetEvaluator"
        if self.timed and self.objectives == 1:
            wanted = "two numbers, the cost and the time, since the scenario has maxTime or capping"
        elif self.objectives == 1:
            wanted = "a number, the cost, and nothing else (for fronts give --objectives)"
        else:
            wanted = f"one point a line, each of {self.objectives} finite numbers"
        return f"must print {wanted}; {REJECTION_ADVICE}"


@dataclass(frozen=True)
class Evaluator(RunnerTarget):
    KIND = "evaluator"
    ROLE = "target evaluator"

    cmdline: str = "{configurationID} {instanceID} {seed} {instance} {batch}"

    def scenario_options(self, folder: Path, irace_4: bool) -> dict[str, Any]:
        return {"targetEvaluator": Path(self.runner)}
