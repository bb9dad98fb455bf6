"""A result as one line of JSON Lines or CSV."""

import csv
import json
from typing import Any

from posetdist.formats.tables.cells import csv_text, shield

Row = dict[str, Any]
_COLUMNS = (
    "id", "class", "measure", "distance", "lower", "upper", "shd1", "shd2", "holds", "stopped",
    "notes", "error", "certificate", "fingerprint",
)  # fmt: skip
CSV_HEADER = csv_text([_COLUMNS])


def _cell(value: Any) -> object:
    if isinstance(value, list):
        value = "; ".join(value)
    if isinstance(value, str):
        return shield(
            " ".join(value.splitlines()).encode(errors="backslashreplace").decode()[:30_000]
        )
    return str(value).upper() if isinstance(value, bool) else value


def line_of(row: Row, as_csv: bool) -> str:
    return (
        csv_text([[_cell(row.get(key)) for key in _COLUMNS]]) if as_csv else json.dumps(row) + "\n"
    )


def row_of(line: bytes, as_csv: bool) -> Row | None:
    """None unless the line is a whole row. From CSV, only the bounds come back as numbers."""
    try:
        if not as_csv:
            row = json.loads(line)
        else:
            cells = dict(zip(_COLUMNS, next(csv.reader([line.decode()])), strict=True))
            row = {key: int(x) if key in ("lower", "upper") else x for key, x in cells.items() if x}
    except (ValueError, RecursionError, StopIteration, csv.Error):
        return None
    whole = isinstance(row, dict) and isinstance(row.get("fingerprint"), str)
    return row if whole and line.endswith(b"\n") else None
