"""The run store: one SQLite file with each run's outcome, the history and the stages' records."""

import json
import math
import sqlite3
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ...common.errors import InputError, VrptuneError, log
from ...common.files import replacing
from ...common.ownership import claim
from ..targets.base import Run
from ..targets.outcome import Outcome
from .migration import format_1, format_2, format_3
from .table import History, Row

FORMAT = 4
_SCHEMA = f"""
BEGIN;
CREATE TABLE runs (
    key TEXT PRIMARY KEY, target TEXT, configuration TEXT, instance TEXT, seed INTEGER,
    seconds REAL, cost REAL, objectives INTEGER, front BLOB, trace BLOB,
    time REAL, timed_out INTEGER, measures TEXT
);
{format_2.HISTORY_TABLE};
CREATE TABLE records (name TEXT PRIMARY KEY, content TEXT, settings TEXT);
{format_3.DECISIONS_TABLE};
PRAGMA user_version = {FORMAT};
COMMIT;
"""

# Beside a run's further measures.
_IDS, _ERROR = ".ids", ".error"
_HISTORY = """
SELECT h.configuration, h.instance, h.seed, COALESCE(h.cost, r.cost),
    COALESCE(h.status, CASE WHEN r.timed_out THEN 'timed out' WHEN r.cost = 9e999 THEN 'failed'
        ELSE 'measured' END),
    COALESCE(h.time, r.time), h.bound, h.stage, h.key, h.number, COALESCE(r.target, ''),
    json_remove(COALESCE(r.measures, '{}'), '$.".ids"', '$.".error"'),
    COALESCE(json_extract(r.measures, '$.".error"'), '')
FROM history h LEFT JOIN runs r USING (key)
WHERE h.status IS NOT NULL OR r.key IS NOT NULL ORDER BY h.number
"""
# Of waiting for another program's lock: in SQLite, which Ctrl-C cannot interrupt, and in silence.
_SECONDS_A_TRY, _SECONDS_BEFORE_NOTICE = 1, 5
Answer = TypeVar("Answer")


