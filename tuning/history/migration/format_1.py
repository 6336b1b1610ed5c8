"""From format 1 to 2."""

import json
import math
import sqlite3
from collections.abc import Callable
from pathlib import Path
from typing import Any

Content = dict[str, Any]


def migrate(db: sqlite3.Connection) -> None:
    """Format 1 held a stage's settings inside its record, and keyed some results by their labels."""
    db.execute("ALTER TABLE runs ADD COLUMN time REAL")
    db.execute("ALTER TABLE runs ADD COLUMN timed_out INTEGER")
    db.execute("ALTER TABLE records ADD COLUMN settings TEXT")
    old = {name: json.loads(text) for name, text in db.execute("SELECT name, content FROM records")}
    for name, content in old.items():
        settings = content.pop("settings", {}) if name != "test" else {}
        # A stage that had only begun stored its settings and nothing else.
        new = _RECORDS.get(name, lambda same, _: same)(content, settings) if content else None
        if name == "influence" and new:
            new |= _from_the_race(old["tuning"], new)
        db.execute(
            "UPDATE records SET content = ?, settings = ? WHERE name = ?",
            (new and json.dumps(new), json.dumps(settings), name),
        )


def _tuning(old: Content, settings: Content) -> Content:
    scenario = old["scenario"]
    scenario["target"] = scenario.pop("program")
    if "solver revision" in settings:
        scenario["target"]["revision"] = settings["solver revision"]
    origin = "race" if "irace version" in settings else "log" if old["race"] else "published"
    return old | {"origin": origin, "folder": scenario.pop("folder")}


def _test(rows: Any, _: Content) -> Content:
    own = ("irace_id", "instance", "seed", "cost")
    return {
        "configurations": {
            row["irace_id"]: {name: value for name, value in row.items() if name not in own}
            for row in rows
        },
        "runs": {name: [row[name] for row in rows] for name in own},
    }


def _influence(old: Content, _: Content) -> Content:
    runs = old["runs"]
    changes = zip(runs["parameter"], runs["value"], strict=True)
    runs["parameter"] = ["" if change == ("initial", "") else change[0] for change in changes]
    runs["status"] = _statuses(runs["cost"])
    return old | {"instances": len(set(runs["instance"])), "in_rounds": False}


def _from_the_race(tuning: Content, influence: Content) -> Content:
    """What the verdicts need and format 1 kept with the tuning: above all, typical runs."""
    scenario, names = tuning["scenario"], list(dict.fromkeys(influence["runs"]["instance"]))
    sampled: Content = {"configuration": [], "instance": [], "cost": []}
    if tuning["race"] and len(names) == len(scenario["instances"]):
        runs = tuning["race"]["runs"]
        first = [k for k, number in enumerate(runs["iteration"]) if number == runs["iteration"][0]]
        sampled = {column: [runs[column][k] for k in first] for column in sampled}
        sampled["instance"] = [names[place] for place in sampled["instance"]]
    return {"sampled": sampled, "deterministic": scenario["options"].get("deterministic") == "1"}


def _reduction(old: Content, _: Content) -> Content:
    table = old.pop("table")
    rows = zip(*table.values(), strict=True)
    return old | {"decisions": [dict(zip(table, row, strict=True)) for row in rows]}


def _validation(old: Content, _: Content) -> Content:
    keys = {"default": "default", "full-space elite": "elite", "reduced-space elite": "retuned"}
    old["runs"]["entrant"] = [keys[label] for label in old["runs"]["entrant"]]
    old["runs"]["status"] = _statuses(old["runs"]["cost"])
    return old | {"entrants": {keys[label]: made for label, made in old["entrants"].items()}}


def _statuses(costs: list[float]) -> list[str]:
    return ["rejected" if cost == math.inf else "measured" for cost in costs]


def _comparison(old: Content, _: Content) -> Content:
    names = ("customers", "group", "variant", "uhv")
    return old | {"curves": [dict(zip(names, row, strict=True)) for row in old.get("curves", [])]}


_RECORDS: dict[str, Callable[[Any, Content], Content]] = {
    "tuning": _tuning,
    "test": _test,
    "influence": _influence,
    "reduction": _reduction,
    "validation": _validation,
    "comparison": _comparison,
}


_INFLUENCE = "influence.csv influence-fresh.csv effects.csv ranking.csv"
_INFLUENCE += " influence.* influence-values.* influence-changes.*"
_SCENARIO = "scenario.txt parameters.txt configurations.txt forbidden.txt train-instances.txt"
_SCENARIO += " test-instances.txt"
# A star stands for png and svg.
_WRITTEN = {
    "tuning": "elites.csv race.*",
    "test": "test.csv",
    "influence": _INFLUENCE,
    "reduction": "reduction.csv",
    "validation": "validation.csv validation-tests.csv validation.*",
    "comparison": "runs.csv ranks.csv ranks.tex summary.csv tests.csv details.csv details.tex "
    "objectives.csv comparison.* convergence.*",
    "study": f"elites.csv {_INFLUENCE}",
}


def files_written(db: sqlite3.Connection, folder: Path) -> list[str]:
    """Release 1.0 kept no list of its files, so they are told from the records in its store."""
    patterns = []
    for stage, text in db.execute("SELECT name, content FROM records"):
        content = json.loads(text)
        if stage == "tuning" and "irace version" in content["settings"]:
            patterns += ["irace.Rdata", "irace.log"]
        if list(content) != ["settings"]:
            patterns += ["report.html", *_WRITTEN.get(stage, "").split()]
    scenario = folder / "scenario.txt"
    if scenario.is_file() and scenario.read_bytes().startswith(b"## Written by vrptune reduce,"):
        patterns += _SCENARIO.split()
    names = {pattern.replace("*", suffix) for pattern in patterns for suffix in ("png", "svg")}
    return sorted(name for name in names if (folder / name).is_file())
