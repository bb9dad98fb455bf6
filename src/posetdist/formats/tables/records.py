"""Records, such as the attributes of edges, as the columns of a table."""

from collections.abc import Mapping, Sequence

from posetdist.errors import LimitError
from posetdist.formats.tables.columns import Column

MAX_CELLS = 50_000_000


def cell_text(value: object) -> str:
    """A value as a table would show it. A collection only has to be told from a plain value."""
    if isinstance(value, Mapping | list | tuple | set):
        return "[...]" if value else ""
    return "" if value is None else str(value)


def columns_of(records: Sequence[Mapping[str, object]]) -> list[Column]:
    keys = dict.fromkeys(key for record in records for key in record)
    if len(keys) * len(records) > MAX_CELLS:
        raise LimitError(f"the edges have {len(keys):,} attributes, past the limit; remove some")
    return [Column(str(key), [cell_text(record.get(key)) for record in records]) for key in keys]
