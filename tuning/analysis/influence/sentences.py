"""What the verdicts say, in words that claim no more than the runs show."""

import math

import pandas as pd

from ...history.costs import better_sign
from ...records.influence import ELITE
from ..verdicts import BETTER, SAME, UNCLEAR, WORSE
from .neighbourhood import Neighbourhood

_MOST_NAMED = 5


def amount(change: float, measure: str) -> str:
    """The size of a change, with its unit."""
    size = abs(change) * (1 if measure == "uHV" else 100)
    shown = f"{size:.2g}" if size < 10 or size >= 1e6 else f"{size:.0f}"
    return f"{shown} uHV" if measure == "uHV" else f"{shown} %"


def about_the_elite(found: Neighbourhood) -> str:
    """Completes "The elite ...", without the last full stop."""
    effects, measure = found.effects, found.record.measure
    own = found.changes[found.changes["parameter"] == ELITE]
    failed = own[own["failure"] != ""]
    if len(failed) == len(own):
        return f"failed in all its {len(own)} runs ({_kinds(failed)}), so no change has a size"
    better, unclear = best_first(effects, BETTER, measure), effects[effects["verdict"] == UNCLEAR]
    if len(better):
        named = [
            f"{r.parameter} = {r.value} ({_gain(r.change, measure)})" for r in better.itertuples()
        ]
        text = f"is not a local optimum: it gains from {_listed(named)}"
    elif len(unclear):
        text = (
            f"has no neighbour shown better, but {len(unclear)} of {len(effects)} "
            f"{'is' if len(unclear) == 1 else 'are'} unclear: {_open(unclear, measure)}"
        )
    else:
        standing = "has no neighbour shown better" if len(failed) else "is a local optimum"
        text = (
            f"{standing}: each of its {len(effects)} neighbours is worse, or within "
            f"{amount(found.tolerance, measure)} of it"
        )
    if len(failed):
        text += f". It failed in {len(failed)} of its {len(own)} runs ({_kinds(failed)})"
        text += ", which no mean includes"
    if capped := (own["status"] == "capped").sum():
        text += f". {capped} of its {len(own)} runs were capped, and count at their cap"
    if measure == "uHV" and (own["cost"] >= 0).mean() > 0.5:
        text += ". Most of its fronts score a uHV of 0, which cannot show a loss: give runs longer"
    return text


def about_a_parameter(found: Neighbourhood, name: str) -> str:
    """One sentence that starts with the parameter's name."""
    own, measure = found.effects[found.effects["parameter"] == name], found.record.measure
    if not own["runs"].any():
        return f"{name} was not studied: the budget had no runs for it."
    better, worse = (best_first(own, verdict, measure) for verdict in (BETTER, WORSE))
    failing, unclear = own[own["failures"] > 0], own[own["verdict"] == UNCLEAR]
    worse, parts = worse[worse["change"].map(math.isfinite)], []
    if len(better):
        best = better.iloc[0]
        parts.append(f"{best['value']} is better ({_gain(best['change'], measure)})")
    if len(worse):
        most = ("up to " if len(worse) > 1 else "") + amount(worse["change"].iloc[-1], measure)
        most += " or more" * bool(worse["capped"].any())
        parts.append(f"{_values(worse.sort_index())} worse (by {most})")
    parts += [
        f"{r.value} failed in {r.failures} of {r.pairs + r.failures} runs ({r.failure})"
        for r in failing.itertuples()
    ]
    if capped := own["capped"].sum():
        parts.append(f"{capped} of {own['pairs'].sum()} runs were capped, and count at their cap")
    if len(unclear):
        parts.append(f"{_values(unclear)} open ({_open(unclear, measure)})")
    if (own["verdict"] == SAME).all():
        within = f"every value tried is within {amount(found.tolerance, measure)} of the elite"
        return f"{name} does not matter here: {'; '.join([within, *parts])}."
    matters = own["verdict"].isin([BETTER, WORSE]).any()
    return f"{name} {'matters' if matters else 'is unclear'}: {'; '.join(parts)}."


def about_the_claim(found: Neighbourhood) -> str:
    """What the changes are means of, and what `same` stands for."""
    record = found.record
    instances = (
        f"the scenario's {record.instances} instances"
        if record.instances > 1
        else "the scenario's one instance"
    )
    unit = "in uHV" if record.measure == "uHV" else "as a share of the elite's cost"
    source = "as given"
    if record.tolerance is None and found.tolerance:
        source = "a tenth of the elite's gain over a typical configuration"
    elif record.tolerance is None:
        source = "as no gain over a typical configuration is known; --tolerance sets another"
    return (
        f"A change is the mean over {instances}, {unit}, and says nothing of other instances. "
        f'"Same" means within {amount(found.tolerance, record.measure)}, {source}.'
    )


def best_first(effects: pd.DataFrame, verdict: str, measure: str) -> pd.DataFrame:
    """The rows of `effects` that have this verdict."""
    own = effects[effects["verdict"] == verdict]
    return own.sort_values("change", ascending=better_sign(measure) < 0, kind="stable")


def _gain(change: float, measure: str) -> str:
    if math.isnan(change) or change * better_sign(measure) <= 0:
        return "it runs where the elite fails"
    return f"by {amount(change, measure)}"


def _open(unclear: pd.DataFrame, measure: str) -> str:
    """How large a gain may be hiding, and what it would take to know."""
    gains = unclear["high"] if better_sign(measure) > 0 else -unclear["low"]
    if gains.isna().any():
        return f"{gains.isna().sum()} had too few telling runs to bound the gain"
    hiding = (
        f"a gain of up to {amount(gains.max(), measure)} may be hiding"
        if gains.max() > 0
        else "a gain is unlikely"
    )
    needed = int(float(f"{unclear['runs_needed'].sum():.2g}"))
    return f"{hiding}, and about {needed:,} more runs would settle it" if needed else hiding


def _values(rows: pd.DataFrame) -> str:
    return f"{_listed(list(rows['value']))} {'is' if len(rows) == 1 else 'are'}"


def _listed(items: list[str]) -> str:
    if len(items) > _MOST_NAMED:
        items = [*items[: _MOST_NAMED - 1], f"{len(items) - _MOST_NAMED + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def _kinds(failed: pd.DataFrame) -> str:
    return " or ".join(sorted(set(failed["failure"])))
