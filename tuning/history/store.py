"""The run store: one SQLite file with each run's outcome, the history and the stages' records."""

import json
import math
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ...common.errors import InputError, VrptuneError
from ...common.ownership import claim
from ..targets.base import Run
from ..targets.outcome import Outcome
from . import migration
from .table import History, Row

FORMAT = 3
_SCHEMA = f"""
BEGIN;
CREATE TABLE runs (
    key TEXT PRIMARY KEY, target TEXT, configuration TEXT, instance TEXT, seed INTEGER,
    seconds REAL, cost REAL, objectives INTEGER, front BLOB, trace BLOB,
    time REAL, timed_out INTEGER
);
{migration.HISTORY_TABLE};
CREATE TABLE records (name TEXT PRIMARY KEY, content TEXT, settings TEXT);
PRAGMA user_version = {FORMAT};
COMMIT;
"""

_HISTORY = """
SELECT h.configuration, h.instance, h.seed, COALESCE(h.cost, r.cost),
    COALESCE(h.status, CASE WHEN r.timed_out THEN 'timed out' WHEN r.cost = 9e999 THEN 'failed'
        ELSE 'measured' END),
    COALESCE(h.time, r.time), h.bound, h.stage, h.key, h.number, COALESCE(r.target, '')
FROM history h LEFT JOIN runs r USING (key)
WHERE h.status IS NOT NULL OR r.key IS NOT NULL ORDER BY h.number
"""


