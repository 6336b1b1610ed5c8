"""The nine variants, their parameters, and their default values."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ..common.errors import InputError
from . import components

Value = int | float | str
DEFAULT_VARIANT = "anneal"
CATEGORIES = ("R", "C")
# Raise this with any change to what a seeded run returns: stored runs are keyed on it.
REVISION = 4


@dataclass(frozen=True)
class Parameter:
    help: str
    kind: type = float
    least: float = 0
    most: float = 1
    component: str = ""  # the kind that it names, if it is no number

    def parse(self, name: str, given: object) -> Value:
        if self.component:
            return components.spelled(self.component, given)
        try:
            number = float(given)  # type: ignore[arg-type]
        except (TypeError, ValueError):
            number = math.nan
        if not self.least <= number <= self.most or self.kind(number) != number:
            noun = "a whole number" if self.kind is int else "a number"
            limits = f"from {self.least:g} to {self.most:g}"
            raise InputError(f"{name} must be {noun} {limits}, not {given!r}")
        return self.kind(number)


_MOEAD = {
    "subproblems": Parameter("Weighted sums, and so solutions in the population.", int, 2, 1000),
    "granularity": Parameter("Neighbours of a customer, in % of the customers.", float, 0.1, 100),
    "p_crossover": Parameter("Probability of PMX."),
    "p_local_search": Parameter("Probability of local search."),
    "strategy": Parameter("best or first-best.", component=components.STRATEGY),
    "metric": Parameter("d1, d2 or d3.", component=components.METRIC),
    "groups": Parameter("Knowledge groups, in % of the subproblems; 1 gives one.", float, 1, 100),
    "pattern_size": Parameter("Customers in the longest pattern.", int, 2, 12),
    "injections": Parameter("Patterns tried at a time, in % of the customers.", float, 1, 200),
    "p_injection": Parameter("Probability of injection."),
}
_ANNEAL = {
    "removals": Parameter("Mean number of customers that one ruin removes.", float, 1, 100),
    "string_length": Parameter("Most customers removed from one route.", int, 1, 100),
    "partners": Parameter("Customers that a removed one is tried beside.", int, 1, 200),
    "temperature": Parameter("Starting temperature, in typical arcs.", float, 0.001, 100),
    "p_split": Parameter("Probability that a removed string spares its middle."),
    "p_tails": Parameter("Probability that two ruined routes trade tails."),
    "polish": Parameter("Share of the budget for Pareto local search.", float, 0, 0.9),
    "opening": Parameter("Share of the budget for the first episode, which seeks the shortest."),
    "episode": Parameter("Share of the budget for each later episode.", float, 0.0001, 1),
    "reheat": Parameter("Most temperature of a later episode, in typical arcs.", float, 0.001, 100),
    "p_afresh": Parameter("Probability that a later episode starts from a new solution."),
}
# The paper does not vary this one, so it is in no elite, and in a run's values only if it is given.
_OPERATORS = {
    "operators": Parameter(
        f"Of the local search. [default: {components.PAPER_OPERATORS}]",
        component=components.OPERATOR,
    )
}
PARAMETERS = _MOEAD | _OPERATORS | _ANNEAL

# The paper's elites, in the order of _MOEAD: Table 3 (R) and Table 2 (C), over the full space...
_FULL_SPACE = {
    ("reference", "R"): "80 75 1.00 0.10 first-best d2",
    ("hybrid", "R"): "40 75 0.50 0.10 first-best d2 100 5 100 0.75",
    ("fbd1", "R"): "20 50 0.50 0.25 first-best d1 25 5 75 1.00",
    ("fbd2", "R"): "60 75 0.50 0.10 first-best d2 100 5 75 1.00",
    ("fbd3", "R"): "40 75 0.25 0.10 first-best d3 75 5 75 0.75",
    ("bd1", "R"): "40 50 0.50 0.10 best d1 100 5 75 0.75",
    ("bd2", "R"): "40 50 0.25 0.10 best d2 10 5 75 0.75",
    ("bd3", "R"): "20 50 0.50 0.10 best d3 100 5 75 0.75",
    ("reference", "C"): "40 50 1.00 0.10 first-best d3",
    ("hybrid", "C"): "40 75 0.50 0.10 first-best d3 50 5 100 0.75",
    ("fbd1", "C"): "20 50 0.50 0.10 first-best d1 25 5 50 1.00",
    ("fbd2", "C"): "40 75 0.25 0.10 first-best d2 10 8 50 1.00",
    ("fbd3", "C"): "40 50 0.25 0.10 first-best d3 25 5 75 1.00",
    ("bd1", "C"): "20 75 0.50 0.10 best d1 100 5 50 1.00",
    ("bd2", "C"): "40 50 0.10 0.25 best d2 10 5 50 1.00",
    ("bd3", "C"): "40 50 0.25 0.10 best d3 50 5 75 1.00",
}
# ...and Table 5, over the reduced space.
_REDUCED_SPACE = {
    ("fbd1", "R"): "40 75 0.50 0.10 first-best d1 50 8 100 1.00",
    ("fbd2", "R"): "40 75 0.50 0.20 first-best d2 25 8 100 1.00",
    ("fbd3", "R"): "40 75 0.50 0.10 first-best d3 50 8 100 0.75",
    ("bd1", "R"): "40 50 0.50 0.10 best d1 100 8 100 0.75",
    ("bd2", "R"): "40 50 0.50 0.10 best d2 100 8 100 1.00",
    ("bd3", "R"): "40 25 0.50 0.10 best d3 50 2 100 0.75",
    ("fbd1", "C"): "40 50 0.50 0.10 first-best d1 50 5 100 0.75",
    ("fbd2", "C"): "40 50 0.50 0.10 first-best d2 50 5 100 1.00",
    ("fbd3", "C"): "40 50 0.50 0.10 first-best d3 100 5 100 1.00",
    ("bd1", "C"): "40 50 0.50 0.10 best d1 100 5 100 1.00",
    ("bd2", "C"): "40 50 0.50 0.10 best d2 100 2 100 0.75",
    ("bd3", "C"): "40 50 0.50 0.10 best d3 100 2 100 0.75",
}
# In the order of _ANNEAL. These stay as they are, for whatever must not move with the defaults.
UNTUNED_ANNEAL = dict(
    zip(
        _ANNEAL,
        ["10", "10", "20", "3", "0.5", "0.3", "0.3", "0.25", "0.02", "3", "0.2"],
        strict=True,
    )
)
# At 100 customers, and what changes at 1,000. A rounded middle of several studies' answers.
_ANNEAL_DEFAULTS = "8.5 6 10 2.2 0.7 0.42 0.35 0.09 0.013 2.5 0.45"
_LARGE_ANNEAL = {"opening": 0.5, "episode": 0.024, "reheat": 1.5, "p_afresh": 0.02}

PAPER_VARIANTS = tuple(dict.fromkeys(variant for variant, _ in _FULL_SPACE))
# These have their strategy and metric in their name.
NAMED_SEARCHES = tuple(dict.fromkeys(variant for variant, _ in _REDUCED_SPACE))
VARIANTS = (*PAPER_VARIANTS, DEFAULT_VARIANT)


def elite(variant: str, category: str, reduced: bool = True) -> dict[str, str]:
    """A variant's free parameters at their published values, spelled as in the scenarios."""
    values = _all_values(variant, category, reduced)
    fixed = ("strategy", "metric") if variant in NAMED_SEARCHES else ()
    return {name: value for name, value in values.items() if name not in fixed}


