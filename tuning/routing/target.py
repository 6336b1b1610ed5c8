"""Our own solver as a target."""

import pickle
import re
import shlex
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Self

from ...common.errors import FleetError, InputError, VrptuneError
from ...instance_generator.generator import SCALED, generate
from ...scenarios.catalogue import WORK
from ...solver import components, variants
from ...solver.budget import Budget
from ...solver.formats.reader import instance_files, read_with
from ...solver.instance import Instance
from ...solver.reachability import require_solvable
from ...solver.read_options import NAMES, ReadOptions
from ..history.fronts import ROUTING_SPAN
from ..space import Configuration, Parameter, Space
from ..targets.base import Run, RunSeconds, Target, TargetFunction, unstored
from ..targets.outcome import Outcome, RunError, TargetInstance, digest
from .options import SolverOptions
from .settings_files import RUNNER_NAME, read_settings, runner_path, write_settings
from .tracing import Tracer
from .users_code import UsersCode

USUAL_CUSTOMERS = 100
USERS_CODE = "target code of the"
_PILOT_FACTOR, _SHORTEST_PILOT, _LONGEST_PILOT = 3, 0.03, 20


@dataclass(frozen=True)
class SolverTarget(Target):
    """A run has either `work` or `time`. `generated` is how many instances it makes for itself.

    `vehicles` and `reading`, which has the other `ReadOptions`, say how instances are read.
    `registered` are the user's metrics, strategies and operators that its runs may name.
    """

    KIND = "solver"
    ONE_SCALE = True
    LEAST_SPAN = ROUTING_SPAN
    OPTIONS = ("time", *(declared.name for declared in fields(SolverOptions)))

    variant: str
    category: str
    work: float | None = None
    time: float | str | None = None
    vehicles: int | str | None = None
    reading: dict[str, Any] = field(default_factory=dict, hash=False)
    generated: int = 0
    layout: str | None = None
    revision: int = variants.REVISION
    traced: bool = unstored(False)
    registered: tuple[tuple[components.Key, UsersCode], ...] = unstored(())

    @property
    def budget(self) -> Budget:
        if (budget := Budget.of(self.time, self.work)) is None:
            raise InputError("the solver's settings need either work or time")
        return budget

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions(vehicles=self.vehicles, **self.reading)

    def with_budget(self, budget: Budget) -> Self:
        option = budget.as_option()
        return replace(self, time=option.get("time"), work=option.get("work"))

    def with_options(self, **given: Any) -> Self:
        for name, own_value in (
            ("count", self.generated),
            ("layout", self.generated and self.layout),
        ):
            if given.pop(name, own_value) != own_value:
                raise InputError(f"--{name} applies only to a built-in scenario, before its race")
        budget = Budget.of(given.pop("time", None), given.pop("work", None))
        stated = ReadOptions.of({name: given.pop(name) for name in NAMES if name in given})
        reading = stated.over(self.read_options).given()
        given |= {"vehicles": reading.pop("vehicles", None), "reading": reading}
        return replace(self.with_budget(budget) if budget else self, **given)

    def prepared(self, space: Space, function: TargetFunction | None) -> Self:
        values = [(p.name, text) for p in space.parameters if not p.dependent for text in p.domain]
        for name, value in values:
            variants.resolve(self.variant, self.category, {name: value})
        target = replace(super().prepared(space, function), revision=variants.REVISION)
        return target.with_registered(values)

    def with_registered(self, values: Iterable[tuple[str, str]]) -> Self:
        """Take along what these values of parameters name of the user's code."""
        keys = {key for name, value in values for key in variants.users_keys({name: value})}
        found = ((key, UsersCode(components.registered(key))) for key in sorted(keys))
        return replace(self, registered=tuple(found))

    def require_same_revision(self, identities: list[dict[str, Any]]) -> None:
        revisions = {identity.get("solver revision") for identity in identities} - {None}
        if revisions and self.revision not in revisions:
            raise InputError(
                f"this folder's results are of revision {revisions.pop()} of the solver, and this is "
                f"revision {self.revision}. `report` still shows them; for new runs, use a new folder"
            )

    def moved(self, follow: Callable[[str], str]) -> Self:
        reading = {n: follow(v) if isinstance(v, str) else v for n, v in self.reading.items()}
        return replace(self, reading=reading)

    def default(self) -> Configuration:
        return variants.default(self.variant, self.category)

    def held(self) -> dict[Parameter, str]:
        """The strategy and the metric of `fbd1` to `bd3`, which the paper's neighbours change too."""
        values = variants.resolve(self.variant, self.category, {})
        free = variants.elite(self.variant, self.category)
        return {
            Parameter(name, "", "c", components.BUILT_IN[name]): str(value)
            for name, value in values.items()
            if name not in free
        }

    def _as_run(self, configuration: Configuration) -> tuple[str, Configuration]:
        """The variant and the values of a run: with another strategy or metric, it is `hybrid`."""
        held = {parameter.name: value for parameter, value in self.held().items()}
        if all(configuration.get(name, value) == value for name, value in held.items()):
            return self.variant, configuration
        return "hybrid", self.default() | held | configuration

    def expected_seconds(self) -> RunSeconds:
        amount = self.budget.for_size(USUAL_CUSTOMERS)
        return RunSeconds(amount, _pilot_work(amount))

    def instances_in(self, path: Path) -> list[str]:
        return list(map(str, instance_files([path], self.read_options)))

    def generated_count(self) -> int:
        return self.generated

    def generate_instances(self, folder: Path, fresh: bool) -> list[str]:
        if not self.generated:
            return []
        place, seed = (folder / "fresh-instances", 1) if fresh else (folder / "instances", 0)
        layout = self.layout or SCALED
        made = generate(
            place, category=self.category, count=self.generated, seed=seed, layout=layout
        )
        paths = map(str, made)
        return list(paths) if fresh else sorted(paths)

    def instance(self, text: str) -> TargetInstance:
        instance = read_with(text, self.read_options)
        require_solvable(instance)
        return TargetInstance(instance.name, text, instance._digest, pickle.dumps(instance))

    def own_identity(self) -> dict[str, Any]:
        users = {" ".join(key): code.digest for key, code in self.registered}
        return {
            "solver revision": self.revision,
            "variant": self.variant,
            "budget of a run": self.budget.as_option(),
            "category": self.category,
            "traced": self.traced,
            **({USERS_CODE: users} if users else {}),
        } | ({"the solver's source": self.built_from} if self.is_edited else {})

    def modules(self) -> dict[str, Path]:
        return {n: path for _, code in self.registered for n, path in code.reach.sources.items()}

    def source_digest(self) -> str:
        return _source_digest()

    def load(self) -> None:
        if self.built_from not in ("", _source_of_this_worker()):
            raise RunError(
                "a worker's solver has other source than the job began with; run the command again"
            )
        for _, code in self.registered:
            code.reach.restore()

    def execute(self, run: Run) -> Outcome:
        from ...solver.search import Search

        if self.revision != variants.REVISION:
            raise VrptuneError(
                f"a worker is refused: its solver has revision {variants.REVISION}, and this one "
                f"{self.revision}"
            )
        # For each run, since a worker may serve two targets that mean other things by one name.
        components.REGISTERED.update((key, code.value) for key, code in self.registered)
        instance = unpack(run.instance.payload)
        variant, values = self._as_run(run.configuration)
        parameters = variants.for_run(variant, self.category, values, instance.customers)
        search = Search(instance, variant, parameters, self.budget, run.seed)
        tracer = Tracer(search, self.budget.for_size(instance.customers))
        search.run(tracer.watch if self.traced else None)
        search.finish()
        trace = tracer.finish() if self.traced else None
        return Outcome(search.clock.seconds, front=search.points(), trace=trace)

    def command(self, run: Run) -> str:
        options = {**self.budget.as_option(), "seed": run.seed}
        variant, values = self._as_run(run.configuration)
        if variants.users_keys(values):
            return self._call(run, variant, values)
        words = ["vrptune", "solve", run.instance.text, "--variant", variant]
        for name, value in {"category": self.category, **values, **options}.items():
            words += [] if value is None else [variants.flag(name), str(value)]
        return shlex.join(words + self.read_options.flags())

    def _call(self, run: Run, variant: str, values: Configuration) -> str:
        """In Python, since the command line knows nothing that was registered."""

        def keywords(**given: Any) -> str:
            return "".join(f", {name}={value!r}" for name, value in given.items())

        instance = f"{run.instance.text!r}{keywords(**self.read_options.given())}"
        budget = self.budget.as_option()
        options = keywords(
            variant=variant,
            category=self.category,
            parameters=dict(values),
            **budget,
            seed=run.seed,
        )
        return f"vrptune.solve(vrptune.read_instance({instance}){options})"

    def usage(self, space: Space, configuration: Configuration, instance: str) -> str:
        return self.command(Run(self, configuration, TargetInstance("", instance, ""), 0))

    def scenario_options(self, folder: Path, irace_4: bool) -> dict[str, str | float]:
        write_settings(folder, self.stored())
        return {"targetRunner": runner_path(), "execDir": "."}

    def pilot(self, instance: TargetInstance) -> Run:
        """It counts work, to be repeatable, and new defaults do not move its bounds."""
        amount = self.budget.for_size(unpack(instance.payload).customers)
        target = replace(self, variant="anneal", keyed_on=None, registered=()).with_budget(
            Budget("work", _pilot_work(amount))
        )
        return Run(target, variants.UNTUNED_ANNEAL, instance, seed=0)

    def no_front_error(self, instance: TargetInstance) -> FleetError:
        return FleetError(
            f"no run found a solution for {instance.name}; allow more vehicles with "
            "--vehicles, or give a larger budget or --reference"
        )


def target_in(folder: Path) -> SolverTarget:
    """What the folder's `solver.json` asks for."""
    return SolverTarget("hybrid", "R", work=WORK).with_options(**read_settings(folder))


def target_behind(runner: Path, folder: Path) -> SolverTarget | None:
    """The solver, if a scenario's runner and execDir stand for it."""
    return target_in(folder) if runner.name == RUNNER_NAME else None


def _source_digest() -> str:
    """Without comments and blank lines. What its readers do is part of an instance's digest."""
    folder = Path(variants.__file__).parent
    files = sorted([*folder.glob("*.py"), *folder.glob("kernels/**/*.py")])
    code = "".join(file.read_text(encoding="utf-8") for file in files)
    return digest(re.sub(r"(?m)^ *(#.*)?\n|  # .*", "", code))


_source_of_this_worker = cache(_source_digest)


def _pilot_work(budget: float) -> float:
    return min(max(_SHORTEST_PILOT, _PILOT_FACTOR * budget), _LONGEST_PILOT)


@lru_cache(maxsize=8)
def unpack(payload: bytes) -> Instance:
    """Cached with its matrices; runs come instance by instance, so a few entries do."""
    return pickle.loads(payload)
