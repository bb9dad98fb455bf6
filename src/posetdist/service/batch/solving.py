"""What runs on a worker, local or on a cluster."""

import json
import re
import time
from functools import lru_cache
from typing import Any

from posetdist.api.distances import distance
from posetdist.api.reading import cautions
from posetdist.api.reading.options import Reading, adjusted
from posetdist.api.reading.premises import CLASS_OF, PerGraph, Premises
from posetdist.api.reading.sources import blaming
from posetdist.errors import Error, ReadError
from posetdist.formats.reading import from_bytes
from posetdist.graphs.graph import Graph, Origin
from posetdist.proofs.format import dumps
from posetdist.service.batch.rows import Row, line_of
from posetdist.service.payloads import graph_from
from posetdist.spelling import speaking_to

_CHUNK_SECONDS = 0.5
_SUMMARY = ("fingerprint", "measure", "lower", "upper", "stopped", "error", "certificate")


@lru_cache(maxsize=64)
def _parsed(name: str, data: str, options: str) -> Graph:
    reading = Reading(**json.loads(options))
    with blaming(name):
        graph = from_bytes(
            data.encode("latin-1"), reading.format, reading.encoding, reading.threshold
        )
        if not graph.vertices:
            raise ReadError("it has no vertices; give at least one")
        return adjusted(graph, reading)


def graph_of(document: dict[str, Any]) -> Graph:
    if "error" in document:
        raise ReadError(document["error"])
    if "bytes" in document:
        options = {key: document[key] for key in Reading._fields if key in document}
        return _parsed(document["name"], document["bytes"], json.dumps(options))
    graph = Graph.parse(document["text"])._listing(tuple(document["vertices"]))
    return graph._from(Origin(*document["origin"]))


def _answer(task: dict[str, Any], settings: dict[str, Any]) -> tuple[Row, str | None]:
    options, notes = dict(settings["options"]), []
    if "error" in task:
        raise ReadError(task["error"])
    premises = Premises(**{name: PerGraph(*x) for name, x in settings.get("premises", {}).items()})
    if "line" in task:
        pair = json.loads(task["line"])
        named = pair.get("class", options["graph_class"])
        if named is None or (isinstance(named, str) and not named.strip()):
            notes.append(f'its "class" is empty, so it was taken as {options["graph_class"]}')
        else:
            options["graph_class"] = named
        if str(options["graph_class"]).strip().lower() == CLASS_OF["latent"]:
            # A line may record the latents of a graph that it holds already projected.
            premises = Premises.of(premises.latent._replace(optional=pair.get("latent")))
        graphs = [
            graph_from(
                pair.get(key), f"graph {key}", pair.get("vertices"), Reading(**reading), premises
            )
            for key, reading in zip("ab", settings["readings"], strict=True)
        ]
    else:
        graphs = [graph_of(document) for document in task["documents"]]
    options.update(premises.given())
    result = distance(*graphs, **options)
    result.notes[:0] = notes
    row = result.to_json(path=settings["path"] and not settings["csv"])
    if result.certificate is None:
        return row, None
    stem = re.sub(r"[^A-Za-z0-9_]+", "-", str(task["id"]))[-60:].strip("-") or "pair"
    return row | {"certificate": f"{stem}-{task['fingerprints'][0]}.json"}, dumps(
        result.certificate
    )


def finished(
    task: dict[str, Any], row: Row, certificate: str | None, settings: dict[str, Any], lasting: bool
) -> dict[str, Any]:
    """A result that is not `lasting` may change with the limits, and is not reused under others."""
    row = {"id": task["id"], **row, "fingerprint": task["fingerprints"][not lasting]}
    summary = {key: row[key] for key in _SUMMARY if key in row}
    return {"line": line_of(row, settings["csv"]), "summary": summary, "certificate": certificate}


def solve_chunk(tasks: list[dict[str, Any]], settings: dict[str, Any]) -> dict[str, Any]:
    """Results for the first few tasks. When they prove slow, the rest are left for others."""
    started, results = time.monotonic(), []
    for task in tasks:
        try:
            with speaking_to(settings["audience"]), cautions.silenced():
                row, certificate = _answer(task, settings)
            cut_short = row["stopped"] or any("certificate" in note for note in row["notes"])
            results.append(finished(task, row, certificate, settings, not cut_short))
        except Error as error:
            results.append(finished(task, {"error": str(error)}, None, settings, True))
        except Exception as error:  # a fault on one pair must not cost the others
            failure = f"posetdist failed on this pair ({error!r}); please report it"
            results.append(finished(task, {"error": failure}, None, settings, False))
        if time.monotonic() - started > _CHUNK_SECONDS:
            break
    return {"results": results, "seconds": time.monotonic() - started}
