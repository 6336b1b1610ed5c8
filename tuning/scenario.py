"""A scenario with every file read: all that later stages need, and what the store keeps of it."""

import math
import os
import re
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from ..common.checks import require_whole
from ..common.errors import InputError
from ..common.options import flag_name
from .history.costs import BALANCED, GOALS, MEAN, Timing
from .history.limits import Limit
from .history.measure import COST, SCORE, Measure
from .options.shared import Overrides
from .space import Configuration, Space
from .targets.base import Target
from .targets.outcome import TIME, fault_of_name

_RUN_BUDGETS = ("maxExperiments", "minExperiments")
# irace needs a time to be positive. One that has a limit is otherwise taken as it is.
_INSTANT = 1e-12


@dataclass(frozen=True)
class Scenario:
    """`options` go to irace as they are.

    `repair` is the scenario file or log that has its `repairConfiguration`. One that is `from_python`
    has no files, and needs no R.
    """

    name: str
    space: Space
    target: Target
    instances: list[str]
    options: dict[str, str] = field(default_factory=dict)
    initial: list[Configuration] = field(default_factory=list)
    test_instances: list[str] = field(default_factory=list)
    test_elites: int = 1
    test_iteration_elites: bool = False
    reference: str | None = None
    jobs: int | None = None
    target_version: str | None = None
    evaluator: Target | None = None
    repair: str | None = None
    stock_ordinals: bool = False
    stated_goal: str | None = None
    stated_default: Configuration | None = None
    from_python: bool = False
    limits: list[Limit] = field(default_factory=list)

    @property
    def seed(self) -> int:
        return int(float(self.options.get("seed", 0)))

    @property
    def budget(self) -> int:
        """In runs; 0 if it is one of time."""
        return max(int(float(self.options.get(name, 0))) for name in _RUN_BUDGETS)

    @property
    def max_time(self) -> float:
        """irace's maxTime: a budget in the times that the target reports. 0 if runs are counted."""
        return float(self.options.get("maxTime", 0))

    @property
    def instance_count(self) -> int:
        """Also before the target has generated them."""
        return self.target.generated_count() or len(self.instances)

    @property
    def deterministic(self) -> bool:
        return self.options.get("deterministic", "0") == "1"

    @property
    def capping(self) -> bool:
        return self.options.get("capping", "0") == "1"

    @property
    def bound_max(self) -> str:
        """The bound of a run outside the race, as a runner gets it; empty if there is none."""
        bound = float(self.options.get("boundMax", 0))
        return f"{bound:.15g}" if bound > 0 else ""

    @property
    def measure(self) -> Measure:
        """Unless the target turns out to give fronts."""
        return SCORE if self.target.maximize else COST

    @property
    def timing(self) -> Timing:
        is_exact = TIME in self.target.limited and not (self.max_time or self.capping)
        return Timing(
            budgeted=self.max_time > 0,
            capping=self.capping,
            longest=float(self.bound_max or math.inf),
            penalty=float(self.options.get("boundPar", Timing.penalty)),
            least=_INSTANT
            if is_exact
            else float(self.options.get("minMeasurableTime", Timing.least)),
        )

    @property
    def goal(self) -> str:
        """Unless it is stated: irace's F-test ranks within each instance, and all else adds costs."""
        adds = self.options.get("testType", "").lower().startswith("t")
        adds = adds or self.max_time > 0 or self.capping or self.target.ONE_SCALE
        return self.stated_goal or (MEAN if adds else BALANCED)

    def goal_for(self, measure: Measure) -> str:
        """A normalised measure is on one scale already."""
        return MEAN if measure.normalised else self.goal

    def require_a_choice(self) -> None:
        if not self.space.free_count:
            raise InputError(f"{self.name}: every parameter is fixed, so there is nothing to tune")

    def with_generated_instances(self, folder: Path) -> "Scenario":
        generated = self.target.generate_instances(folder, fresh=False)
        return replace(self, instances=generated or self.instances)

    def with_budget(self, *, runs: int | None = None, time: float | None = None) -> "Scenario":
        """A race that never spends more: so without a post-selection, which on irace 3.5 would."""
        replaced = (*_RUN_BUDGETS, "maxTime", "postselection")
        kept = {name: value for name, value in self.options.items() if name not in replaced}
        budget = (
            {"maxExperiments": str(runs)} if time is None else {"maxTime": str(math.ceil(time))}
        )
        return replace(self, options=kept | budget)

    def with_limits(self, limits: list[Limit]) -> "Scenario":
        names, given = list(dict.fromkeys(own.name for own in limits)), self.target.measure_names()
        for name in names:
            if fault := fault_of_name(name, self.space.names):
                raise InputError(f"a limit is on a further measure, and {fault}")
            if given is not None and name not in given:
                raise InputError(
                    f"there is a limit on {name}, but the target gives no such measure; a --command "
                    f"does with --measure {name}=PATTERN, and a function in a dict"
                )
        return replace(self, limits=limits, target=replace(self.target, limited=names))

    def moved(self, old_folder: Path, folder: Path) -> "Scenario":
        """If the folder of its results has moved, the files that moved with it are found again."""
        if old_folder == folder:
            return self
        follow = partial(_follow, old_folder, folder)
        return replace(
            self,
            target=self.target.moved(follow),
            evaluator=self.evaluator and self.evaluator.moved(follow),
            repair=self.repair and follow(self.repair),
            instances=list(map(follow, self.instances)),
            test_instances=list(map(follow, self.test_instances)),
            reference=self.reference and follow(self.reference),
        )


