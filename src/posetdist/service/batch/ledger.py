"""Which tasks of a run are done. It lives in a temporary database, so that memory stays flat."""

import json
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from json.encoder import encode_basestring_ascii as _text

from posetdist.errors import UsageError
from posetdist.service.batch import fingerprints
from posetdist.service.batch.fingerprints import Fingerprint, hashed
from posetdist.service.batch.rows import Row, outcome_of
from posetdist.service.batch.tasks import Payload, Task

_PAGE = 64


@contextmanager
def explaining_a_full_disk(noun: str = "pair") -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        if not error.sqlite_errorname.startswith(
            ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANTOPEN")
        ):
            raise
        raise UsageError(
            f"cannot write the temporary list of {noun}s: {error}; "
            "free some space, or set TMPDIR to another folder"
        ) from None


class Ledger:
    """Tasks, and the stored rows that settle them.

    A row must have been made under the same `options`. If it was also made from the same input in
    the same `circumstances`, it settles its task at once. Otherwise it is only a claim, which holds
    if the input still reads as the same graphs.
    """

    def __init__(self, options: object, circumstances: object, limits: object) -> None:
        self._options = fingerprints.of_values(options, fingerprints.ANSWERS, length=32)
        self._circumstances = fingerprints.of_values(circumstances, length=32)
        self.limits = fingerprints.of_values(limits, length=6)
        self._db = sqlite3.connect("")  # SQLite deletes this file even if we are killed
        self._db.executescript(
            """
            pragma journal_mode = off;
            pragma cache_size = -4000;
            create table documents (number integer primary key, payload text);
            create table tasks (
                number integer primary key, id text unique, key text, source text,
                payload text, first integer, second integer
            );
            create table outcomes (number integer primary key, outcome text, lower, upper);
            create table claims (number integer primary key, line integer, row text);
            create table former_keys (key text primary key, number integer);
            """
        )
        self.total, self._indexed = 0, False

    def close(self) -> None:
        self._db.close()

    def add_document(self, number: int, payload: Payload) -> None:
        self._db.execute("insert into documents values (?, ?)", (number, json.dumps(payload)))

    def _entry(self, number: int, task: Task) -> tuple[object, ...]:
        identifier = _text(task.id) if isinstance(task.id, str) else str(task.id)
        # The letter keeps a spreadsheet from reading it as a number.
        key = "f" + hashed(self._options + identifier, 19)
        source = hashed(self._circumstances + task.content)
        if documents := task.payload.get("documents"):
            return number, identifier, key, source, None, *documents
        return number, identifier, key, source, json.dumps(task.payload), None, None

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
        self._db.executemany("insert or ignore into tasks values (?, ?, ?, ?, ?, ?, ?)", entries())

    def add_former_keys(self, key_of: Callable[[Payload], str]) -> None:
        """So that rows of releases whose fingerprints were made otherwise find their tasks."""
        keys = ((key_of(task), task["number"]) for task in self._tasks("true"))
        self._db.executemany("insert or ignore into former_keys values (?, ?)", keys)

    def offer(self, line: int, row: Row, stored: Fingerprint) -> bool:
        """Whether a stored row settles an open task at once. If not, it may become a claim."""
        if not self._indexed:  # only a run that resumes needs this
            self._db.execute("create index by_key on tasks (key)")
            self._indexed = True
        query = "select number, source from tasks where key = ?"
        if not stored.source:
            query = "select number, null from former_keys where key = ?"
        found = self._db.execute(query, (ascii(stored.key)[1:-1],)).fetchone()
        if not found or stored.limits not in ("", self.limits):
            return False
        if found[1] == stored.source:
            return self.settle(found[0], row)
        brief = json.dumps({key: x for key, x in row.items() if not isinstance(x, list)})
        self._db.execute("insert or ignore into claims values (?, ?, ?)", (found[0], line, brief))
        return False

    def number_of(self, stored: Fingerprint) -> int:
        """The task that a row has settled when it was offered."""
        query = "select number from tasks where key = ?"
        return int(self._db.execute(query, (stored.key,)).fetchone()[0])

    def claims(self) -> tuple[int, Iterator[Payload]]:
        """How many open tasks have a claim, and those tasks with "stored" rows, less lists."""
        self._db.execute("delete from claims where number in (select number from outcomes)")
        [count] = self._db.execute("select count(*) from claims").fetchone()
        tasks = self._tasks("exists (select 1 from claims where number = tasks.number)")
        return count, map(self._with_claim, tasks)

    def _with_claim(self, task: Payload) -> Payload:
        query = "select line, row from claims where number = ?"
        line, text = self._db.execute(query, (task["number"],)).fetchone()
        return task | {"stored": json.loads(text), "stored_line": line}

    def settle(self, number: int, row: Row) -> bool:
        """Record a stored row. False if its task has one already."""
        bounds = [
            x if type(x) is int and abs(x) < 2**62 else None
            for x in map(row.get, ("lower", "upper"))
        ]
        query = "insert or ignore into outcomes values (?, ?, ?, ?)"
        return bool(self._db.execute(query, (number, outcome_of(row), *bounds)).rowcount)

    def record(self, outcomes: Iterable[tuple[int, str, int | None, int | None]]) -> None:
        """Each is a task's number, its outcome and its two bounds."""
        self._db.executemany("insert into outcomes values (?, ?, ?, ?)", outcomes)

    def open_tasks(self) -> Iterator[Payload]:
        return self._tasks("number not in (select number from outcomes)")

    def _tasks(self, condition: str) -> Iterator[Payload]:
        query = f"""
            select number, id, key || '.' || source, payload, first, second from tasks
            where number > ? and {condition} order by number limit {_PAGE}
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

    def failed_pairs(self) -> Iterator[tuple[int, int]]:
        """The numbers of the two documents of each task that ended in an error."""
        query = "select first, second from tasks join outcomes using (number) where outcome = ?"
        return self._db.execute(query, ("error",))

    def bounds(self) -> Iterator[tuple[int | None, int | None]]:
        """In the order of the tasks."""
        return self._db.execute("select lower, upper from outcomes order by number")
