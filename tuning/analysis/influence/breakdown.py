"""Where the answer wins and loses against the default, and which values each class of instances wants."""

import numpy as np
import pandas as pd

from ...history.table import VALIDATION
from ...records.influence import InfluenceRecord
from ..paired import difference
from ..verdicts.judging import BETTER, WORSE
from .arrays import OWN_STAGES, member_numbers
from .neighbourhood import Neighbourhood


def contest(record: InfluenceRecord) -> pd.DataFrame:
    """The answer's and the default's runs, paired by instance and seed. None of them chose the answer."""
    rows = (record.known + record.runs + record.path_runs).distinct(record.deterministic)
    if not record.deterministic:
        rows = rows.where(row.stage in (VALIDATION, *OWN_STAGES) for row in rows)

    table = pd.DataFrame(
        {
            "instance": np.array(rows.instance, object),
            "seed": rows.seed * (not record.deterministic),
            "cost": np.where(rows.failed, np.nan, record.measure.compared(rows.cost)),
        }
    )
    member = member_numbers(rows, [record.answer, record.default or {}])
    pairs = table[member == 0].merge(
        table[member == 1], on=["instance", "seed"], suffixes=("", "_against")
    )
    return pairs.assign(**{"class": [record.classes.get(name, "") for name in pairs["instance"]]})


def by_instance(record: InfluenceRecord) -> pd.DataFrame:
    """`instances.csv`: the two means on each instance, over the pairs in which neither failed."""
    pairs, measure = contest(record), record.measure
    keys, columns = ["instance", "class"], ["cost", "cost_against"]
    table = pairs.groupby(keys, sort=False).agg(
        pairs=("seed", "size"),
        failures=("cost", lambda costs: costs.isna().sum()),
        failures_against=("cost_against", lambda costs: costs.isna().sum()),
    )
    means = pairs.dropna().groupby(keys, sort=False)[columns].mean().reindex(table.index)
    table = measure.shown(means).join(table).reset_index()
    table.insert(4, "difference", table["cost"] - table["cost_against"])
    positive = (table["cost_against"] > 0) & (table["cost"] >= 0) & (not measure.normalised)
    table.insert(5, "change", table["difference"] / table["cost_against"].where(positive))
    return table.sort_values("class", kind="stable", ignore_index=True)


def by_class(record: InfluenceRecord) -> pd.DataFrame:
    """`classes.csv`: the validation's test within each class. The intervals hold all together."""
    pairs, measure, rows = contest(record).dropna(), record.measure, []
    classes = pairs[pairs["class"] != ""].groupby("class")
    for name, runs in classes:
        instance, labels = pd.factorize(runs["instance"])
        weights = (record.known + record.runs).weights(record.goal, list(labels))
        costs = runs["cost"].to_numpy(), runs["cost_against"].to_numpy()
        found = difference(*costs, instance, weights, classes.ngroups)
        means = map(measure.shown, (found.mean, found.mean_against))
        amounts = measure.shown_interval(*found.amounts)
        rows.append((name, len(labels), len(runs), *means, *amounts, found.verdict))
    columns = "class instances pairs cost cost_against difference low high verdict"
    return pd.DataFrame(rows, columns=columns.split())


def class_effects(found: Neighbourhood) -> pd.DataFrame:
    """`class-effects.csv`: the verdicts within each class. The classes share the error rate."""
    labels = pd.Series(found.setting.labels)
    classes = labels.groupby(labels.map(found.record.classes))
    tables = []
    for name, only in classes if classes.ngroups > 1 else ():
        within = Neighbourhood(found.record, found.rank, found.alpha / classes.ngroups, tuple(only))
        effects = within.effects[within.effects["runs"] > 0]
        columns = ["parameter", "value", "change", "low", "high", "difference", "verdict", "runs"]
        tables.append(effects[columns].assign(**{"class": name})[["class", *columns]])
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()


def disagreements(effects: pd.DataFrame) -> list[tuple[str, str, list[str], list[str]]]:
    """From `class_effects`: each value that is better for some classes and worse for others."""
    found = []
    for (name, value), rows in effects.groupby(["parameter", "value"], sort=False):
        wanting, refusing = (rows["class"][rows["verdict"] == v].tolist() for v in (BETTER, WORSE))
        if wanting and refusing:
            found.append((name, value, wanting, refusing))
    return found
