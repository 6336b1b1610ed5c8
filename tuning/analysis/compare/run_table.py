"""Reads a table of runs, such as `compare` writes and the paper's authors published."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from ....common.source import Source
from ....common.table import plain_name, read_rows
from .rank_tests import MEASURES

_NEEDED = ("instance", "variant", "uhv")
_OF_COSTS = ("instance", "variant", "cost")
_COLUMNS = ("instance", "customers", "group", "variant", "run", *MEASURES)


def class_of(instance: str) -> str:
    """Solomon's class, where the name starts with one. It labels tables and steers no run."""
    match = re.match(r"(RC|R|C)[12]", instance.upper())
    return match[0] if match else "other"


def read_run_table(path: Path) -> pd.DataFrame:
    source = Source(path)
    rows = read_rows(source, {*_NEEDED, *_OF_COSTS})
    if not (names := list(map(plain_name, next(rows, [])))):
        raise source.error(f"there is no header with the columns {', '.join(_NEEDED)} or cost", 0)
    places = {name: names.index(plain_name(name)) for name in _COLUMNS if plain_name(name) in names}
    if "uhv" in places:
        places.pop("cost", None)
    needed = _OF_COSTS if "cost" in places else _NEEDED
    if missing := [name for name in needed if name not in places]:
        also = "; or give cost, where lower is better" * (missing[0] == "uhv")
        raise source.error(f"the column {missing[0]} is missing{also}")
    runs: dict[object, dict[str, Any]] = {}
    for row in rows:
        cells = {name: row[place] for name, place in places.items()}
        if cells[needed[-1]].upper() in ("", "NA", "NAN"):
            lacked = "uHV" if "uhv" in places else "cost"
            raise source.error(
                f"the run has no {lacked}; give a failed run the worst value, or delete the row"
            )
        run = _run(source, cells)
        key = run["instance"], run["customers"], run["variant"], run["run"]
        if runs.setdefault(key, run) is not run:
            raise source.error(f"run {run['run']} of {run['variant']} on {key[0]} is repeated")
    if not runs:
        raise source.error("there is no run", 0)
    source.settle_marks()
    source.require_readable(run[name] for run in runs.values() for name in ("instance", "variant"))
    return pd.DataFrame(runs.values())


def _run(source: Source, cells: dict[str, str]) -> dict[str, Any]:
    if not (cells["instance"] and cells["variant"]):
        raise source.error("a run needs an instance and a variant; is this a row of totals?")
    run = {
        "instance": cells["instance"],
        "customers": source.whole(cells.get("customers", "0"), "customers"),
        "group": cells.get("group") or class_of(cells["instance"]),
        "variant": cells["variant"],
        "run": source.whole(cells.get("run", str(source.line)), "run"),
    }
    for name in (name for name in MEASURES if name in cells):
        run[name] = source.number(cells[name], name) if cells[name] else float("nan")
    return run
