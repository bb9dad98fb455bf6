"""What a batch has to do: pairs from JSON Lines, or pairs of graph files.

A task holds a "line", "documents" (their numbers), "graphs" (two documents) or an "error".
"""

import io
import json
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from typing import IO, Any, NamedTuple

from posetdist.api.reading import sources
from posetdist.api.reading.background import names_in
from posetdist.api.reading.options import Reading, adjusted
from posetdist.errors import Error, ReadError, UsageError
from posetdist.files import FilePath
from posetdist.formats import decoding
from posetdist.formats.object_types import is_one_graph, type_name
from posetdist.formats.reading import from_bytes
from posetdist.graphs.graph import Graph, Origin
from posetdist.graphs.text import counted, quote
from posetdist.service.batch import fingerprints, matrix
from posetdist.spelling import argument, option

LONGEST_LINE = 1 << 28
Payload = dict[str, Any]


class Task(NamedTuple):
    id: str | int
    payload: Payload  # for its worker. Any "documents" are the numbers of two shared inputs.
    content: str  # stands for the input in the task's fingerprint


def _text_stream(path: FilePath, stack: ExitStack) -> IO[str]:
    raw: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))  # noqa: SIM115
    raw = raw if hasattr(raw, "peek") else io.BufferedReader(raw)
    if raw.peek(2).startswith(b"\x1f\x8b"):
        import gzip

        raw = stack.enter_context(gzip.open(raw))  # noqa: SIM115
    encoding = decoding.marked_encoding(raw.peek(256)[:256]) or "utf-8"
    return io.TextIOWrapper(raw, encoding, "surrogateescape")


def lines_of(path: FilePath, noun: str) -> Iterator[str]:
    import zlib

    try:
        with ExitStack() as stack:
            stream = _text_stream(path, stack)
            while line := stream.readline(LONGEST_LINE):
                if len(line) == LONGEST_LINE:
                    raise ReadError(f"{path}: a line is over 256 MiB; give one {noun} on each line")
                yield line
    except (OSError, EOFError, LookupError, UnicodeError, zlib.error) as error:
        cause = "no such file" if isinstance(error, FileNotFoundError) else error
        raise ReadError(f"{os.fspath(path)}: cannot be read ({cause}); check the path") from None


def _task(number: int, line: str) -> Task:
    place = f"line {number}"
    try:
        line.encode()
        pair = json.loads(line)
        if not isinstance(pair, dict):
            raise ValueError("it is no object")
    except (ValueError, RecursionError) as error:
        cause = "it is not UTF-8" if isinstance(error, UnicodeError) else error
        message = (
            f"{place} is not a pair ({cause}); give one JSON object with id, a and b on each line"
        )
        return Task(place, {"error": message}, line)
    identifier = pair.get("id", place)
    if type(identifier) not in (str, int):
        return Task(place, {"error": f"{place}: the id must be text or a whole number"}, line)
    return Task(identifier, {"line": line}, line)


def _line_of(pair: dict[str, Any]) -> str:
    """Native text has no latent marks, so those of a graph object join the pair's own."""
    marked: list[str] = []

    def text_of(source: object) -> str:
        graph = sources.with_loops_listed(source)
        marked.extend(graph._origin.latent)
        loops = (f"{name} -> {name}" for name in map(quote, graph._origin.loops))
        return "\n".join([*loops, str(graph)])  # the worker refuses or drops them, as in any line

    line = json.dumps(pair, default=text_of)
    if not marked or not isinstance(pair, dict):
        return line
    return json.dumps(json.loads(line) | {"latent": [*names_in(pair.get("latent")), *marked]})


def _of_tuple(identifier: str, pair: Sequence[object], readings: Sequence[Reading]) -> Task:
    """Its graphs are whatever `distance` takes, so unlike in a line, text may name a file."""
    if len(pair) != 2:
        error = f"{identifier} has {counted(len(pair), 'item')}; give two graphs, as (a, b)"
        return Task(identifier, {"error": error}, error)
    both = list(map(document_or_error, pair, readings, ("graph A", "graph B")))
    return Task(identifier, {"graphs": list(map(json.dumps, both))}, "".join(map(digest, both)))


