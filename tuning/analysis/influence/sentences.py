"""What the verdicts say, in words that claim no more than the runs show."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...history.costs import MEAN
from ...history.measure import SCORE, Measure
from ...records.influence import ELITE
from ..verdicts import scale
from ..verdicts.judging import BETTER, FEWEST_RUNS, SAME, UNCLEAR, WORSE
from .ablation import Ablation
from .amounts import Unit
from .neighbourhood import Neighbourhood, failure_kinds

_MOST_NAMED = 5
# "Local optimum" would mislead if neighbours might be better by more than this.
_WIDEST_TOLERANCE = 0.1 + 1e-9


def about_the_elite(found: Neighbourhood) -> str:
    """Completes a sentence that starts with its name, without the last full stop."""
    effects, measure, unit = found.effects, found.record.measure, found.reading
    runs = found.changes[found.changes["parameter"] == ELITE]
    failed = runs["failure"][runs["failure"] != ""]
    if len(failed) == len(runs):
        return (
            f"failed in all its {len(runs)} runs ({failure_kinds(failed)}), so no change has a size"
        )
    is_past = (effects["verdict"] == BETTER) & ~found.within_limits
    better = _best_first(effects[~is_past], BETTER, measure)
    unclear = effects[effects["verdict"] == UNCLEAR]
    if len(better):
        named = [
            f"{r.parameter} = {r.value} ({_gain(r.change, unit)})" for r in better.itertuples()
        ]
        text = f"is not a local optimum: it gains from {listed(named)}"
        if found.rank == "1" and (successor := found.record.successor):
            taken = [
                f"{n.parameter} = {n.value}" for n in found.better if n.configuration == successor
            ]
            text += f". The answer therefore has {taken[0]}" if taken else ""
    elif is_past.any():
        named = [f"{r.parameter} = {r.value}" for r in effects[is_past].itertuples()]
        text = f"is shown to gain only past the limits, from {listed(named)}"
    elif len(unclear):
        never = int((unclear["runs"] == 0).sum())
        states = [f"{len(unclear) - never} left unclear"] * (len(unclear) > never)
        states += [f"{never} not run"] * bool(never)
        text = (
            f"has no neighbour shown better, but may have one: of {len(effects)}, "
            f"{' and '.join(states)}{_hiding(unclear, unit)}"
        )
    else:
        sure = not (len(failed) or found.untested) and found.tolerance <= _WIDEST_TOLERANCE
        text = (
            f"{'is a local optimum' if sure else 'has no neighbour shown better'}: each of its "
            f"{len(effects)} neighbours is worse, or within {unit.amount(found.tolerance)} of it"
        )
    if found.untested:
        text += f". The rules allow no change of {listed(found.untested, 'or')} alone, so none was tested"
    if len(failed):
        text += f". It failed in {len(failed)} of its {len(runs)} runs ({failure_kinds(failed)})"
        text += ", which no mean includes"
    if capped := (runs["status"] == "capped").sum():
        text += f". {capped} of its {len(runs)} runs were capped, and count at their cap"
    if measure.normalised and (runs["cost"] >= 0).mean() > 0.5:
        text += (
            f". Most of its runs score a {measure.name} of 0, which hides a loss: give them longer"
        )
    return text


def about_a_parameter(found: Neighbourhood, name: str) -> str:
    """One sentence that starts with the parameter's name."""
    every, unit = found.effects[found.effects["parameter"] == name], found.reading
    tried, never = every[every["runs"] > 0], every[every["runs"] == 0]
    if not len(tried):
        return f"{name} was not studied: the budget had no runs for it."
    ranked = found.ranking.set_index("parameter").loc[name]
    if ranked["no_effect"]:
        met = found.runs["instance"][found.runs["parameter"] == name].nunique()
        count = found.record.instances
        where = f", on {met} of the {count:,} instances" * int(met < count)
        verb = "scored" if unit.measure == SCORE else "cost"
        return (
            f"{name} has no effect here: all {tried['runs'].sum()} runs at {listed(tried['value'])} "
            f"{verb} exactly what {found.name} does with their seeds{where}."
        )
    better, worse = (_best_first(tried, verdict, unit.measure) for verdict in (BETTER, WORSE))
    failing, unclear = tried[tried["failures"] > 0], tried[tried["verdict"] == UNCLEAR]
    worse, same = worse[worse["change"].map(math.isfinite)], tried[tried["verdict"] == SAME]
    parts = []
    if len(better):
        is_within = found.within_limits[better.index]
        best = better.iloc[is_within.argmax()]
        past = "" if is_within.any() else ", but past a limit"
        parts.append(f"{best['value']} is better ({_gain(best['change'], unit)}){past}")
    if len(worse):
        most = ("up to " if len(worse) > 1 else "") + unit.amount(worse["change"].iloc[-1])
        most += " or more" * bool(worse["capped"].any())
        parts.append(f"{_values(worse.sort_index())} worse (by {most})")
    if len(same) and not ranked["matters"]:
        parts.append(f"{_values(same)} within {unit.amount(found.tolerance)} of {found.name}")
    parts += [
        f"{r.value} failed in {r.failures} of {r.pairs + r.failures} runs ({r.failure})"
        for r in failing.itertuples()
    ]
    if capped := tried["capped"].sum():
        parts.append(f"{capped} of {tried['pairs'].sum()} runs were capped, and count at their cap")
    if len(unclear):
        runs = int(unclear["runs"].sum())
        parts.append(f"{_values(unclear)} not decided after {runs} run{'s' * (runs > 1)}")
    if len(never):
        parts.append(f"{listed(never['value'])} {'was' if len(never) == 1 else 'were'} not run")
    verb = {True: "matters", False: "does not matter here", None: "is unclear"}[ranked["matters"]]
    return f"{name} {verb}: {'; '.join(parts)}."


