"""Whether a whole table agrees with a folder's certificates: its rows, and what is made of them."""

import math
import re
from collections.abc import Iterator, Sequence
from operator import mul
from typing import Any, NamedTuple

from posetdist.api.results.scores import WITHIN_TIERS
from posetdist.api.tables.sheet import one_line, shortened
from posetdist.api.tables.values import is_number
from posetdist.errors import Error, ReadError
from posetdist.files import file_stem
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import counted
from posetdist.service.verifying import means
from posetdist.service.verifying.certified import Certified, digest
from posetdist.service.verifying.rows import (
    CLAIMS,
    COVERED,
    NAMING,
    Doubt,
    Row,
    agrees,
    doubts,
    proven_values,
    shown,
)
from posetdist.service.verifying.table_files import Table
from posetdist.spelling import option

# They state no result.
_BOOKKEEPING = frozenset(
    (*NAMING, "id", "ids", "certificates", "fingerprint", "error", "stopped", "notes", "output")
) | {"scoring_notes", "scoring_warnings", "by", "skip_failed", "names", "reused"}
_SHARED = ("class", "measure", "tiers", WITHIN_TIERS)  # a JSON result says them of all its rows
_MADE_OF_ROWS = ("distances", "total", "graph", "matrix")
# The part of a certificate's name that comes from its row's id, in a batch, a study and a score.
_ID_IN_NAME = re.compile(
    r"(.*)-[0-9a-f.]{24,}\.json"
    r"|(?:(.*)-[0-9a-f]{16}-\d+|([0-9a-f]{16}-\d+)|\d+-(.*))-(?:distance|discoveries)\.json"
)
# In a study, these are the user's own keys.
_OF_BATCHES = frozenset(("certificate", "at_most", "holds", "tiers", "stopped", "notes"))


class Failure(NamedTuple):
    where: str
    verdict: bool | None
    reason: str


def _is_graph(text: object, wanted: str) -> bool:
    try:
        return isinstance(text, str) and digest(Graph.parse(text)) == wanted
    except Error:
        return False


def _own_keys(table: Table) -> frozenset[str]:
    return _OF_BATCHES if any("distance_certificate" in row for row in table.rows) else frozenset()


