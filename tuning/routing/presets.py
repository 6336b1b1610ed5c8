"""The presets of `study`: several of our variants, tuned and then compared."""

from dataclasses import dataclass, replace
from pathlib import Path

from ...common.errors import InputError, log
from ...scenarios import catalogue
from ...solver import variants as named
from ...solver.formats.reader import instance_files, read_instance, read_with
from ..execution.workers import Workers
from ..history.folder import Folder
from ..irace.parameter_file import read_space
from ..options.influence import InfluenceOptions
from ..options.shared import Overrides
from ..options.study import MODEL, PAPER
from ..scenario import Scenario
from ..space import Configuration, Parameter
from ..study.budget import Shares
from ..study.plan import Estimate, Plan
from ..study.pooling import VerdictPool
from . import downloading
from .built_in import built_in
from .comparing import Conditions, run_comparison
from .entrants import named_entrant
from .options import PresetOptions
from .target import USUAL_CUSTOMERS, SolverTarget


@dataclass(frozen=True)
class Preset:
    variants: tuple[str, ...]
    categories: tuple[str, ...]
    budget: int | None
    work: float
    seeds: int
    rivals: tuple[str, ...]  # compared at their defaults, beside the tuned variants
    public_sets: bool
    method: str
    shares: Shares | None = None


PRESETS = {
    # Our solver's runs are noisy, and this preset is there to show verdicts, so they get more.
    "quick": Preset(
        variants=("hybrid",),
        categories=("R",),
        budget=450,
        work=0.07,
        seeds=2,
        rivals=("reference", "bd2", "fbd2", "anneal"),
        public_sets=False,
        method=MODEL,
        shares=Shares(0.14, 0.07, retuning=0.04, selection=0.04, validation=0.06, explain=0.48),
    ),
    "paper": Preset(
        variants=named.PAPER_VARIANTS,
        categories=named.CATEGORIES,
        budget=None,
        work=catalogue.WORK,
        seeds=30,
        rivals=(),
        public_sets=True,
        method=PAPER,
    ),
}


@dataclass(frozen=True)
class PresetComparison:
    """Without `benchmarks`, it runs on the fresh instances of the validation."""

    scenarios: list[Scenario]
    rivals: tuple[str, ...]
    conditions: Conditions
    benchmarks: list[Path]

    def estimate(self) -> Estimate:
        variants = {_solver(scenario).variant for scenario in self.scenarios}
        each = (len(variants) + len(self.rivals)) * self.conditions.seeds
        counts = {_solver(s).category: s.instance_count for s in self.scenarios}
        sizes = [read_with(file, self.conditions.reading).customers for file in self.benchmarks]
        sizes = sizes or [USUAL_CUSTOMERS] * sum(counts.values())
        seconds = sum(self.conditions.budget_for(size).for_size(size) for size in sizes)
        return Estimate(each * len(sizes), each * seconds)

    def run(self, workers: Workers, folder: Folder, answers: list[Configuration]) -> None:
        entrants = {rival: dict(named_entrant(rival)) for rival in self.rivals}
        fresh = {}
        for scenario, answer in zip(self.scenarios, answers, strict=True):
            target, home = _solver(scenario), folder.path.parent / scenario.name
            tuned = entrants.setdefault(f"{target.variant} tuned", {})
            tuned[target.category] = target.variant, answer
            if target.category not in fresh:
                generated = target.generate_instances(home, fresh=True)
                fresh[target.category] = generated or scenario.instances
        files = dict.fromkeys(Path(file) for own in fresh.values() for file in own)
        run_comparison(workers, folder, self.benchmarks or list(files), entrants, self.conditions)


def plan_preset(options: PresetOptions, overrides: Overrides, neighbours: InfluenceOptions) -> Plan:
    name = options.preset or "quick"
    if name not in PRESETS:
        raise InputError(f"--preset must be {' or '.join(PRESETS)}, not {name!r}")
    preset, reference = PRESETS[name], overrides.reference
    work = preset.work if overrides.time is None and overrides.work is None else overrides.work
    budget = preset.budget if overrides.budget is None else overrides.budget
    overrides = replace(overrides, budget=budget, work=work, reference=None)
    scenarios = []
    for variant in dict.fromkeys(options.variants or preset.variants):
        for category in dict.fromkeys(options.categories or preset.categories):
            named.elite(variant, category)  # names a wrong one
            scenarios.append(built_in(catalogue.BuiltIn(variant, category, False).name, overrides))
    reading = _solver(scenarios[0]).read_options
    files = instance_files(options.benchmarks, reading)
    if not files and preset.public_sets:
        sets = [downloading.DEFAULT_FOLDER / part for part in downloading.SETS]
        if all(part.is_dir() for part in sets):
            wanted = {_solver(scenario).category for scenario in scenarios}
            files = [f for f in instance_files(sets) if read_instance(f).category in wanted]
            reference = reference or downloading.DEFAULT_FOLDER / downloading.FRONTS
        else:
            log.warning(
                "the public sets are not in %s/, so the comparison will use generated instances; "
                "run `vrptune download` first, or give --benchmark",
                downloading.DEFAULT_FOLDER,
            )
    run_budget = _solver(scenarios[0]).budget
    conditions = Conditions(
        run_budget, options.seeds or preset.seeds, reference, reading, scaled=True
    )
    comparison = PresetComparison(scenarios, preset.rivals, conditions, files)
    pool = VerdictPool(s.name for s in scenarios if _solver(s).variant in named.NAMED_SEARCHES)
    return Plan(scenarios, neighbours, comparison, preset.method, preset.shares, pool=pool)


def published_space() -> tuple[Parameter, ...]:
    """The paper's Table 4."""
    return read_space(catalogue.find("fbd2-R-reduced").space_file).parameters


def _solver(scenario: Scenario) -> SolverTarget:
    assert isinstance(scenario.target, SolverTarget)
    return scenario.target