def about_the_claim(found: Neighbourhood) -> str:
    """What the changes are means of, and what `same` stands for."""
    record, unit = found.record, found.reading
    changed = found.changes[found.changes["parameter"] != ELITE]
    met = changed.groupby(["parameter", "value"])["instance"].nunique()
    instances = "the scenario's one instance"
    if record.instances > 1:
        instances = f"the scenario's {record.instances:,} instances"
    if len(met) and met.min() < record.instances:
        span = f"{met.min()}" + f" to {met.max()}" * int(met.min() < met.max())
        instances = (
            f"the instances that a value met ({span} of the scenario's {record.instances:,})"
        )
    measured = record.measure.name
    in_unit = "" if record.measure.normalised else f" in the {measured}'s own unit"
    how = " as a ratio" if unit.ratios else in_unit
    drift = " Costs drifted during the job, so each run is set against those of its time."
    return (
        f"A change sets the {'mean' if found.setting.goal == MEAN else 'balanced mean'} {measured} over "
        f"{instances} against that of {found.name}{how}, and says nothing beyond the scenario. "
        f"{about_the_tolerance(found)}"
    ) + drift * found.verdicts.baseline.drifts


def about_the_tolerance(found: Neighbourhood) -> str:
    if not found.tolerance:
        return '"Same" means exactly equal; --tolerance sets a margin.'
    source = {
        scale.GIVEN: "as given",
        scale.TYPICAL: "a tenth of its gain over a typical configuration",
        scale.OWN_COST: f"a tenth of its {found.record.measure.name}",
        scale.GAIN: "a quarter of the gain over the default",
        scale.NOISE: "half of one run's standard deviation; --tolerance sets another margin",
        scale.WIDEST: "unless --tolerance sets another margin",
    }[found.verdicts.tolerance_source]
    return f'"Same" means within {found.reading.amount(found.tolerance)}, {source}.'


