"""The tables of a tuning and of a study, in which users' text stays text."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd

from ...common.files import save_frame, write_text
from ...common.ownership import remove_ours
from ..history.measure import SCORE, Measure
from ..history.table import History
from ..irace.parameter_file import format_configurations
from ..records.listing import our_column
from ..records.model_view import ModelView
from ..records.race import TestRecord
from ..records.tuning import Tuning
from ..space import Configuration, Space
from .answer import Answer
from .comparison_files import write_comparison
from .contents import Contents, combined_influence
from .versions import SEARCH

_Columns = Mapping[str, object]


def elite_table(tuned: Tuning) -> pd.DataFrame:
    table = pd.DataFrame(tuned.elites, columns=tuned.scenario.space.names, dtype=object)
    for name, column in table.items():
        # An integer stays one beside an inactive parameter's gap.
        if not (column.isna().any() and int in map(type, column)):
            table[name] = column.infer_objects()
    table.insert(0, our_column("rank", table.columns), range(1, len(table) + 1))
    return table


def write_tables(contents: Contents) -> None:
    folder, tuned = contents.path, contents.tuned
    tables = contents.influence.tables if contents.influence else {}
    if tuned:
        tables["elites.csv"] = elite_table(tuned)
    if tuned and contents.found:
        space, best = tuned.scenario.space, contents.found.best
        tables["best.csv"] = configuration_table([best], space.names, {}, _outdated([contents]))
        write_text(folder / "best.txt", format_configurations(space, [best]))
    if tuned and contents.test:
        tables["test.csv"] = _test_table(contents.test, tuned.measure)
    if contents.reduction:
        tables["reduction.csv"] = contents.reduction.table
    for stem, validation in {"validation": contents.validation, **contents.further}.items():
        tables |= validation.tables(stem) if validation else {}
    for stem, validation in contents.further.items():
        tables[f"{stem}-instances.csv"] = validation.by_instance.reset_index()
    _save(tables, folder)
    if contents.comparison and contents.compared:
        write_comparison(contents.comparison, contents.compared, folder)


def write_predictions(contents: Contents) -> None:
    """Those of a model of other runs go."""
    tables = {}
    if (course := contents.best_by_run) and course.runs and contents.tuned:
        predicted = contents.tuned.measure.shown(np.array(course.costs))
        tables["progress.csv"] = pd.DataFrame({"runs": course.runs, "predicted": predicted})
    if (view := contents.fit and contents.fit.view) and view.check.predicts and contents.tuned:
        tables["predictions.csv"] = _prediction_table(view, contents.tuned.measure)
    _save(tables, contents.path)
    for name in {"progress.csv", "predictions.csv"} - set(tables):
        remove_ours(contents.path / name)


def write_study(parts: list[Contents], folder: Path) -> None:
    """The elites, the answers and the neighbours of all its tunings."""
    tables = together.tables if (together := combined_influence(parts)) else {}
    tunings = [(part.path.name, part.tuned) for part in parts if part.tuned]
    names = [name for _, tuned in tunings for name in tuned.scenario.space.names]
    elites = [elite for _, tuned in tunings for elite in tuned.elites]
    ranks = [rank + 1 for _, tuned in tunings for rank in range(len(tuned.elites))]
    whose = [folder_name for folder_name, tuned in tunings for _ in tuned.elites]
    tables["elites.csv"] = configuration_table(elites, names, {"rank": ranks}, {"tuning": whose})
    if answers := {part.path.name: part.found.best for part in parts if part.found}:
        last = _outdated([part for part in parts if part.found])
        last = {"tuning": list(answers), **last} if len(answers) > 1 else last
        tables["best.csv"] = configuration_table(list(answers.values()), names, {}, last)
    _save(tables, folder)


def _outdated(parts: list[Contents]) -> _Columns:
    """A column that marks the answers which were found with an earlier version of the target."""
    changed = [SEARCH in part.outdated for part in parts]
    return {"target_changed": changed} if any(changed) else {}


def write_answers(answers: list[Answer], folder: Path) -> None:
    best = {a.contents.path.name: (a.tuned.scenario.space, a.configuration) for a in answers}
    write_exactly(best, folder / "best.json")


def write_exactly(best: dict[str, tuple[Space, Configuration]], path: Path) -> None:
    """As JSON, for programs, since a CSV file must guard some values from a spreadsheet.

    Several configurations go by their names.
    """
    typed = {
        whose: {name: space[name].as_json(text) for name, text in configuration.items()}
        for whose, (space, configuration) in best.items()
    }
    if typed:
        content = next(iter(typed.values())) if len(typed) == 1 else typed
        write_text(path, json.dumps(content, indent=2) + "\n")


def configuration_table(
    configurations: list[Configuration], names: Iterable[str], first: _Columns, last: _Columns
) -> pd.DataFrame:
    """A column for each parameter of `names`, between our `first` and `last` ones."""
    values = {name: [made.get(name) for made in configurations] for name in names}
    before, after = ({our_column(k, values): v for k, v in ours.items()} for ours in (first, last))
    return pd.DataFrame(before | values | after)


def _save(tables: dict[str, pd.DataFrame], folder: Path) -> None:
    for name, table in tables.items():
        save_frame(table, folder / name)


def _test_table(record: TestRecord, measure: Measure) -> pd.DataFrame:
    runs = sum(record.runs.values(), History())
    ids = [number for number, rows in record.runs.items() for _ in rows]
    names = [name for made in runs.configurations for name in made]
    last = {"instance": runs.instance, "seed": runs.seed, "cost": measure.listed(runs.cost)}
    return configuration_table([row.configuration for row in runs], names, {"irace_id": ids}, last)


def _prediction_table(view: ModelView, measure: Measure) -> pd.DataFrame:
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
    table = pd.DataFrame(rows)
    if measure == SCORE and "low" in table:
        changes = (table[name] for name in ("change", "low", "high"))
        table["change"], table["low"], table["high"] = measure.shown_interval(*changes)
    return table
