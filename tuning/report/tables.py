"""The CSV tables of a tuning and of a study, in which users' text stays text."""

from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd

from ...common.files import save_frame, write_text
from ..analysis.influence.findings import Influence
from ..irace.parameter_file import format_configurations
from ..records.listing import our_column
from ..records.model_view import ModelView
from ..records.race import RaceRecord, TestRecord
from .comparison_files import write_comparison
from .contents import Contents, combined_influence
from .sections import added


def elite_table(tuned: RaceRecord) -> pd.DataFrame:
    table = pd.DataFrame(tuned.elites, columns=tuned.scenario.space.names, dtype=object)
    for name, own in table.items():
        # An integer stays one beside an inactive parameter's gap.
        if not (own.isna().any() and int in map(type, own)):
            table[name] = own.infer_objects()
    table.insert(0, our_column("rank", table.columns), range(1, len(table) + 1))
    return table


def write_tables(contents: Contents) -> None:
    folder = contents.path
    if contents.tuned:
        save_frame(elite_table(contents.tuned), folder / "elites.csv")
    if contents.tuned and contents.found:
        best = pd.DataFrame([contents.found.best], columns=contents.tuned.scenario.space.names)
        save_frame(best, folder / "best.csv")
        listed = format_configurations(contents.tuned.scenario.space, [contents.found.best])
        write_text(folder / "best.txt", listed)
    if contents.test:
        save_frame(_test_table(contents.test), folder / "test.csv")
    if contents.influence:
        write_influence(contents.influence, folder)
    if contents.reduction:
        save_frame(contents.reduction.table, folder / "reduction.csv")
    if contents.validation:
        save_frame(contents.validation.runs, folder / "validation.csv")
        save_frame(contents.validation.differences, folder / "validation-tests.csv")
    added.write_files(contents, folder)
    if contents.comparison and contents.compared:
        write_comparison(contents.comparison, contents.compared, folder)


def write_predictions(contents: Contents) -> None:
    if (view := contents.fit and contents.fit.view) and view.check.predicts:
        save_frame(_prediction_table(view), contents.path / "predictions.csv")


def write_influence(study: Influence, folder: Path) -> None:
    for name, table in study.tables.items():
        save_frame(table, folder / name)


def write_study(parts: list[Contents], folder: Path) -> None:
    """The elites, the answers and the neighbours of all its tunings."""
    if together := combined_influence(parts):
        write_influence(together, folder)
    tunings = [(part, part.tuned) for part in parts if part.tuned]
    names = list(dict.fromkeys(n for _, tuned in tunings for n in tuned.scenario.space.names))
    last = our_column("tuning", names)
    elites = [
        [rank, *map(elite.get, names), part.path.name]
        for part, tuned in tunings
        for rank, elite in enumerate(tuned.elites, 1)
    ]
    save_frame(
        pd.DataFrame(elites, columns=[our_column("rank", names), *names, last]),
        folder / "elites.csv",
    )
    if answers := [[*map(p.found.best.get, names), p.path.name] for p in parts if p.found]:
        table = pd.DataFrame(answers, columns=[*names, last])
        save_frame(table if len(answers) > 1 else table.iloc[:, :-1], folder / "best.csv")


def _test_table(record: TestRecord) -> pd.DataFrame:
    rows = [(number, row) for number, runs in record.runs.items() for row in runs]
    table = pd.DataFrame(
        [(number, row.instance, row.seed, row.cost) for number, row in rows],
        columns=["irace_id", "instance", "seed", "cost"],
    )
    values = pd.DataFrame([row.configuration for _, row in rows])
    table.columns = [our_column(name, values.columns) for name in table.columns]
    return pd.concat([table.iloc[:, :1], values, table.iloc[:, 1:]], axis=1)


def _prediction_table(view: ModelView) -> pd.DataFrame:
    """A row for each point of the model's three figures, in the cost's unit."""
    rows = [{"figure": "importance"} | asdict(entry) for entry in view.importance]
    for name, curve in view.curves.items():
        rows += [
            {"figure": "curves", "parameter": name, "value": v} | asdict(at)
            for v, at in curve.items()
        ]
    for pair in view.interactions:
        names = dict(zip(("parameter", "other_parameter"), pair.parameters, strict=True))
        for (row, column), change in np.ndenumerate(pair.changes):
            values = {"value": pair.values[0][row], "other_value": pair.values[1][column]}
            rows.append({"figure": "pairs", **names, **values, "change": change})
    return pd.DataFrame(rows)
