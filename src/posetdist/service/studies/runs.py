"""The runs of a study one at a time, from a file, a data frame or any iterable of dicts."""

import csv
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

from posetdist.api.scoring.own_keys import INPUTS
from posetdist.errors import ReadError, UsageError
from posetdist.formats.object_types import type_name
from posetdist.service.batch.tasks import LONGEST_LINE, lines_of

Run = Mapping[Any, Any]
Lines = Iterator[tuple[int, str]]
_BLANK = "\ufeff\x1a \t\r\n"
# With a leading zero, as in 007, it is a label.
_WHOLE = re.compile(r"-?(?:0|[1-9][0-9]{0,99})")
_DECIMAL = re.compile(r"-?(?:(?:0|[1-9][0-9]*+)(?:\.[0-9]*+)?|\.[0-9]++)(?:[eE][-+]?[0-9]++)?")
_WORDS: dict[str, object] = {"": None, "NA": None, "NaN": None, "nan": None}
_WORDS |= {word: float(word) for word in ("inf", "Inf", "-inf", "-Inf")}
_WORDS |= dict.fromkeys(("true", "True", "TRUE"), True)
_WORDS |= dict.fromkeys(("false", "False", "FALSE"), False)


def own_value(cell: str, sign: str) -> object:
    if cell in _WORDS:
        return _WORDS[cell]
    if _WHOLE.fullmatch(cell):
        return int(cell)
    number = cell.replace(",", ".") if sign == ";" else cell  # a spreadsheet's decimal comma
    return float(number) if _DECIMAL.fullmatch(number) else cell


def _input_value(key: str, cell: str) -> object:
    if cell in ("", "NA"):
        return None
    if key != "latent":
        return cell
    names = (name.strip(" '\"") for name in re.split("[,;]", cell.strip("[]")))
    return [name for name in names if name]


def _of_csv(name: str, lines: Lines) -> Iterator[Run]:
    start, first = next(lines)
    sign = max(",;\t", key=first.count)
    if first.startswith("sep=") and len(first.rstrip("\n")) == len("sep=,"):
        start, sign, first = start + 1, first[4], next(lines, (0, ""))[1]
    # The limit is the whole process's, and by default too low for a large graph's text.
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_LINE))
    texts = chain([first], (line for _, line in lines))
    reader = csv.reader(texts, delimiter=sign, skipinitialspace=True, strict=True)
    try:
        keys = [key.strip() for key in next(reader, [])]
        keys = [key.lower() if key.lower() in INPUTS else key for key in keys]
        if not {"truth", "estimate"} <= set(keys):
            raise ReadError(
                f'{name} must be CSV whose first line has "truth" and "estimate", or JSON Lines '
                "with one run on each line"
            )
        named = [key for key in keys if key]  # pandas and R give their index no name
        if len(set(named)) < len(named):
            raise ReadError(f"{name}: two columns have the same name; give each its own")
        for cells in reader:
            if not any(map(str.strip, cells)):
                continue
            if len(cells) != len(keys):
                raise csv.Error(f"it has {len(cells)} cells, and the first line {len(keys)}")
            yield {
                key: _input_value(key, cell) if key in INPUTS else own_value(cell, sign)
                for key, cell in zip(keys, map(str.strip, cells), strict=True)
                if key
            }
    except csv.Error as error:
        raise ReadError(
            f"{name}, line {start + reader.line_num - 1}: {error}; put a cell in double quotes "
            f"if it holds {sign!r} or a line break"
        ) from None


def _of_json_lines(name: str, lines: Lines) -> Iterator[Run]:
    for number, line in lines:
        if text := line.strip(_BLANK):
            try:
                run = json.loads(text)
                if not isinstance(run, dict):
                    raise ValueError("it is no object")
            except (ValueError, RecursionError) as error:
                # It has no keys, so no group could count it as failed.
                raise ReadError(
                    f"{name}, line {number} is not a run ({error}); give one JSON object with "
                    '"truth" and "estimate" on each line'
                ) from None
            yield run


def _of_file(name: str) -> Iterator[Run]:
    def decoded() -> Lines:
        for number, line in enumerate(lines_of(name, "run"), 1):
            try:
                line.encode()
            except UnicodeError:
                raise ReadError(f"{name}, line {number} is not UTF-8; save it as UTF-8") from None
            yield number, line.removeprefix("\ufeff").removesuffix("\x1a")

    lines = decoded()
    for number, line in lines:
        if line.strip(_BLANK):
            read = _of_json_lines if line.lstrip(_BLANK).startswith("{") else _of_csv
            yield from read(name, chain([(number, line)], lines))


def _of_frame(frame: Any) -> Iterator[Run]:
    if hasattr(frame, "iter_rows"):  # polars
        yield from frame.iter_rows(named=True)
        return
    if len(set(frame.columns)) < len(frame.columns):
        raise UsageError("two columns of the data frame have the same name; give each its own")
    if levels := [x for x in frame.index.names if x is not None and x not in frame.columns]:
        frame = frame.reset_index(levels)
    keys = list(frame.columns)
    for values in frame.itertuples(index=False, name=None):  # iterrows would make floats of ints
        yield dict(zip(keys, values, strict=True))


def _with_latents_split(run: Run) -> Run:
    """A data frame often comes from CSV, and must give the same study as that file."""
    if isinstance(cell := run.get("latent"), str):
        return {**run, "latent": _input_value("latent", cell)}
    return run


def folder_of(runs: object) -> str | None:
    """Where the paths in a file of runs start from."""
    return os.path.dirname(runs) if isinstance(runs, str | os.PathLike) else None


def each_run(runs: object) -> Iterator[Run]:
    wanted = 'give dicts with "truth" and "estimate", a data frame, or a CSV or JSON Lines file'
    if isinstance(runs, str | os.PathLike):
        yield from _of_file(os.fsdecode(runs))
    elif hasattr(runs, "itertuples") or hasattr(runs, "iter_rows"):
        yield from map(_with_latents_split, _of_frame(runs))
    elif isinstance(runs, Mapping | bytes) or not isinstance(runs, Iterable):
        raise UsageError(f"{type_name(runs)} is no list of runs; {wanted}")
    else:
        for number, run in enumerate(runs):
            if not isinstance(run, Mapping):
                raise UsageError(f"run {number} is {type_name(run)}, and not a dict; {wanted}")
            yield run
