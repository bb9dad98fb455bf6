"""Which tasks of a batch are done. It lives in a temporary database, so that memory stays flat."""

import hashlib
import json
import sqlite3
from collections.abc import Iterable, Iterator
from typing import Any

from posetdist.service.batch.rows import Finished, Row, outcome_of
from posetdist.service.batch.tasks import Payload, Task

_PAGE = 64


def _fingerprint(*parts: object) -> str:
    # The letter keeps a spreadsheet from reading it as a number.
    return "f" + hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:23]


class Ledger:
    """A task's fingerprint covers its id, its input and the options that shape the answer.

    A row that ran out of time carries a second one, which covers the limits too.
    """

    def __init__(self, options: object, limits: object) -> None:
        self._options, self.limits = _fingerprint(options), _fingerprint(limits)[1:7]
        self._db = sqlite3.connect("")  # SQLite deletes this file even if we are killed
        self._db.executescript(
            """
            pragma journal_mode = off;
            pragma cache_size = -4000;
            create table documents (number integer primary key, payload text);
            create table tasks (
                number integer primary key, id text unique, fingerprint text unique,
                payload text, first integer, second integer
            );
            create table outcomes (number integer primary key, outcome text, lower, upper);
            """
        )
        self.total = 0

    def close(self) -> None:
        self._db.close()

    def add_document(self, number: int, payload: Payload) -> None:
        self._db.execute("insert into documents values (?, ?)", (number, json.dumps(payload)))

    def add(self, task: Task) -> None:
        self.total += 1
        while True:
            documents = task.payload.get("documents")
            entry = (
                self.total,
                json.dumps(task.id),
                _fingerprint(self._options, task.id, task.content),
                *((None, *documents) if documents else (json.dumps(task.payload), None, None)),
            )
            query = "insert or ignore into tasks values (?, ?, ?, ?, ?, ?)"
            if self._db.execute(query, entry).rowcount:
                return
            error = f"the id {json.dumps(task.id)} is used twice; give each pair its own"
            task = Task(f"{task.id} (pair {self.total})", {"error": error}, task.content)

    def settle(self, row: Row) -> bool:
        """Record a stored row. False if it answers no open task."""
        fingerprint, _, limits = row["fingerprint"].partition("-")
        found = self._db.execute(
            "select number from tasks where fingerprint = ?", (ascii(fingerprint)[1:-1],)
        ).fetchone()
        bounds = [
            x if type(x) is int and abs(x) < 2**62 else None
            for x in map(row.get, ("lower", "upper"))
        ]
        if not found or limits not in ("", self.limits):
            return False
        return bool(
            self._db.execute(
                "insert or ignore into outcomes values (?, ?, ?, ?)",
                (*found, outcome_of(row), *bounds),
            ).rowcount
        )

    def record(self, rows: Iterable[Finished]) -> None:
        self._db.executemany("insert into outcomes values (?, ?, ?, ?)", (r[:4] for r in rows))

    def open_tasks(self) -> Iterator[dict[str, Any]]:
        query = f"""
            select number, id, fingerprint, payload, first, second from tasks
            where number > ? and number not in (select number from outcomes)
            order by number limit {_PAGE}
        """
        last = 0
        while page := self._db.execute(query, (last,)).fetchall():
            identifiers = json.loads(f"[{','.join(entry[1] for entry in page)}]")
            for entry, identifier in zip(page, identifiers, strict=True):
                last, _, fingerprint, text, *documents = entry
                payload = json.loads(text) if text else {"documents": documents}
                yield {"number": last, "id": identifier, "fingerprint": fingerprint, **payload}

    def document(self, number: int) -> str:
        """As JSON, which a worker need not parse if it knows the text."""
        query = "select payload from documents where number = ?"
        return str(self._db.execute(query, (number,)).fetchone()[0])

    def count(self, outcome: str) -> int:
        query = "select count(*) from outcomes where outcome = ?"
        return int(self._db.execute(query, (outcome,)).fetchone()[0])

    def bounds(self) -> Iterator[tuple[int | None, int | None]]:
        """In the order of the tasks."""
        return self._db.execute("select lower, upper from outcomes order by number")
