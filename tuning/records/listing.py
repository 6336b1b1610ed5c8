"""A folder's history as users get it: one table, with a typed column for each parameter."""

from collections.abc import Container, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ..history.costs import FAILURES
from ..history.folder import read_folder
from ..history.measure import COST, Measure
from ..history.table import Row
from ..objects import value_of
from ..space import Parameter
from .problem import ProblemRecord
from .race import RaceRecord, TestRecord
from .study import StudyRecord

_TYPES = {"i": "Int64", "r": "float64"}
_COLUMN_TYPES = {
    frozenset([bool]): "boolean", frozenset([int]): "Int64", frozenset([float]): "float64",
    frozenset([int, float]): "float64",
}  # fmt: skip


def run_table(path: Path, fronts: bool = False, *, values: bool = False) -> pd.DataFrame:
    """Every run of the folder, or of all the folders of a study, in the order of asking.

    With `values`, categories that are Python's values are those, and not their texts.
    """
    with read_folder(path) as top:
        study = top.read(StudyRecord)
    retunings = {tunings.reduced for tunings in study.tunings} if study else set()
    rows: list[Row] = []
    parameters: dict[str, Parameter] = {}
    measure = COST
    more: dict[str, list[object]] = {"folder": [], "front": []}
    for name in study.parts if study else ["."]:
        with read_folder(path / name) as folder:
            problem, raced = folder.read(ProblemRecord), folder.read(RaceRecord)
            # A retuning's folder has copies of its race's rows, which the study's own store made.
            tests = (folder.read(TestRecord) or TestRecord({})).runs.values()
            adopted = sum(tests, raced.race.runs) if raced and name not in retunings else ()
            logged = {row.key for row in adopted}
            own = [row for row in folder.store.history() if row.target or row.key in logged]
            found = (folder.store.find(row.key) for row in own) if fronts else ()
            more["front"] += [outcome and outcome.front for outcome in found]
        rows += own
        measure = problem.measure if problem else measure
        more["folder"] += [Path(name).name] * len(own)
        for parameter in problem.scenario.space.parameters if problem else ():
            parameters.setdefault(parameter.name, parameter)
    wanted = {"folder": study is not None, "front": fronts}
    more = {name: column for name, column in more.items() if wanted[name]}
    return typed_table(rows, parameters, more, values, measure)


def has_scores(path: Path) -> bool:
    """Whether higher is better in the column `cost` of its `run_table`."""
    with read_folder(path) as folder:
        study, problem = folder.read(StudyRecord), folder.read(ProblemRecord)
    if study:
        return any(has_scores(path / tunings.full) for tunings in study.tunings)
    return problem is not None and problem.scenario.target.maximize


def typed_table(
    rows: Sequence[Row],
    parameters: dict[str, Parameter],
    more: dict[str, list[object]],
    values: bool = True,
    measure: Measure = COST,
) -> pd.DataFrame:
    """`more` are further columns of ours. Each version of the target gets a number."""
    names = list(dict.fromkeys([*parameters, *(n for row in rows for n in row.configuration)]))
    measures = dict.fromkeys(name for row in rows for name in row.measures)
    errors = [row.error or None for row in rows]
    ours = {
        "run": np.arange(1, len(rows) + 1),
        "stage": [row.stage or None for row in rows],
        "instance": [row.instance for row in rows],
        "seed": np.array([row.seed for row in rows], np.int64),
        "bound": np.array([row.bound for row in rows], float),
        "cost": measure.listed(np.array([row.cost for row in rows], float)),
        "time": np.array([row.time for row in rows], float),
        "status": [row.status for row in rows],
        "target": 1 + pd.factorize(np.array([row.target for row in rows], object))[0],
        **{name: [row.measures.get(name, np.nan) for row in rows] for name in measures},
        **({"error message": errors} if any(errors) else {}),
        **{name: pd.Series(column, dtype=object) for name, column in more.items()},
    }
    columns = {}
    for name in names:
        texts, parameter = [row.configuration.get(name) for row in rows], parameters.get(name)
        as_given = values and parameter and parameter.objects
        columns[name] = (_as_given if as_given else _typed)(texts, parameter)
    return pd.DataFrame({our_column(name, columns): own for name, own in ours.items()} | columns)


def runs_by_stage(runs: pd.DataFrame) -> pd.DataFrame:
    """Counts from `run_table`. A column with nothing to count is left out."""
    # Our columns come first and in this order, whatever the parameters made us call them.
    stage, time, status = (runs.iloc[:, place] for place in (1, 6, 7))
    counts = pd.DataFrame(
        {
            "runs": 1,
            "failed": status.isin(FAILURES),
            "capped": status == "capped",
            "time": time,
        }
    )
    table = counts.groupby(stage.fillna("not recorded").rename("stage"), sort=False).sum()
    return table.loc[:, table.any() | (table.columns == "runs")].reset_index()


def our_column(name: str, parameters: Container[str]) -> str:
    """Our column gives way to a parameter of its name."""
    return our_column(f".{name}", parameters) if name in parameters else name


def _typed(texts: list[str | None], parameter: Parameter | None) -> pd.Series:
    """Values from outside the space, such as a pilot run's, are numbers if they all read so."""
    column = pd.Series(texts, dtype=object)
    with suppress(ValueError, TypeError):
        if parameter is None:
            return pd.to_numeric(column)
        if parameter.number_kind:
            return column.astype(float).astype(_TYPES[parameter.number_kind])
    listed = dict.fromkeys([*(parameter.domain if parameter else ()), *column.dropna()])
    return column.astype(
        pd.CategoricalDtype(list(listed), bool(parameter and parameter.kind == "o"))
    )


def _as_given(texts: list[str | None], parameter: Parameter | None) -> pd.Series:
    """Where None is a category, an inactive parameter is NaN. An object not at hand keeps its text."""
    known: dict[str, object] = {}
    for text in dict.fromkeys([*(parameter.domain if parameter else ()), *filter(None, texts)]):
        known[text] = text
        with suppress(InputError):
            known[text] = value_of(text)
    if all(value is text for text, value in known.items()):
        return _typed(texts, parameter)
    column = np.full(len(texts), np.nan, object)
    for place, own in enumerate(texts):
        column[place] = np.nan if own is None else known[own]
    kinds = frozenset(map(type, known.values()))
    with suppress(OverflowError, TypeError):
        return pd.Series(column, dtype=object).astype(_COLUMN_TYPES.get(kinds, object))
    return pd.Series(column, dtype=object)
