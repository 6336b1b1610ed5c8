"""From the options of a scenario file or a log to a `Scenario`."""

import math
import os
import shutil
from pathlib import Path

from ...common.errors import InputError
from ...common.ownership import is_output
from ...common.source import Source
from ..extension import extension
from ..scenario import Scenario
from ..space import Space
from ..targets.base import Target
from ..targets.batch_jobs import QUEUES
from ..targets.function import FunctionTarget
from ..targets.runner import DEFAULT_CMDLINE, DEFAULT_TIMEOUT, Evaluator, RunnerTarget
from ..targets.uncallable import UncallableTarget
from .r_target import RFunctionTarget
from .scenario_options import Options, handed_on, is_on
from .session import RSession


class OptionReader:
    """Relative paths, irace's defaults among them, start at the folder of `file`."""

    def __init__(self, options: Options, file: Path, session: RSession, irace_4: bool) -> None:
        self.options, self._file, self._session = options, file, session
        self._irace_4, self._handed = irace_4, handed_on(options, irace_4)

    def text(self, name: str, default: str = "") -> str:
        value = self.options.get(name)
        return value[0] if isinstance(value, list) else default

    def number(self, name: str, default: float) -> float:
        return Source(self._file).number(self.text(name, str(default)), name)

    def path(self, name: str, default: str = "") -> Path:
        return Path(
            os.path.normpath(self._file.parent / Path(self.text(name, default)).expanduser())
        )

    def scenario(self, space: Space, for_function: bool) -> Scenario:
        jobs = int(self.number("parallel", 0))
        return Scenario(
            name=self._file.parent.name or self._file.stem,
            space=space,
            target=FunctionTarget(self._timeout(math.inf)) if for_function else self._target(),
            evaluator=None if for_function else self._evaluator(),
            repair=str(self._file) if self._is_function("repairConfiguration") else None,
            instances=self._instances("instances", "train"),
            options=self._handed,
            test_instances=self._instances("testInstances", "test"),
            test_elites=int(self.number("testNbElites", 1)),
            test_iteration_elites=bool(self.number("testIterationElites", 0)),
            reference=str(self.path(".reference")) if ".reference" in self.options else None,
            target_version=self.text(".targetVersion") or None,
            # Under MPI, `parallel` counts the cores of many machines.
            jobs=(min(jobs, os.cpu_count() or 1) if is_on(self.options, "mpi") else jobs) or None,
        )

    def _class_of(self, name: str) -> str:
        value = self.options.get(name)
        return value["class"][0] if isinstance(value, dict) else ""

    def _is_function(self, name: str) -> bool:
        return self._class_of(name) == "function"

    def _target(self) -> Target:
        runner, folder = self.path("targetRunner", "target-runner"), self.path("execDir", ".")
        if self._class_of("targetRunner") == "stand-in":
            return UncallableTarget("targetRunner")
        if self._is_function("targetRunner"):
            return self._function("targetRunner")
        if self._is_function("targetRunnerParallel") and not runner.is_file():
            return self._function("targetRunnerParallel")
        if is_on(self.options, "aclib"):
            return UncallableTarget("AClib wrapper")
        return extension().target_behind(runner, folder) or self._runner(runner, folder)

    def _runner(self, runner: Path, folder: Path) -> RunnerTarget:
        launcher, cmdline = (
            self.text("targetRunnerLauncher"),
            self.text("targetCmdline", DEFAULT_CMDLINE),
        )
        if launcher:
            launcher = shutil.which(launcher) or str(self.path("targetRunnerLauncher"))
            if "{targetRunner}" not in cmdline:
                around = self.text("targetRunnerLauncherArgs", "{targetRunner} {targetRunnerArgs}")
                cmdline = around.replace("{targetRunnerArgs}", cmdline)
        queue = self.text("batchmode").lower() if is_on(self.options, "batchmode") else ""
        if queue and not (queue in QUEUES and "targetEvaluator" in self.options):
            raise InputError(
                f"{self._file}: batchmode needs a targetEvaluator, and one of {', '.join(QUEUES)}"
            )
        return RunnerTarget(
            runner=str(runner),
            folder=str(folder),
            launcher=launcher,
            cmdline=cmdline,
            timeout=self._timeout(DEFAULT_TIMEOUT + self.number("boundMax", 0)),
            retries=int(self.number("targetRunnerRetries", 0)),
            objectives=int(self.number(".objectives", 1)),
            timed=not queue and ("maxTime" in self._handed or self._handed.get("capping") == "1"),
            evaluated="targetEvaluator" in self.options,
            queue=queue,
        )

    def _evaluator(self) -> Target | None:
        if self._is_function("targetEvaluator"):
            return self._function("targetEvaluator")
        if not self.text("targetEvaluator"):
            return None
        program, folder = str(self.path("targetEvaluator")), str(self.path("execDir", "."))
        return Evaluator(program, folder, timeout=self._timeout(DEFAULT_TIMEOUT))

    def _function(self, name: str) -> RFunctionTarget:
        others = ("targetRunnerData", "instances", "testInstances")
        return RFunctionTarget(
            source=str(self._file),
            option=name,
            folder=str(self.path("execDir", ".")),
            timeout=self._timeout(math.inf),
            evaluated=name != "targetEvaluator" and "targetEvaluator" in self.options,
            borrowed=[other for other in others if other in self.options],
        )

    def _timeout(self, default: float) -> float:
        return self.number("targetRunnerTimeout", 0) or self.number(".timeout", 0) or default

    def _instances(self, listed: str, prefix: str) -> list[str]:
        folder_option, file_option = f"{prefix}InstancesDir", f"{prefix}InstancesFile"
        if listed in self.options:
            return self.options[listed]
        folder = self.path(folder_option, "Instances")
        has_folder = bool(self.text(folder_option))
        if prefix == "train" and folder_option not in self.options:
            # irace 3.5 puts its default folder before the lines of a list too, and 4.x does not.
            has_folder = folder.is_dir() and not (self._irace_4 and file_option in self.options)
        if file_option in self.options:
            lines = (text.split("#")[0].strip() for text in Source(self.path(file_option)).lines())
            return [f"{folder}/{line}" if has_folder else line for line in lines if line]
        if not has_folder:
            return []
        if prefix == "test" and not folder.is_dir():
            raise InputError(f"{self._file}: {folder_option} {folder} is not a folder")
        # R's order, which follows the locale, decides which seed each instance gets.
        files = self._session.call("list_instances", folder, folder=str(folder))
        return [file for file in files if not is_output(Path(file), folder)]
