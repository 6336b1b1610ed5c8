"""From the options of a scenario file or a log to a `Scenario`."""

import math
import os
import shutil
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from ...common.errors import InputError
from ..extension import offered
from ..scenario import Scenario
from ..space import Space
from ..targets.base import Target
from ..targets.batch_jobs import QUEUES
from ..targets.function import FunctionTarget
from ..targets.runner import DEFAULT_CMDLINE, DEFAULT_TIMEOUT, Evaluator, RunnerTarget
from ..targets.uncallable import UncallableTarget
from .option_values import OptionValues
from .r_target import RFunctionTarget
from .scenario_options import handed_on, is_on


class OptionReader(OptionValues):
    """Makes the scenario's targets of its options."""

    @cached_property
    def _handed(self) -> dict[str, str]:
        return handed_on(self.options, self._irace_4)

    def scenario(self, space: Space, for_function: bool) -> Scenario:
        jobs = int(self.number("parallel", 0))
        objects = is_on(self.options, ".pythonValues")
        marked = tuple(replace(p, objects=objects and not p.number_kind) for p in space.parameters)
        function = FunctionTarget(
            self._timeout(math.inf), objects, maximize=is_on(self.options, ".score")
        )
        return Scenario(
            name=self._file.parent.name or self._file.stem,
            space=replace(space, parameters=marked),
            target=function if for_function else self._target(),
            evaluator=None if for_function else self._evaluator(),
            repair=str(self._file) if self._is_function("repairConfiguration") else None,
            instances=self.instances("instances", "train"),
            options=self._handed,
            test_instances=self.instances("testInstances", "test"),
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
        runner, folder = self.program("targetRunner", "target-runner"), self.path("execDir", ".")
        if self._class_of("targetRunner") == "stand-in":
            return UncallableTarget("targetRunner")
        if self._is_function("targetRunner"):
            return self._function("targetRunner")
        if self._is_function("targetRunnerParallel") and not runner.is_file():
            return self._function("targetRunnerParallel")
        if is_on(self.options, "aclib"):
            return UncallableTarget("AClib wrapper")
        built_in = offered("target", "target_behind", lambda *_: None)(runner, folder)
        return built_in or self._runner(runner, folder)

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
        program, folder = str(self.program("targetEvaluator")), str(self.path("execDir", "."))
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
            maximize=is_on(self.options, ".score"),
            negates=is_on(self.options, ".score"),
        )

    def _timeout(self, default: float) -> float:
        return self.number("targetRunnerTimeout", 0) or self.number(".timeout", 0) or default
