"""From format 2 to 3."""

import json
import math
import re
import sqlite3
from collections import defaultdict
from pathlib import Path
from typing import Any

from ...targets.outcome import digest, distinct_names

Content = dict[str, Any]

HISTORY_TABLE = """CREATE TABLE history (
    number INTEGER PRIMARY KEY, key TEXT UNIQUE, stage TEXT, configuration TEXT, instance TEXT,
    seed INTEGER, bound REAL, cost REAL, time REAL, status TEXT
)"""


def migrate(db: sqlite3.Connection) -> None:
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