def resolve(variant: str, category: str, given: Mapping[str, object]) -> dict[str, Value]:
    """Every parameter of a variant: those given, checked, and the defaults for the rest."""
    defaults, free = _all_values(variant, category, reduced=True), elite(variant, category)
    for name, value in given.items():
        if name in _OPERATORS and variant in PAPER_VARIANTS:
            continue
        if name not in defaults:
            owner = "; choose one that has with --variant" if name in PARAMETERS else ""
            raise InputError(f"the variant {variant} has no parameter {name}{owner}")
        if name not in free and value != defaults[name]:
            raise InputError(f"{variant} fixes {name} at {defaults[name]}; use --variant hybrid")
    merged = {**defaults, **given}
    return {name: PARAMETERS[name].parse(name, value) for name, value in merged.items()}


def for_run(
    variant: str, category: str, given: Mapping[str, object], customers: int
) -> dict[str, Value]:
    """As `resolve`, but the defaults of `anneal` follow the size of the instance."""
    values = resolve(variant, category, given)
    if variant == DEFAULT_VARIANT:
        share = min(max(0, math.log10(customers / 100)), 1)
        for name in _LARGE_ANNEAL.keys() - given.keys():
            values[name] = round((1 - share) * float(values[name]) + share * _LARGE_ANNEAL[name], 4)
    return values


def default(variant: str, category: str) -> dict[str, str]:
    """The configuration that runs a variant as if no parameter were given."""
    return {n: value for n, value in elite(variant, category).items() if n not in _LARGE_ANNEAL}


def users_keys(values: Mapping[str, object]) -> list[components.Key]:
    """The metrics, strategies and operators that these values name, and that are not built in."""
    kinds = {n: own.component for n, own in PARAMETERS.items() if own.component and n in values}
    named = ((kind, n) for of, kind in kinds.items() for n in components.names(kind, values[of]))
    return [(kind, name) for kind, name in named if name not in components.BUILT_IN[kind]]


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _all_values(variant: str, category: str, reduced: bool) -> dict[str, str]:
    if variant not in VARIANTS:
        raise InputError(f"the variant {variant!r} is unknown: give one of {', '.join(VARIANTS)}")
    if category not in CATEGORIES:
        raise InputError(f"the category must be R or C, not {category!r}")
    if variant == DEFAULT_VARIANT:
        return dict(zip(_ANNEAL, _ANNEAL_DEFAULTS.split(), strict=True))
    table = _REDUCED_SPACE if reduced and variant in NAMED_SEARCHES else _FULL_SPACE
    # The reference variant's rows end before the parameters of learning.
    return dict(zip(_MOEAD, table[variant, category].split(), strict=False))