def overridden(scenario: Scenario, overrides: Overrides) -> Scenario:
    options = dict(scenario.options)
    for flag, option, value in (
        ("--budget", "maxExperiments", overrides.budget),
        ("--seed", "seed", overrides.seed),
    ):
        if value is not None:
            require_whole(flag, value, int(option != "seed"))
            options[option] = str(value)
    if overrides.budget is not None:
        options = {
            n: value for n, value in options.items() if n not in ("minExperiments", "maxTime")
        }
    options.setdefault("seed", "0")
    given = overrides.of_the_target()
    if foreign := [name for name in given if name not in scenario.target.OPTIONS]:
        raise InputError(
            f"{flag_name(Overrides, foreign[0])} does not apply to what {scenario.name} tunes"
        )
    scenario = replace(scenario, options=options, target=scenario.target.with_options(**given))
    if overrides.maximize:
        _require_a_score(scenario, overrides)
    if overrides.target_version is not None:
        scenario = replace(scenario, target_version=str(overrides.target_version))
    if overrides.goal is not None:
        if overrides.goal not in GOALS:
            raise InputError(f"--goal must be {' or '.join(GOALS)}, not {overrides.goal!r}")
        scenario = replace(scenario, stated_goal=overrides.goal)
    if overrides.stock_ordinals:
        scenario = replace(scenario, stock_ordinals=True)
    if overrides.reference:
        scenario = replace(scenario, reference=str(Path(overrides.reference).absolute()))
    if overrides.instances is not None:
        scenario = replace(scenario, instances=scenario.target.instance_texts(overrides.instances))
    return scenario


def _require_a_score(scenario: Scenario, overrides: Overrides) -> None:
    if scenario.capping:
        raise InputError("--maximize does not go with capping, where the cost is a time")
    if scenario.evaluator:
        raise InputError("--maximize does not go with a targetEvaluator; let that negate the score")
    if getattr(scenario.target, "objectives", 1) > 1 or scenario.reference or overrides.reference:
        raise InputError("--maximize does not go with fronts, whose objectives are minimised")


def _follow(old_folder: Path, folder: Path, text: str) -> str:
    """An instance's line may go on after its path, and need not name a file at all."""
    if not text.startswith(os.sep):
        return text
    ends = reversed([match.start() for match in re.finditer(r"\s|$", text)])
    places = [(text[:end], text[end:]) for end in ends]
    moves = [
        (os.path.normpath(folder / os.path.relpath(path, old_folder)), rest)
        for path, rest in places
    ]
    for path, rest in moves:
        if os.path.exists(path):  # noqa: PTH110
            return path + rest
    (old, _), (path, rest) = places[-1], moves[-1]
    return path + rest if Path(path).parent.is_dir() and not Path(old).parent.is_dir() else text