class Store:
    """Uses SQLite's rollback journal: unlike WAL, it works on a network file system.

    Threads may share it. Whoever still has runs for it sets `before_closing`.
    """

    def __init__(self, path: Path, read_only: bool = False) -> None:
        """An earlier format is copied aside and migrated, or if `read_only` migrated in memory."""
        self.path = path
        self.before_closing: Callable[[], None] = lambda: None
        self._lock, self._writes = threading.RLock(), 0
        self._history: tuple[int, History] | None = None
        self._db = self._attempt(partial(_connect, path))
        self._attempt(partial(self._open, read_only))

    def _open(self, read_only: bool) -> None:
        (version,) = self._db.execute("PRAGMA user_version").fetchone()
        tables = {name for (name,) in self._db.execute("SELECT name FROM sqlite_master")}
        if not tables:
            with self._db:
                self._db.executescript(_SCHEMA)
        elif not (version and {"runs", "records"} <= tables):
            self.close()
            raise InputError(f"{self.path} is not a run store; move it, or choose another folder")
        elif version < FORMAT:
            self._migrate(version, read_only)
        elif version != FORMAT:
            self.close()
            raise InputError(
                f"{self.path} has format {version} and this release reads {FORMAT}; upgrade vrptune"
            )

    def _migrate(self, version: int, read_only: bool) -> None:
        if read_only:
            with closing(self._db) as file:
                self._db = _connect(":memory:")
                file.backup(self._db)
        else:
            with replacing(f"{self.path}.format-{version}") as scratch:
                self.copy_to(scratch)
        with self._db:
            self._db.execute("BEGIN IMMEDIATE")
            if version == 1:
                for name in () if read_only else format_1.files_written(self._db, self.path.parent):
                    claim(self.path.parent / name)
                format_1.migrate(self._db)
            if version <= 2:
                format_2.migrate(self._db)
            format_3.migrate(self._db, self.path.parent)
            self._db.execute(f"PRAGMA user_version = {FORMAT}")

    def close(self) -> None:
        try:
            self.before_closing()
        finally:
            with self._lock:
                self._db.close()

    def copy_to(self, path: Path) -> None:
        """A whole copy, also while a job writes to it."""
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(self._attempt(partial(_connect, path))) as copy:
            self._attempt(partial(self._db.backup, copy))

    def find(self, key: str) -> Outcome | None:
        query = (
            "SELECT seconds, cost, objectives, front, trace, time, timed_out, measures FROM runs"
        )
        if not (rows := self._rows(f"{query} WHERE key = ?", key)):
            return None
        seconds, cost, objectives, front, trace, time, timed_out, measures = rows[0]
        arrays = _array(front, objectives), _array(trace, objectives + 1)
        further = json.loads(measures or "{}")
        further.pop(_IDS, None)
        error = further.pop(_ERROR, "")
        return Outcome(seconds, cost, *arrays, time, further, bool(timed_out), error)

    def irace_ids(self, key: str) -> tuple[str, str] | None:
        """Those that a run was made with. Formats 1 to 3 did not keep them."""
        ids = (self._json("SELECT measures FROM runs WHERE key = ?", key) or {}).get(_IDS)
        return ids and tuple(ids)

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
        return [json.loads(text) for (text,) in self._rows("SELECT DISTINCT target FROM runs")]

    def mean_seconds(self) -> float | None:
        return self._rows("SELECT AVG(seconds) FROM runs")[0][0]

    def seconds(self) -> dict[str, float]:
        """Of each run, by its key."""
        return dict(self._rows("SELECT key, seconds FROM runs"))

    def last_made(self) -> int:
        """It grows with each run that ends."""
        return self._rows("SELECT COALESCE(MAX(rowid), 0) FROM runs")[0][0]

    def keys_since(self, last_made: int) -> set[str]:
        return {key for (key,) in self._rows("SELECT key FROM runs WHERE rowid > ?", last_made)}

    def drop_runs(self, keys: set[str]) -> None:
        """Only for runs that no stage has seen."""
        self._write("DELETE FROM runs WHERE key = ?", [(key,) for key in keys])

    def last_number(self) -> int:
        return self._rows("SELECT COALESCE(MAX(number), 0) FROM history")[0][0]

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
                json.dumps(
                    outcome.measures | {_IDS: run.irace_ids, _ERROR: _storable(outcome.error)}
                ),
            )
            for run, outcome in results
        ]
        self._write(f"REPLACE INTO runs VALUES ({', '.join('?' * 13)})", rows)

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
        # A run that a stopped job never made, or that has no stage yet, gets this one.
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
        return [self._rows(query, row.key)[0][0] for row in rows]

    def refile(self, moves: Sequence[tuple[str, Run]]) -> None:
        """The run under each key is now known as this one. It keeps its outcome and its number."""
        rows = [
            (old, run.key, json.dumps(run.target.identity()), json.dumps(run.configuration))
            for old, run in moves
        ]
        self._write(
            "INSERT OR IGNORE INTO runs SELECT ?2, ?3, ?4, instance, seed, seconds, cost, objectives, "
            "front, trace, time, timed_out, measures FROM runs WHERE key = ?1",
            rows,
        )
        query = "UPDATE OR IGNORE history SET key = ?2, configuration = ?4 WHERE key = ?1"
        self._write(query, rows)

    def history(self) -> History:
        """Every run. One that was made just before a job was stopped may have no cost yet."""
        writes = self._writes
        if self._history is None or self._history[0] != writes:
            parsed = cache(json.loads)  # runs of one configuration share it
            rows = []
            for configuration, instance, seed, cost, *rest, measures, error in self._rows(_HISTORY):
                known = parsed(configuration), instance, seed, math.nan if cost is None else cost
                rows.append(Row(*known, *rest, measures=parsed(measures), error=error))  # type: ignore[misc]
            self._history = writes, History.read(rows)
        return self._history[1]

    def _write(self, query: str, rows: Sequence[Sequence[object]]) -> None:
        def commit() -> None:
            self._writes += 1
            with self._db:
                self._db.execute("BEGIN IMMEDIATE")
                self._db.executemany(query, rows)

        self._attempt(commit)

    def record(self, name: str) -> Any:
        """None until the stage has finished."""
        return self._json("SELECT content FROM records WHERE name = ?", name)

    def settings(self, name: str) -> Any:
        """None until the stage has begun."""
        return self._json("SELECT settings FROM records WHERE name = ?", name)

    def is_empty(self) -> bool:
        """Whether no stage has begun."""
        return not self._rows("SELECT 1 FROM records WHERE name != 'targets'")

    def put_settings(self, name: str, settings: Any) -> None:
        """What the stage has stored stays."""
        query = "INSERT INTO records VALUES (?1, NULL, ?2) ON CONFLICT (name) DO UPDATE SET settings = ?2"
        self._rows(query, name, json.dumps(settings))

    def put_record(self, name: str, content: Any) -> None:
        """None takes it back, and leaves the settings."""
        query = "INSERT INTO records VALUES (?1, ?2, '{}') ON CONFLICT (name) DO UPDATE SET content = ?2"
        self._rows(query, name, json.dumps(content))

    def drop_record(self, name: str) -> None:
        self._rows("DELETE FROM records WHERE name = ?", name)

    def decisions(self) -> list[tuple[str, Any]]:
        """The unfinished job's, in their order, each with what it was about."""
        rows = self._rows("SELECT subject, content FROM decisions ORDER BY rowid")
        return [(subject, json.loads(content)) for subject, content in rows]

    def add_decision(self, subject: str, content: Any) -> None:
        self._rows("INSERT INTO decisions VALUES (?, ?)", subject, json.dumps(content))

    def keep_decisions(self, count: int) -> None:
        """Forget all but the first so many."""
        self._rows("DELETE FROM decisions WHERE rowid > ?", count)

    def _json(self, query: str, name: str) -> Any:
        rows = self._rows(query, name)
        return json.loads(rows[0][0]) if rows and rows[0][0] else None

    def _rows(self, query: str, *values: object) -> list[Any]:
        return self._attempt(lambda: self._db.execute(query, values).fetchall())

    def _attempt(self, transaction: Callable[[], Answer]) -> Answer:
        """Tries for as long as another program holds a lock, as one with an open query does."""
        notice_at = time.monotonic() + _SECONDS_BEFORE_NOTICE
        while True:
            try:
                with self._lock:
                    return transaction()
            except sqlite3.OperationalError as fault:
                if not getattr(fault, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
                    raise VrptuneError(
                        f"cannot use {self.path}: {fault}. If the disk is full, make room and run the "
                        "same command again; the finished runs are safe"
                    ) from None
            except sqlite3.DatabaseError as fault:
                raise InputError(f"{self.path} is not a sound run store: {fault}") from None
            if time.monotonic() > notice_at:
                notice_at = math.inf
                log.warning(
                    "waiting for %s: another program, such as a notebook, has a query open on it. "
                    "Close that, and this goes on", self.path,
                )  # fmt: skip
            time.sleep(_SECONDS_A_TRY / 10)  # for readers and our other threads


def _connect(path: Path | str) -> sqlite3.Connection:
    return sqlite3.connect(
        path, timeout=_SECONDS_A_TRY, isolation_level=None, check_same_thread=False
    )


def _storable(name: str) -> str:
    return name.encode(errors="replace").decode()


def _blob(array: np.ndarray | None) -> bytes | None:
    return None if array is None else array.astype("<f8").tobytes()


def _array(blob: bytes | None, width: int) -> np.ndarray | None:
    return None if blob is None else np.frombuffer(blob, "<f8").reshape(-1, width)
