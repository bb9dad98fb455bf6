"""Excel workbooks (.xlsx). Each sheet is read as the CSV that it would be saved as."""

import io
import zipfile
import zlib
from importlib.util import find_spec
from typing import Any

from posetdist.errors import Error, LimitError, ReadError, missing_extra
from posetdist.formats import foreign, reading
from posetdist.formats.builder import Options
from posetdist.formats.decoding import MAX_UNPACKED_BYTES
from posetdist.formats.sheet import Sheet
from posetdist.formats.tables.cells import csv_text
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import name_list
from posetdist.process_settings import ignoring_warnings

MAX_CELLS = 10_000_000


def _check_archive(data: bytes) -> None:
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError, zlib.error) as error:
        raise ReadError(f"the ZIP archive is damaged ({error}); fetch the file again") from None
    names = [member.filename for member in members]
    if "xl/workbook.xml" not in names:
        raise foreign.archive_refusal(names)
    # zipfile stops reading a member at the size that the archive states.
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise LimitError(
            f"unpacked, the workbook is over the limit of {MAX_UNPACKED_BYTES >> 20} MiB; "
            "save the sheet as CSV"
        )


def _cell_text(cell: Any, formula: Any, sheet: str) -> str:
    value = cell.value
    if value is None and formula.data_type == "f" and cell.data_type != "str":
        problem = "a formula with no stored result; open the workbook and save it again"
    elif cell.data_type == "e" or (value is not None and cell.is_date):
        problem = "a date or an error, which Excel may have made of a name; retype it as text"
    elif isinstance(value, bool):
        return str(value).upper()
    else:
        return "" if value is None else str(value)
    raise ReadError(f"sheet {sheet!r}, cell {formula.coordinate} holds {problem}")


def _sheets(data: bytes) -> dict[str, list[list[str]]]:
    import openpyxl

    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=stored, keep_links=False)
        for stored in (True, False)
    )
    sheets: dict[str, list[list[str]]] = {}
    count = 0
    for sheet, twin in zip(values.worksheets, formulas.worksheets, strict=True):
        # The size that a sheet states is often wrong.
        sheet.reset_dimensions()
        twin.reset_dimensions()
        rows = []
        for row, twin_row in zip(sheet.iter_rows(), twin.iter_rows(), strict=True):
            count += len(row) + 1
            if count > MAX_CELLS:
                raise LimitError(f"a workbook is read up to {MAX_CELLS:,} cells; save it as CSV")
            rows.append(
                [_cell_text(*both, sheet.title) for both in zip(row, twin_row, strict=True)]
            )
        if any(map(any, rows)):
            sheets[sheet.title] = rows
    return sheets


def _graph_of(rows: list[list[str]], options: Options) -> Graph:
    width = max(map(len, rows))
    if width * len(rows) > MAX_CELLS:
        raise LimitError(f"a workbook is read up to {MAX_CELLS:,} cells; save it as CSV")
    text = csv_text(row + [""] * (width - len(row)) if any(row) else [] for row in rows)
    return reading.from_sheet(Sheet(text), options.format, options)


def read(data: bytes, options: Options) -> Graph:
    _check_archive(data)
    # openpyxl parses through defusedxml, which posetdist requires, and so expands no entities.
    if not find_spec("openpyxl"):
        raise missing_extra("reading .xlsx", "excel", "openpyxl")
    try:
        with ignoring_warnings(UserWarning):
            sheets = _sheets(data)
    except (Error, MemoryError):
        raise
    except Exception as error:  # on a damaged workbook, openpyxl raises all sorts
        cause = " ".join(str(error).split())[:120] or type(error).__name__
        raise ReadError(f"the workbook is damaged ({cause}); save it again") from None
    if not sheets:
        raise ReadError("the workbook is empty; give at least one vertex")
    if len(sheets) == 1:
        [rows] = sheets.values()
        return _graph_of(rows, options)
    return _the_one_graph(sheets, options)


def _the_one_graph(sheets: dict[str, list[list[str]]], options: Options) -> Graph:
    graphs = {}
    for title, rows in sheets.items():
        try:
            graph = _graph_of(rows, options)
        except ReadError:
            continue
        if graph._marked_edges():
            graphs[title] = graph
    # A sheet of data may pass for a graph with self-loops.
    graphs = {title: g for title, g in graphs.items() if not g._origin.loops} or graphs
    if len(graphs) != 1:
        raise ReadError(
            f"the sheets {name_list(sheets)} hold {len(graphs) or 'no readable'} graphs; "
            "save the one that is meant in a file of its own"
        )
    [(title, graph)] = graphs.items()
    others = name_list(other for other in sheets if other != title)
    return graph._noting(f"was read from the sheet {name_list([title])} alone, not {others}", True)