def about_the_ablation(ablation: Ablation, default: str) -> str:
    """Which changes bring the gain. `default` is what to call that."""
    table, steps = ablation.table, ablation.steps
    count = len(table)
    if ablation.verdicts.rejected[0]:
        cure = table["parameter"][table["step"] == 1 + (steps["failures"] == 0).argmax()]
        return f"Some runs of {default} fail. That ends with the change of {listed(cure)}."
    if count == 1:
        return f"The answer differs from {default} in {table['parameter'][0]} alone."
    start = f"The answer differs from {default} in {count} parameters. "
    if not ablation.has_gain:
        return (
            start
            + "The ablation's runs are too few, or the gain too small, to split it among them."
        )
    if len(steps) == 1:
        return start + "The runs did not reach for a look at any of them alone."
    main = ablation.main_steps
    if max(main) == len(main) < len(steps):  # the first few, whose sum is measured in one piece
        share, least = (_per_cent(steps[column][len(main) - 1]) for column in ("gain", "gain_low"))
        sure = f"at least {least} %" if least > 0 else "but the runs are too few to be sure"
        rows = table[table["step"] <= len(main)]
        return start + f"{_bring(rows, share)} of the gain{f' ({sure})' * (least < share)}."
    largest = main[0]
    reached = [0, *steps["gain"].clip(0, 1).fillna(0)]
    rows, before = table[table["step"] == largest], table[table["step"] < largest]
    after = f", after the change of {listed(before['parameter'])}" * bool(len(before))
    share = _per_cent(reached[largest] - reached[largest - 1])
    return start + f"In the largest step, {_bring(rows, share)} of the gain{after}."


def about_the_simplest(ablation: Ablation, default: str) -> str:
    """Empty where that is the answer itself."""
    if (simplest := ablation.simplest).is_the_answer:
        return ""
    values = [f"{name} = {simplest.configuration[name]}" for name in simplest.changes]
    share, least = _per_cent(simplest.gain), _per_cent(simplest.low)
    kept = "all" if share == 100 else f"about {share} %"
    return (
        f"To keep {kept} of the gain{f' (at least {least} %)' * (least < share)}, make only "
        f"{len(values)} of the {len(ablation.table)} changes to {default}: {', '.join(values)}."
    )


def _bring(rows: pd.DataFrame, share: int) -> str:
    named = listed([f"{row.parameter} = {row.answer}" for row in rows.itertuples()])
    verb = "brings" if len(rows) == 1 else "bring"
    return f"{named} {verb} {'all' if share == 100 else f'about {share} %'}"


def _per_cent(share: float) -> int:
    return round(100 * min(1, np.nan_to_num(share, neginf=0)))


def _best_first(effects: pd.DataFrame, verdict: str, measure: Measure) -> pd.DataFrame:
    """The rows of `effects` that have this verdict."""
    rows = effects[effects["verdict"] == verdict]
    return rows.sort_values("change", ascending=not measure.maximised, kind="stable")


def listed(items: Sequence[str], word: str = "and") -> str:
    items = list(items)
    if len(items) > _MOST_NAMED:
        items = [*items[: _MOST_NAMED - 1], f"{len(items) - _MOST_NAMED + 1} more"]
    return f" {word} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _gain(change: float, unit: Unit) -> str:
    if math.isnan(change) or change * unit.measure.better_sign <= 0:
        return "it runs where the other fails"
    return f"by {unit.amount(change)}"


def _hiding(unclear: pd.DataFrame, unit: Unit) -> str:
    """How large a gain they may have, if all have an interval."""
    ends = unclear["high"] if unit.measure.maximised else unclear["low"]
    gains = ends * unit.measure.better_sign
    if ends.isna().any() or (unclear["runs"] < FEWEST_RUNS).any() or gains.max() <= 0:
        return ""
    return f", among which a gain of up to {unit.amount(ends[gains.idxmax()])} may be hiding"


def _values(rows: pd.DataFrame) -> str:
    return f"{listed(rows['value'])} {'is' if len(rows) == 1 else 'are'}"