class Store:
    """Uses SQLite's rollback journal: unlike WAL, it works on a network file system."""

    def __init__(self, path: Path, read_only: bool = False) -> None:
        """An earlier format is migrated: in the file, or if `read_only` in a copy in memory."""
        self.path = path
        self._history: History | None = None
        with self._explained():
            self._db = _connect(path)
            (version,) = self._db.execute("PRAGMA user_version").fetchone()
            tables = {name for (name,) in self._db.execute("SELECT name FROM sqlite_master")}
            if not tables:
                self._db.executescript(_SCHEMA)
            elif not (version and {"runs", "records"} <= tables):
                self.close()
                raise InputError(f"{path} is not a run store; move it, or choose another folder")
            elif version < FORMAT:
                self._migrate(version, read_only)
            elif version != FORMAT:
                self.close()
                raise InputError(
                    f"{path} has format {version} and this release reads {FORMAT}; upgrade vrptune"
                )

    def _migrate(self, version: int, read_only: bool) -> None:
        if read_only:
            with closing(self._db) as file:
                self._db = _connect(":memory:")
                file.backup(self._db)
        with self._db:
            self._db.execute("BEGIN IMMEDIATE")
            if version == 1:
                for name in () if read_only else migration.files_of_1(self._db, self.path.parent):
                    claim(self.path.parent / name)
                migration.from_format_1(self._db)
            migration.from_format_2(self._db)
            self._db.execute(f"PRAGMA user_version = {FORMAT}")

    def close(self) -> None:
        self._db.close()

    def copy_to(self, path: Path) -> None:
        """A whole copy, also while a job writes to it."""
        path.parent.mkdir(parents=True, exist_ok=True)
        with self._explained(), closing(_connect(path)) as copy:
            self._db.backup(copy)

    def find(self, key: str) -> Outcome | None:
        query = "SELECT seconds, cost, objectives, front, trace, time, timed_out FROM runs WHERE key = ?"
        with self._explained():
            row = self._db.execute(query, (key,)).fetchone()
        if row is None:
            return None
        seconds, cost, objectives, front, trace, time, timed_out = row
        arrays = _array(front, objectives), _array(trace, objectives + 1)
        return Outcome(seconds, cost, *arrays, time, bool(timed_out))

    def outcome(self, key: str) -> Outcome:
        """Of a run that is known to have been made here."""
        found = self.find(key)
        assert found
        return found

    def answer(self, run: Run) -> Outcome | None:
        found = self.find(run.key)
        return found if found and run.accepts(found) else None

    def identities(self) -> list[dict[str, Any]]:
        """Of the targets that have runs here."""
        with self._explained():
            rows = self._db.execute("SELECT DISTINCT target FROM runs").fetchall()
        return [json.loads(text) for (text,) in rows]

    def mean_seconds(self) -> float | None:
        with self._explained():
            return self._db.execute("SELECT AVG(seconds) FROM runs").fetchone()[0]

    def add(self, results: list[tuple[Run, Outcome]]) -> None:
        rows = [
            (
                run.key,
                json.dumps(run.target.identity()),
                json.dumps(run.configuration),
                _storable(run.instance.name),
                run.seed,
                outcome.seconds,
                outcome.cost,
                1 if outcome.front is None else outcome.front.shape[1],
                _blob(outcome.front),
                _blob(outcome.trace),
                outcome.time,
                outcome.timed_out,
            )
            for run, outcome in results
        ]
        self._write(f"REPLACE INTO runs VALUES ({', '.join('?' * 12)})", rows)

    def enter(self, stage: str, runs: Sequence[Run]) -> None:
        """Give the runs their places in the history before they are made, whatever ends first."""
        rows = [
            (
                r.key,
                stage,
                json.dumps(r.configuration),
                _storable(r.instance.label),
                r.seed,
                r.bound,
            )
            for r in runs
        ]
        # A run that a stopped job never made, or that a release left without a stage, gets this one.
        self._write(
            "INSERT INTO history (key, stage, configuration, instance, seed, bound) "
            "VALUES (?, ?, ?, ?, ?, NULLIF(?, '')) ON CONFLICT (key) DO UPDATE "
            "SET stage = excluded.stage WHERE status IS NULL AND "
            "(stage = '' OR NOT EXISTS (SELECT 1 FROM runs WHERE runs.key = history.key))",
            rows,
        )

    def file(self, rows: Sequence[Row] | History) -> list[int]:
        """Keep what became of these runs, and return their numbers. Any that are new go last."""
        self._write(
            "INSERT INTO history VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (key) DO UPDATE "
            "SET (instance, bound, cost, time, status) = "
            "(excluded.instance, excluded.bound, excluded.cost, excluded.time, excluded.status)",
            [
                (
                    *(r.key, r.stage, json.dumps(r.configuration), _storable(r.instance)),
                    *(r.seed, r.bound, r.cost, r.time, r.status),
                )
                for r in rows
            ],
        )
        query = "SELECT number FROM history WHERE key = ?"
        with self._explained():
            return [self._db.execute(query, (row.key,)).fetchone()[0] for row in rows]

    def refile(self, moves: Sequence[tuple[str, Run]]) -> None:
        """The run under each key is now known as this one. It keeps its outcome and its number."""
        rows = [
            (old, run.key, json.dumps(run.target.identity()), json.dumps(run.configuration))
            for old, run in moves
        ]
        self._write(
            "INSERT OR IGNORE INTO runs SELECT ?2, ?3, ?4, instance, seed, seconds, cost, objectives, "
            "front, trace, time, timed_out FROM runs WHERE key = ?1",
            rows,
        )
        query = "UPDATE OR IGNORE history SET key = ?2, configuration = ?4 WHERE key = ?1"
        self._write(query, rows)

    def history(self) -> History:
        """Every run. One that was made just before a job was stopped may have no cost yet."""
        if self._history is None:
            parsed = cache(json.loads)  # runs of one configuration share it
            with self._explained():
                self._history = History.read(
                    Row(
                        parsed(configuration), name, seed, math.nan if cost is None else cost, *rest
                    )
                    for configuration, name, seed, cost, *rest in self._db.execute(_HISTORY)
                )
        return self._history

    def _write(self, query: str, rows: Sequence[Sequence[object]]) -> None:
        self._history = None
        with self._explained(), self._db:
            self._db.execute("BEGIN")
            self._db.executemany(query, rows)

    def record(self, name: str) -> Any:
        """None until the stage has finished."""
        return self._json("SELECT content FROM records WHERE name = ?", name)

    def settings(self, name: str) -> Any:
        """None until the stage has begun."""
        return self._json("SELECT settings FROM records WHERE name = ?", name)

    def is_empty(self) -> bool:
        """Whether no stage has begun."""
        with self._explained():
            return not self._db.execute("SELECT 1 FROM records WHERE name != 'targets'").fetchone()

    def put_settings(self, name: str, settings: Any) -> None:
        """Begin a stage anew."""
        with self._explained():
            self._db.execute(
                "REPLACE INTO records VALUES (?, NULL, ?)", (name, json.dumps(settings))
            )

    def put_record(self, name: str, content: Any) -> None:
        query = "INSERT INTO records VALUES (:name, :content, '{}') "
        query += "ON CONFLICT (name) DO UPDATE SET content = :content"
        with self._explained():
            self._db.execute(query, {"name": name, "content": json.dumps(content)})

    def drop_record(self, name: str) -> None:
        with self._explained():
            self._db.execute("DELETE FROM records WHERE name = ?", (name,))

    def _json(self, query: str, name: str) -> Any:
        with self._explained():
            row = self._db.execute(query, (name,)).fetchone()
        return json.loads(row[0]) if row and row[0] else None

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as fault:
            raise VrptuneError(
                f"cannot use {self.path}: {fault}. If the disk is full, make room and run the same "
                "command again; the finished runs are safe"
            ) from None
        except sqlite3.DatabaseError as fault:
            raise InputError(f"{self.path} is not a sound run store: {fault}") from None


def _connect(path: Path | str) -> sqlite3.Connection:
    return sqlite3.connect(path, timeout=30, isolation_level=None, check_same_thread=False)


def _storable(name: str) -> str:
    return name.encode(errors="replace").decode()


def _blob(array: np.ndarray | None) -> bytes | None:
    return None if array is None else array.astype("<f8").tobytes()


def _array(blob: bytes | None, width: int) -> np.ndarray | None:
    return None if blob is None else np.frombuffer(blob, "<f8").reshape(-1, width)