class Confirmation:
    """A name in a table is only ever looked up among the certificates found, and never opened."""

    def __init__(self, tables: Sequence[Table], found: dict[str, Certified]) -> None:
        self._found, self._unnamed = found, set(found)
        self._settings: dict[str, None] = {}
        self._groups = self._confirmed_groups = self._ungrouped = 0
        self.failures: list[Failure] = []
        self.counts = {"rows": 0, "confirmed": 0, "errors": 0}
        # A summary by itself is that of the one table with rows, so those come first.
        runs: list[Row] = []
        rows_failed: list[bool | None] = []
        for table in sorted(tables, key=lambda table: not table.rows):
            before = len(self.failures)
            if table.rows:
                runs = self._rows(table)
                self.failures += (Failure(table.name, *x) for x in _of_all_rows(table))
                rows_failed = [failure.verdict for failure in self.failures[before:]]
            self._groups += len(table.summary)
            if table.summary and False not in rows_failed:
                wrong = [Failure(*x) for x in means.failures(table, runs)]
                self._confirmed_groups += 0 if rows_failed else len(table.summary) - len(wrong)
                self.failures += wrong
                if not wrong and all(is_number(group.get("runs")) for group in table.summary):
                    counted_runs = sum(group["runs"] for group in table.summary)
                    self._ungrouped = max(self._ungrouped, len(runs) - int(counted_runs))
        self.uncovered = list(dict.fromkeys(key for table in tables for key in _uncovered(table)))

    def _with_names(self, table: Table) -> list[Row]:
        """A CSV file of chosen scores has lost the names, but they follow from the ids."""
        rows = table.rows
        if not any(key in row for row in rows for key in NAMING):
            rows = [row.copy() for row in rows]
            for number, row in enumerate(rows):
                for claim in CLAIMS:
                    name = f"{number}-{file_stem(row.get('id'), 'estimate')}-{claim}.json"
                    row[f"{claim}_certificate"] = name if name in self._found else None
        if not any(row.get(key) for row in rows for key in NAMING):
            raise ReadError(
                f"{table.name} names no certificate; give a table that was made with "
                f"{option('proof_dir')}"
            )
        return rows

    def _proofs(self, row: Row, doubted: list[Doubt]) -> dict[str, Certified]:
        proofs: dict[str, Certified] = {}
        for key, claim in NAMING.items():
            if (name := row.get(key)) is None:
                continue
            found = self._found.get(name) if isinstance(name, str) else None
            if found is None:
                doubted.append((False, f"its certificate {shown(name)} is not in the folder"))
                continue
            self._unnamed.discard(name)
            if not found["verified"]:
                doubted.append((found["verified"], f"its certificate {name} is not verified"))
            elif found.get("claim", {}).get("kind") != claim or claim in proofs:
                doubted.append((False, f"{name} is not the one certificate of its {claim}"))
            else:
                proofs[claim] = found
        return proofs

    def _borrowed(self, row: Row, place: int, proofs: dict[str, Certified]) -> Iterator[Doubt]:
        """A member of a consensus that names another's certificate, though it has its own."""
        name = f"{place}-{file_stem(row.get('id'), 'member')}-distance.json"
        own, named = (
            x.get("claim") for x in (self._found.get(name, {}), proofs.get("distance", {}))
        )
        if own and named and own["a"] == named["a"] and own["b"] != named["b"]:
            # It may be left from an earlier call, so this proves nothing wrong.
            yield None, f"it names {row['certificate']}, but {name} has another graph for it"

    def _rows(self, table: Table) -> list[Row]:
        """Returns the rows, with the certified values in their columns."""
        rows, whole, certified = self._with_names(table), table.whole, []
        shared = {key: whole[key] for key in _SHARED if whole.get(key) is not None}
        ids = {file_stem(row["id"], "") for row in rows if "id" in row}
        owners: dict[str, int] = {}
        own = _own_keys(table)
        for number, full in enumerate(rows, 1):
            row, doubted = {key: full[key] for key in full if key not in own}, list[Doubt]()
            proofs = self._proofs(row, doubted)
            if "distances" not in whole:  # equal members of a consensus share a certificate
                doubted += _misplaced(row, number, ids, owners)
            else:
                doubted += self._borrowed(row, number - 1, proofs)
            values = proven_values(row, proofs) if proofs else {}
            # A run that failed still has its class.
            is_error = bool(row.get("error")) and not proofs
            doubted += doubts(row | {"class": None} if is_error else row, proofs, values)
            if proofs and row.get("error"):  # which would keep it out of the means
                doubted.append((False, "it has both an error and a certificate"))
            if proofs:
                doubted += _against_whole(row, whole, shared, proofs, values)
                if "class" not in row and "class" not in shared:
                    shared["class"] = values["class"]  # a table of scores has only one
                self._settings[f"{values['class']} ({values.get('measure', 'discoveries')})"] = None
            elif not (is_error or doubted):
                doubted.append((None, "it names no certificate"))
            self.counts["rows"] += 1
            if doubted:
                name = f" ({shortened(str(row['id']), 40)})" if "id" in row else ""
                worst = min(doubted, key=lambda doubt: doubt[0] is None)
                self.failures.append(Failure(f"{table.name}, row {number}{name}", *worst))
            else:
                self.counts["errors" if is_error else "confirmed"] += 1
            proven = {key: x for key, x in values.items() if x is not None and key not in own}
            certified.append(row | proven | {key: full[key] for key in own & full.keys()})
        return certified

    def statement(self) -> str:
        rows, confirmed, errors = self.counts.values()
        words = f"{confirmed:,} of {counted(rows, 'row')} confirmed"
        if errors:
            words += f", and {errors:,} with an error in place of numbers"
        if self._groups:
            words += f"; the means of {self._confirmed_groups:,} of "
            words += f"{counted(self._groups, 'group')} confirmed"
        if self._ungrouped:
            words += f", but the summary leaves out {counted(self._ungrouped, 'run')}"
        return words

    def remarks(self) -> list[str]:
        lines = [f"classes and measures: {', '.join(self._settings)}"] if self._settings else []
        if self.uncovered:
            lines.append(f"no certificate covers: {one_line(', '.join(self.uncovered))}")
        if self._unnamed:
            count, first = counted(len(self._unnamed), "certificate"), one_line(min(self._unnamed))
            lines.append(f"no row names {count}, such as {first}, so rows may have been left out")
        return [*lines, "the rows were compared with their certificates, and not with graph files"]


