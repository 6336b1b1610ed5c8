"""From format 3 to 4, in which records hang from the problem and no longer from a race."""

import json
import sqlite3
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ....common.ownership import file_digest
from ..measure import COST, HYPERVOLUME

Content = dict[str, Any]

DECISIONS_TABLE = "CREATE TABLE decisions (subject TEXT, content TEXT)"
_MEASURES = {measure.name: asdict(measure) for measure in (COST, HYPERVOLUME)}
_FIXED_LAYOUT = b"\nGenerator: vrptune, revision 1\n"
_OF_THE_RACE = (
    "irace version",
    "option",
    "initial configurations",
    "sampling of ordinals",
    "start",
)
_OF_THE_BUDGET = "maxExperiments minExperiments maxTime postselection nbIterations minNbSurvival"


def migrate(db: sqlite3.Connection, folder: Path) -> None:
    db.execute("ALTER TABLE runs ADD COLUMN measures TEXT")
    db.execute(DECISIONS_TABLE)
    stored = db.execute("SELECT name, content, settings FROM records").fetchall()
    records = {name: json.loads(content or "null") for name, content, _ in stored}
    settings = {name: json.loads(text or "{}") for name, _, text in stored}
    tuning, raced = records.pop("tuning", None), settings.pop("tuning", None)
    standing, flags = records.pop("standing", None), settings.pop("standing", None)
    if begun := raced or flags:
        records["problem"] = _problem(tuning or standing, begun, folder)
        settings["problem"] = {
            name: value
            for name, value in begun.items()
            if name not in _OF_THE_RACE and name[0] != "-"
        }
    if raced and ("irace version" in raced or "log" in raced):
        records["race"] = _race(tuning)
        settings["race"] = {"sampling of ordinals": "irace's"} | raced
    if flags or "answer" in settings:
        settings["answer"] = _study_settings(settings.get("answer", {}), flags or {}, raced or {})
    more, answer = records.pop("more", None), records.get("answer")
    if more or ("answer" in settings and not answer):
        records["job"] = _job(db, standing or {}, more, settings["answer"].get("--runs"))
        settings["job"] = {"--more": more and settings["more"].get("--more", more["runs"])}
    for found in filter(None, (answer, more and more["earlier"])):
        found["finalists"] = tuning["elites"] if tuning else [found["best"]]
        found["version"] = tuning["version"] if tuning else ""
    if influence := records.get("influence"):
        _complete_influence(db, influence)
    is_exact = tuning and tuning["scenario"]["options"].get("deterministic") == "1"
    added = records.get("added validations") or {"validations": []}
    for measured in filter(None, (influence, records.get("validation"), *added["validations"])):
        measured["goal"] = (
            "mean" if measured["measure"] == "uHV" else measured.get("goal", "balanced")
        )
        measured.setdefault("deterministic", bool(is_exact))
        measured["measure"] = _MEASURES[measured["measure"]]
    db.execute("DELETE FROM records")
    db.executemany(
        "INSERT INTO records VALUES (?, ?, ?)",
        [(n, json.dumps(records.get(n)), json.dumps(settings[n])) for n in settings if n != "more"],
    )


def _problem(old: Content | None, settings: Content, folder: Path) -> Content | None:
    if old is None:
        return None
    log = folder / "irace.Rdata"
    # Format 1 knew only the log that a tuning was adopted from.
    seen = settings.get("log") or (file_digest(log) if log.is_file() else None)
    target, generated = old["scenario"]["target"], sorted(folder.glob("instances/*.txt"))[:1]
    # The layout of generated instances was left unsaid, and told from their files.
    if target.get("generated") and any(_FIXED_LAYOUT in file.read_bytes() for file in generated):
        target["layout"] = target.get("layout") or "fixed"
    published = old["elites"][0] if old.get("origin") == "published" else None
    kept = {name: old[name] for name in ("scenario", "folder")}
    kept["stock_log"] = old.get("stock_log", seen)
    return kept | {"measure": _MEASURES[old["measure"]], "published": published}


def _race(tuning: Content | None) -> Content | None:
    """A study with no race had a record of one all the same."""
    if not (tuning and tuning["race"]):
        return None
    kept = {name: tuning[name] for name in ("race", "origin", "version")}
    return kept | {"options": tuning["scenario"]["options"]}


def _study_settings(answer: Content, standing: Content, raced: Content) -> Content:
    """They were spread over three records. What none of them held is not compared later."""
    settings = {name: value for name, value in standing.items() if name[0] == "-"} | answer
    if "option" in raced:
        budget = {n: value for n, value in raced["option"].items() if n in _OF_THE_BUDGET.split()}
        settings["option"] = {n: value for n, value in raced["option"].items() if n not in budget}
        settings["--seed"] = int(float(settings["option"].pop("seed", 0)))
        settings["initial configurations"] = raced["initial configurations"]
        if settings.get("--runs") is None and not settings.get("--wall-time"):
            settings["race's option"] = budget
    if settings.get("--wall-time"):  # the clock's number stood in the place of the user's
        settings.pop("--runs", None)
    if "--width" in settings:
        settings["--in-flight"] = settings.pop("--width")
    return settings


def _job(
    db: sqlite3.Connection, standing: Content, more: Content | None, runs: int | None
) -> Content:
    """It has no decisions to read back, so it goes on from all that it ran."""
    (last,) = db.execute("SELECT target FROM runs ORDER BY rowid DESC").fetchone() or ("",)
    job = {"runs": standing.get("total") or runs, "target": last, "since": 0, "version": ""}
    if more is None:
        return job
    # The answer's own stages were not among the inherited runs.
    ends = "SELECT MAX(number) FROM history WHERE stage = 'validation'"
    since = max([*more["inherited"], *more["earlier"]["runs"], db.execute(ends).fetchone()[0] or 0])
    earlier = more["earlier"] if more["earlier"]["best"] else None
    going_on = {
        "runs": more["runs"],
        "since": since,
        "known": more["inherited"],
        "earlier": earlier,
    }
    return job | going_on | {"is_more": True}


def _complete_influence(db: sqlite3.Connection, influence: Content) -> None:
    """Records before format 3 named only the instances that they met."""
    instances = dict(db.execute("SELECT number, instance FROM history").fetchall())
    labels = influence.get("labels") or list(dict.fromkeys(map(instances.get, influence["runs"])))
    unmet = [f" unmet {k}" for k in range(influence["instances"] - len(labels))]
    influence["labels"] = labels + unmet
    influence.setdefault("free", [])