def by_name(given: Mapping[Any, object]) -> dict[str, object]:
    found = {str(key): value for key, value in given.items()}
    if len(found) < len(given):
        raise UsageError("two keys of the dict are the same as text; give each its own name")
    return found


def from_pairs(source: Any, readings: Sequence[Reading]) -> Iterator[Task]:
    """From a file, from dicts like its lines or tuples, or from a dict of tuples."""
    if isinstance(source, str | os.PathLike):
        for number, line in enumerate(lines_of(source, "pair"), 1):
            if text := line.strip("\ufeff\x1a \t\r\n"):
                yield _task(number, text)
    elif is_one_graph(source):
        raise UsageError(
            f"{type_name(source)} holds no pairs; give a list of tuples (a, b), or graphs with "
            f"{argument('truth')} or {option('all_pairs', True)}"
        )
    elif isinstance(source, Mapping):
        for name, pair in by_name(source).items():
            if not isinstance(pair, tuple | list):
                raise UsageError(
                    f"a dict of graphs does not say which to compare; give {argument('truth')} "
                    f"or {option('all_pairs', True)}, or make each value a tuple (a, b)"
                )
            yield _of_tuple(name, pair, readings)
    else:
        for number, pair in enumerate(source, 1):
            if isinstance(pair, tuple | list):
                yield _of_tuple(f"pair {number}", pair, readings)
            else:
                yield _task(number, _line_of(pair))


def document(source: object, reading: Reading, label: str = "a graph") -> Payload:
    """A graph as a worker needs it. Files travel as bytes, as a cluster cannot see them."""
    if isinstance(source, os.PathLike) or (isinstance(source, str) and not sources.is_text(source)):
        name = os.fspath(source)
        try:
            data = decoding.read_bytes(source).decode("latin-1")
        except Error as error:
            return {"name": name, "error": f"{name}: {error}"}
        return {
            "name": name,
            "bytes": data,
            "format": reading.format,
            "encoding": reading.encoding,
        } | further_options(reading)
    graph = sources.load(source, label, reading)
    return {"name": "", "text": str(graph), "vertices": graph.vertices, "origin": graph._origin}


def document_or_error(source: object, reading: Reading, label: str) -> Payload:
    """A graph that cannot be read then fails only its own pairs, as a file does."""
    try:
        return document(source, reading, label)
    except Error as error:
        return {"name": "", "error": str(error)}


def graph_of(document: Payload) -> Graph:
    if "error" in document:
        raise ReadError(document["error"])
    if "text" in document:
        graph = Graph.parse(document["text"])._listing(tuple(document["vertices"]))
        return graph._from(Origin(*document["origin"]))
    reading = Reading(**{key: document[key] for key in Reading._fields if key in document})
    with sources.blaming(document["name"]):
        data = document["bytes"].encode("latin-1")
        graph = from_bytes(
            data, reading.format, reading.encoding, reading.threshold, reading.lagged
        )
        if not graph.vertices:
            raise ReadError("it has no vertices; give at least one")
        return adjusted(graph, reading)


def further_options(reading: Reading) -> Payload:
    """Those that are set, beyond the format and the encoding, for JSON."""
    found: Payload = {}
    for key in ("threshold", "transpose", "rename", "drop_self_loops", "shared_rename", "lagged"):
        value = getattr(reading, key)
        if isinstance(value, Mapping):
            found[key] = {str(old): str(new) for old, new in value.items()}
        elif value is not None and value is not False:
            found[key] = list(map(str, value)) if key == "rename" else value
    return found


def digest(payload: Payload) -> str:
    return fingerprints.of_values(payload, length=32)


def from_documents(names: Sequence[str], digests: Sequence[str], all_pairs: bool) -> Iterator[Task]:
    """Every two documents, or the first against each of the others."""
    if len(names) < 2:
        raise UsageError("there is nothing to compare; give more graph files")
    pairs = matrix.pairs(len(names)) if all_pairs else ((0, j) for j in range(1, len(names)))
    for i, j in pairs:
        identifier = f"{names[i]} vs {names[j]}" if all_pairs else names[j]
        yield Task(identifier, {"documents": [i, j]}, digests[i] + digests[j])
