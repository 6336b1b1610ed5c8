"""Brings a store of an earlier format up to the present one. Runs and their keys never change."""

import json
import math
import re
import sqlite3
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..targets.outcome import digest, distinct_names

Content = dict[str, Any]

HISTORY_TABLE = """CREATE TABLE history (
    number INTEGER PRIMARY KEY, key TEXT UNIQUE, stage TEXT, configuration TEXT, instance TEXT,
    seed INTEGER, bound REAL, cost REAL, time REAL, status TEXT
)"""


def from_format_2(db: sqlite3.Connection) -> None:
    """Format 2 had no history, and each record held a copy of its runs."""
    stored = db.execute("SELECT name, content, settings FROM records").fetchall()
    records = {name: json.loads(content) for name, content, _ in stored if content}
    raced: Content = next(
        (json.loads(settings) for name, _, settings in stored if name == "tuning"), {}
    )
    rows = _Rows(db, raced.get("evaluator"))
    scenario = records.get("tuning", {}).get("scenario", {})
    names = list(raced.get("instance", ())) or distinct_names(
        Path(text).name if text.startswith("/") else text for text in scenario.get("instances", ())
    )
    if race := records.get("tuning", {}).get("race"):
        runs, made = race.pop("runs"), race["configurations"]
        unknown = [None] * len(runs["cost"])
        race |= {"iteration": runs["iteration"], "ids": runs["configuration"]}
        race["runs"] = rows.numbers(
            "race",
            [made[number] for number in runs["configuration"]],
            [names[k] if k < len(names) else f"instance {k + 1}" for k in runs["instance"]],
            runs | {"time": runs.get("time") or unknown},
        )
    if test := records.get("test"):
        runs, made = test["runs"], test.pop("configurations")
        numbers = rows.numbers("test", [made[n] for n in runs["irace_id"]], runs["instance"], runs)
        test["runs"] = _grouped(runs["irace_id"], numbers)
    if influence := records.get("influence"):
        _influence_rows(influence, rows)
    if validation := records.get("validation"):
        runs, made = validation["runs"], validation["entrants"]
        entrants = [made[key] for key in runs["entrant"]]
        numbers = rows.numbers("validation", entrants, runs["instance"], runs)
        validation["runs"] = _grouped(runs["entrant"], numbers)
    if (answer := records.get("answer")) and (runs := answer.pop("runs", None)):
        made = [runs["configurations"][number] for number in runs["configuration"]]
        answer["runs"] = rows.numbers("", made, [names[k] for k in runs["instance"]], runs)
    for name, content in records.items():
        db.execute("UPDATE records SET content = ? WHERE name = ?", (json.dumps(content), name))
    db.execute("DELETE FROM records WHERE name IN ('model view', 'figures')")  # made anew


def _influence_rows(influence: Content, rows: "_Rows") -> None:
    runs, sampled = influence["runs"], influence["sampled"]
    made = {(rank, "", ""): elite for rank, elite in influence["elites"].items()}
    for rank, neighbours in influence["neighbours"].items():
        made |= {(rank, n["parameter"], n["value"]): n["configuration"] for n in neighbours}
    members = zip(runs["elite"], runs["parameter"], runs["value"], strict=True)
    influence["runs"] = rows.numbers(
        "neighbours", [made[m] for m in members], runs["instance"], runs
    )
    influence["roles"] = {n: runs[n] for n in ("elite", "parameter", "value", "sample", "seed")}
    # Of the typical configurations, only which runs belong together was kept.
    unnamed = [{"": number} for number in sampled["configuration"]]
    seeds = {"seed": list(range(len(unnamed)))}
    influence["sampled"] = rows.numbers("", unnamed, sampled["instance"], sampled | seeds)


def _grouped(labels: list[str], numbers: list[int]) -> dict[str, list[int]]:
    groups = defaultdict(list)
    for label, number in zip(labels, numbers, strict=True):
        groups[label].append(number)
    return groups


class _Rows:
    """A new history, with a row for each stored run and for any other that a record has."""

    def __init__(self, db: sqlite3.Connection, evaluator: Content | None) -> None:
        self._db = db
        db.execute(HISTORY_TABLE)
        db.execute(
            "INSERT INTO history (key, stage, configuration, instance, seed) SELECT key, '', "
            "configuration, instance, seed FROM runs WHERE target != ? ORDER BY rowid",
            (json.dumps(evaluator),),
        )
        self._made: dict[tuple[str, str], list[tuple[int, int]]] = defaultdict(list)
        self._costs: dict[int, float | None] = {}
        for number, text, instance, seed, cost in db.execute(
            "SELECT number, r.configuration, r.instance, r.seed, r.cost FROM history "
            "JOIN runs r USING (key) ORDER BY number DESC"
        ).fetchall():
            self._made[_sorted(json.loads(text)), instance].append((number, seed))
            self._costs[number] = cost
        self._filed: set[int] = set()

    def numbers(
        self, stage: str, configurations: list[Content], instances: list[str], runs: Content
    ) -> list[int]:
        numbers = []
        for k, (configuration, instance) in enumerate(zip(configurations, instances, strict=True)):
            seed, cost = runs["seed"][k], runs["cost"][k]
            status = "capped" if runs.get("capped") and runs["capped"][k] else "measured"
            status = runs["status"][k] if "status" in runs else status
            status = "failed" if cost == math.inf and status != "timed out" else status
            number = self._fitting(configuration, instance, seed, cost)
            if number is None:
                row = digest(f"{stage} {len(self._filed)}"), json.dumps(configuration), seed
                query = "INSERT INTO history (key, configuration, seed) VALUES (?, ?, ?)"
                number = self._db.execute(query, row).lastrowid or 0
            if number not in self._filed:
                time = runs["time"][k] if "time" in runs else None
                self._db.execute(
                    "UPDATE history SET (stage, instance, cost, time, status) = (?, ?, ?, ?, ?) "
                    "WHERE number = ?",
                    (stage, instance, cost, time or None, status, number),
                )
                self._filed.add(number)
                self._costs[number] = cost
            numbers.append(number)
        return numbers

    def _fitting(self, configuration: Content, label: str, seed: int, cost: float) -> int | None:
        """The latest such run with this cost, or else one whose cost the record alone knows."""
        text, name = _sorted(configuration), re.sub(r" \(\d+\)$", "", label)
        made = self._made[text, label] or self._made[text, name]
        # The model's runs of a deterministic target were kept under the seed 0.
        alike = [number for number, own in made if seed in (own, 0)]
        same = [number for number in alike if self._costs[number] == cost]
        return next(iter(same or [n for n in alike if n not in self._filed]), None)


def _sorted(configuration: Content) -> str:
    return json.dumps(configuration, sort_keys=True)


def from_format_1(db: sqlite3.Connection) -> None:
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


def files_of_1(db: sqlite3.Connection, folder: Path) -> list[str]:
    """Release 1.0 kept no list of its files, so they are told from the records in its store."""
    patterns = []
    for stage, text in db.execute("SELECT name, content FROM records"):
        content = json.loads(text)
        if stage == "tuning" and "irace version" in content["settings"]:
            patterns += ["irace.Rdata", "irace.log"]
        if list(content) != ["settings"]:
            patterns += ["report.html", *_WRITTEN.get(stage, "").split()]
    names = {pattern.replace("*", suffix) for pattern in patterns for suffix in ("png", "svg")}
    return sorted(name for name in names if (folder / name).is_file())
