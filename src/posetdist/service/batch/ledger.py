"""Which tasks of a batch are done. It lives in a temporary database, so that memory stays flat."""

import hashlib
import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from json.encoder import encode_basestring_ascii as _text
from typing import Any

from posetdist.errors import UsageError
from posetdist.service.batch.rows import Finished, Row, outcome_of
from posetdist.service.batch.tasks import Payload, Task

_PAGE = 64


def _hashed(text: str) -> str:
    # The letter keeps a spreadsheet from reading it as a number.
    return "f" + hashlib.sha256(text.encode()).hexdigest()[:23]


def _fingerprint(*parts: object) -> str:
    return _hashed(json.dumps(parts))


@contextmanager
def explaining_a_full_disk() -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        if not error.sqlite_errorname.startswith(
            ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANTOPEN")
        ):
            raise
        raise UsageError(
            f"cannot write the temporary list of pairs: {error}; "
            "free some space, or set TMPDIR to another folder"
        ) from None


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
                number integer primary key, id text unique, fingerprint text,
                payload text, first integer, second integer
            );
            create table outcomes (number integer primary key, outcome text, lower, upper);
            """
        )
        self.total, self._indexed = 0, False

    def close(self) -> None:
        self._db.close()

    def add_document(self, number: int, payload: Payload) -> None:
        self._db.execute("insert into documents values (?, ?)", (number, json.dumps(payload)))

    def _entry(self, number: int, task: Task) -> tuple[object, ...]:
        identifier = _text(task.id) if isinstance(task.id, str) else str(task.id)
        # The JSON of these three as a list, which stored fingerprints were made from.
        fingerprint = _hashed(f'["{self._options}", {identifier}, {_text(task.content)}]')
        if documents := task.payload.get("documents"):
            return number, identifier, fingerprint, None, *documents
        return number, identifier, fingerprint, json.dumps(task.payload), None, None

    def add(self, tasks: Iterable[Task]) -> None:
        def entries() -> Iterator[tuple[object, ...]]:
            for task in tasks:
                self.total += 1
                yield self._entry(self.total, task)
                # SQLite has now taken that entry, unless its id was there already.
                while self._db.total_changes < before + self.total:
                    error = f"the id {json.dumps(task.id)} is used twice; give each pair its own"
                    task = Task(f"{task.id} (pair {self.total})", {"error": error}, task.content)
                    yield self._entry(self.total, task)

        before = self._db.total_changes - self.total
        self._db.executemany("insert or ignore into tasks values (?, ?, ?, ?, ?, ?)", entries())

    def settle(self, row: Row) -> bool:
        """Record a stored row. False if it answers no open task."""
        if not self._indexed:  # only a batch that resumes needs this
            self._db.execute("create index by_fingerprint on tasks (fingerprint)")
            self._indexed = True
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
