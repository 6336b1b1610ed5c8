"""A smaller space from the verdicts around the best elite."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

import pandas as pd

from ...common.errors import InputError
from ..history.folder import Folder
from ..history.measure import Measure
from ..irace.budget import fitted
from ..irace.rules import Rules
from ..irace.scenario_writer import write_scenario
from ..irace.session import RSession
from ..options.influence import ReduceOptions
from ..records.influence import InfluenceRecord
from ..records.reduction import Decision, ReductionRecord
from ..records.study import AnswerRecord
from ..records.tuning import Tuning
from ..scenario import Scenario
from ..space import Configuration, Parameter, Space, distinct
from .inactive import never_active, without
from .influence.command import tuning_budget
from .influence.neighbourhood import Neighbourhood
from .influence.neighbours import NEXT_TO, step
from .verdicts.judging import BETTER, FEWEST_RUNS, SAME, UNCLEAR, WORSE
from .verdicts.priorities import BOX


def reduce_space(
    space: Space,
    elite: Configuration,
    effects: pd.DataFrame,
    measure: Measure,
    keep: frozenset[str] = frozenset(),
    least_runs: int = 1,
) -> tuple[Space, dict[str, str]]:
    """Drop what is shown worse, fix what is shown not to matter, and keep the rest open.

    `effects` has a row for each of the elite's neighbours, run or not. Returns the new space, and each
    parameter's reason. The elite always stays in the space. A parameter is fixed only on
    `least_runs` of each value.
    """
    effects = effects[effects["parameter"].isin(space.names)]
    expressions = [text for parameter in space.parameters for text in parameter.expressions]
    # irace fixes a number by making it a text, which R would then compare as a text.
    in_rules = space.named_in(*expressions, *space.forbidden)
    decisions = {}
    for parameter in space.parameters:
        own = effects[effects["parameter"] == parameter.name]
        if reason := _reason_to_leave(parameter, own, keep):
            decisions[parameter.name] = parameter, reason
        elif (own["verdict"] == SAME).all() and own["runs"].min() < least_runs:
            decisions[parameter.name] = (
                parameter,
                "the same so far, but on too few instances to fix it",
            )
        else:
            may_fix = not (parameter.numeric and parameter.name in in_rules)
            decisions[parameter.name] = _decide(parameter, elite[parameter.name], own, may_fix)
    if len(effects) and all(decisions[name][0].fixed for name in effects["parameter"]):
        gains = (effects["change"] * measure.better_sign).fillna(0)
        runner_up = effects.loc[gains.idxmax()]
        parameter = space[runner_up["parameter"]]
        values = {elite[parameter.name], runner_up["value"]}
        two = parameter if parameter.numeric else _only(parameter, values)
        decisions[parameter.name] = two, "irace needs a choice: this has the best neighbour"
    reasons = {name: reason for name, (_, reason) in decisions.items()}
    return replace(space, parameters=tuple(new for new, _ in decisions.values())), reasons


def describe(parameter: Parameter) -> str:
    return (" to " if parameter.numeric else ", ").join(parameter.domain)


def _share_left(old: Parameter, new: Parameter) -> float:
    """Of its values, or of its range on its own scale. NaN for a real number that is now fixed."""
    if old == new or not old.numeric:
        return len(new.domain) / len(old.domain)
    low, high = map(float, old.domain)
    if old.kind == "i" and (new.fixed or not old.log):
        return (float(new.domain[-1]) - float(new.domain[0]) + 1) / (high - low + 1)
    return math.nan if new.fixed else step(old, new.domain[0], new.domain[1], (low, high))


def _reason_to_leave(parameter: Parameter, own: pd.DataFrame, keep: frozenset[str]) -> str:
    if parameter.fixed:
        return "already fixed"
    if parameter.name in keep:
        return "kept on request"
    if parameter.dependent:
        return "its bounds depend on other parameters"
    if own.empty:
        return "not studied: inactive, or its neighbours forbidden"
    return "" if own["runs"].any() else "not studied: the budget had no runs for it"


def _decide(
    parameter: Parameter, value: str, own: pd.DataFrame, may_fix: bool
) -> tuple[Parameter, str]:
    if (own["verdict"] == SAME).all():
        if not _spans(parameter, {value, *own["value"]}):
            return parameter, "the same at the values tried, but they leave others open"
        if not may_fix:
            return parameter, "shown not to matter, but a rule needs it as a number"
        fixed = _only_number(parameter, value) if parameter.numeric else _only(parameter, {value})
        return fixed, "shown not to matter: fixed at the elite's value"
    by_verdict = own.groupby(own["verdict"].where(own["runs"] > 0, ""))["value"].agg(list).to_dict()
    words = {
        WORSE: "shown worse",
        BETTER: "shown better",
        SAME: "the same",
        UNCLEAR: "kept open, unclear",
        "": "not run",
    }
    reason = "; ".join(
        f"{text} at {', '.join(by_verdict[verdict])}"
        for verdict, text in words.items()
        if verdict in by_verdict
    )
    worse = by_verdict.get(WORSE, [])
    if parameter.numeric:
        narrowed = _narrowed(parameter, value, own, may_fix)
        if worse and narrowed == parameter:
            reason += "; the range stays, since cutting it there would lose good values"
        return narrowed, reason
    dropped = set(worse)
    if (
        parameter.kind == "o"
    ):  # those between two worse ones or past the last, if they were not listed
        listed = {value, *own["value"]}
        for is_listed, group in groupby(
            enumerate(parameter.domain), lambda pair: pair[1] in listed
        ):
            places, between = zip(*group, strict=True)
            beside = parameter.domain[max(0, places[0] - 1) : places[-1] + 2]
            if not is_listed and set(beside) - set(between) <= set(worse):
                dropped |= set(between)
    return _only(parameter, set(parameter.domain) - dropped), reason


def _spans(parameter: Parameter, tried: set[str]) -> bool:
    """Whether these values speak for the whole domain: all of a list, or both ends of a range.

    An end that is next to a value is not tried.
    """
    if not parameter.numeric:
        return tried >= set(parameter.domain)
    low, high = map(float, parameter.domain)
    return all(
        any(abs(step(parameter, end, value, (low, high))) < NEXT_TO for value in tried)
        for end in parameter.domain
    )


def _only(parameter: Parameter, values: set[str]) -> Parameter:
    return replace(parameter, domain=tuple(v for v in parameter.domain if v in values))


def _narrowed(parameter: Parameter, value: str, own: pd.DataFrame, may_fix: bool) -> Parameter:
    """On each side, to halfway between the first worse value and the last before it that may be good.

    If costs rise alike on both sides of the optimum, that is nearer to the better of two values.
    """
    verdict, values = own["verdict"], own["value"]
    good = [value, *values[verdict.isin([SAME, BETTER])]]
    undecided = list(values[(verdict == UNCLEAR) & (own["runs"] >= FEWEST_RUNS)])
    ends = list(parameter.domain)
    for side, sign in enumerate((-1, 1)):
        farthest = max(sign * float(text) for text in good)
        if beyond := [
            n for text in values[verdict == WORSE] if (n := sign * float(text)) > farthest
        ]:
            inner = (n for text in undecided if (n := sign * float(text)) < min(beyond))
            low, high = sorted((sign * max([farthest, *inner]), sign * min(beyond)))
            ends[side] = parameter.at(0.5, (low, high))
            if float(ends[side]) == sign * min(beyond):  # rounded onto the worse one
                ends[side] = parameter.at(1 - side, (low, high))
    if float(ends[0]) == float(ends[1]):  # irace takes no empty range
        return _only_number(parameter, value) if may_fix else parameter
    return replace(parameter, domain=tuple(ends))


def _only_number(parameter: Parameter, value: str) -> Parameter:
    """irace fixes a number by making it a category."""
    return replace(parameter, kind="c", log=False, was=parameter.kind, domain=(value,))


_MOST_INITIAL = 5


@dataclass(frozen=True)
class Reduction:
    """The next race starts from `initial`, moved into `space`. Its first must lie there already."""

    space: Space
    decisions: list[Decision]
    initial: list[Configuration]

    @classmethod
    def of(
        cls, rules: Rules, narrowed: Space, reasons: Mapping[str, str], initial: list[Configuration]
    ) -> "Reduction":
        """From the space of `rules` to the `narrowed` one, less what can no longer be active in it."""
        dead = never_active(replace(rules, space=narrowed))
        space, decisions = without(narrowed, dead), []
        for old, new in zip(rules.space.parameters, narrowed.parameters, strict=True):
            now, reason, left = describe(new), reasons[old.name], _share_left(old, new)
            if old.name not in space.names:
                now, reason, left = "", "removed: no value that is left makes it active", math.nan
            elif old.name in dead:
                reason = "no value that is left makes it active, but a rule names it"
            share = None if math.isnan(left) else left
            decisions.append(Decision(old.name, describe(old), now, reason, share))
        return cls(space, decisions, initial)


def run_reduction(
    folder: Folder, out: Path, session: RSession, options: ReduceOptions
) -> pd.DataFrame:
    """Reduce the folder's scenario into `out`, and return the table of decisions."""
    tuned, record = Tuning.read(folder.path), folder.read(InfluenceRecord)
    answer = folder.read(AnswerRecord)
    elites = distinct([answer.best, *tuned.elites]) if answer else tuned.elites
    # What was measured around another configuration could cut the tuned one out.
    if record is None or (record.elites["1"] not in elites and "1" in record.names):
        raise InputError(
            f"{folder.path} has no neighbourhood study of its best; run `vrptune influence` first"
        )
    old, rules = tuned.scenario, Rules(tuned.scenario.space, session)
    reduction = plan_reduction(old.space, elites, record, options, session)
    if options.budget is None and old.max_time:
        halved = old.with_budget(time=old.max_time / 2)
    else:
        halved = old.with_budget(runs=options.budget or tuning_budget(tuned) // 2)
    halved = replace(halved, options=fitted(halved.options, reduction.space.free_count))
    new = reduced_scenario(halved, reduction, rules, _MOST_INITIAL)
    write_scenario(new, out, session)
    folder.write(written := ReductionRecord(reduction.decisions, new.budget))
    return written.table


def plan_reduction(
    old: Space,
    elites: list[Configuration],
    record: InfluenceRecord,
    options: ReduceOptions,
    session: RSession | None = None,
) -> Reduction:
    """What the verdicts around the record's first elite call for."""
    if unknown := [name for name in options.keep if name not in old.names]:
        raise InputError(f"--keep: {unknown[0]} is not a parameter")
    if options.tolerance is not None:
        record = replace(record, tolerance=options.tolerance)
    found = Neighbourhood(record, "1", options.alpha)
    effects = found.effects[found.effects["parameter"].isin(old.names)]
    space, reasons = reduce_space(
        old,
        found.elite,
        effects,
        record.measure,
        frozenset(options.keep),
        min(BOX, record.instances),
    )
    gains = effects.loc[effects["verdict"] != WORSE, "change"] * record.measure.better_sign
    runner_up = [found.neighbours[k].configuration for k in gains[gains > 0].nlargest(1).index]
    initial = [record.elites["1"], *runner_up, *elites]
    return Reduction.of(Rules(old, session), space, reasons, initial)


def reduced_scenario(scenario: Scenario, reduction: Reduction, rules: Rules, most: int) -> Scenario:
    """With the reduced space, and at most so many initial configurations."""
    space = reduction.space
    wanted = [_moved_into(space, start, reduction.initial[0]) for start in reduction.initial]
    initial = distinct(filter(None, replace(rules, space=space, repair=None).complete(wanted)))
    # A range may end at a given value, and irace would round that end.
    return replace(scenario, space=space.with_digits_for(initial[:1]), initial=initial[:most])


def _moved_into(space: Space, configuration: Configuration, best: Configuration) -> Configuration:
    """A value that was dropped gives way to the best one's; `Rules` clips the numeric ones."""
    inside = {name: value for name, value in configuration.items() if name in space.names}
    kept = {n: value for n, value in inside.items() if space[n].numeric or value in space[n].domain}
    return {name: best[name] for name in space.names if name in best} | kept