def _misplaced(row: Row, number: int, ids: set[str], owners: dict[str, int]) -> Iterator[Doubt]:
    """Equal numbers would hide a swap. An id that was only reworded is let pass."""
    for name in (row[key] for key in NAMING if isinstance(row.get(key), str)):
        if owners.setdefault(name, number) != number:
            yield False, f"its certificate {name} is also that of row {owners[name]}"
        found = _ID_IN_NAME.fullmatch(name[:300])
        stem = found and found[found.lastindex or 0]
        if stem and stem in ids and file_stem(row.get("id", ""), stem) != stem:
            yield False, f"its certificate {name} was written for the row {stem}"


def _against_whole(
    row: Row, whole: dict[str, Any], shared: Row, proofs: dict[str, Certified], values: Row
) -> Iterator[Doubt]:
    for key, value in shared.items():
        if key in values and not agrees(value, values[key]):
            yield False, f"the table's {key} is {shown(value)}, but it has {shown(values[key])}"
    claim, path = next(iter(proofs.values()))["claim"], row.get("path")
    if "distances" in whole and not _is_graph(whole["graph"], claim["a"]):
        yield False, "its certificate is not about the graph of the consensus"
    has_path = "certificate" in row and isinstance(path, list)
    if (
        has_path
        and path
        and not (_is_graph(path[0], claim["a"]) and _is_graph(path[-1], claim["b"]))
    ):
        yield False, "its path does not join the graphs of its certificate"


def _of_all_rows(table: Table) -> Iterator[Doubt]:
    """The total of a consensus, and the matrix of a batch."""
    whole = table.whole
    if "distances" in whole and whole.get("total") is not None:
        distances = whole["distances"]
        weights = whole.get("weights") or [1] * len(distances)
        fits = isinstance(weights, list) and len(weights) == len(distances)
        if not (fits and all(is_number(x) and abs(x) < 1e150 for x in weights + distances)):
            yield None, "its total cannot be made from its weights and distances"
        elif not agrees(whole["total"], total := math.fsum(map(mul, weights, distances))):
            yield False, f"total is {shown(whole['total'])}, but the rows give {total:g}"
        elif is_number(lower := whole.get("lower")) and lower > whole["total"]:
            yield False, f"lower is {shown(lower)}, but its own graph has the sum {total:g}"
    if whole.get("matrix") is not None:
        yield from _of_matrix(whole["matrix"], whole.get("names"), table.rows)


def _of_matrix(matrix: Any, names: Any, rows: list[Row]) -> Iterator[Doubt]:
    lists = [names, matrix, *matrix] if isinstance(matrix, list) else [matrix]
    if not all(isinstance(x, list) and len(x) == len(names) for x in lists):
        yield False, "its matrix does not have a line and a column for each name"
        return
    distances = {str(row.get("id")): row.get("distance") for row in rows}
    for i, line in enumerate(matrix):
        for j, value in enumerate(line):
            pair = f"{names[min(i, j)]} vs {names[max(i, j)]}"
            if value is not None and not agrees(value, 0 if i == j else distances.get(pair)):
                yield False, f"its matrix has {shown(value)} for {pair}, and no row has that"
                return


def _uncovered(table: Table) -> Iterator[str]:
    """Those that hold something."""
    known = _BOOKKEEPING.union(COVERED)
    in_rows = known - _own_keys(table)
    for key, value in table.whole.items():
        if value is not None and key not in (*_BOOKKEEPING, *_SHARED, *_MADE_OF_ROWS):
            yield key
    for row in table.rows:
        yield from (key for key, x in row.items() if x is not None and key not in in_rows)
    for group in table.summary:
        yield from (
            key for key in map(means.column_of, group) if key not in {*known, *means.COUNTS}
        )
