from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.cli.status import LINE
from posetdist.options.functions import DistanceOptions, PathOptions

if TYPE_CHECKING:
    from posetdist.api.results.distances import DistanceResult
    from posetdist.solver.clock import Clock


@click.command(
    "distance",
    short_help="The distance between two graphs, and a shortest path.",
    epilog=common.examples(
        'distance "x->y<-z" "x--y--z"',
        "distance true.txt learned.txt --time-limit 60 --proof proof.json",
    ),
)
@click.option("--full-path", is_flag=True, help="Tell every step of a long path.")
@click.argument("a")
@click.argument("b")
@flags(DistanceOptions)
@flags(PathOptions)
@common.json_option
def command(
    a: str, b: str, proof: str | None, full_path: bool, path: bool, as_json: bool, **options: Any
) -> None:
    """The distance between graphs A and B, and a shortest path between them.

    A time limit or Ctrl-C prints the bounds proved so far, with exit status 3 or 130.
    """
    from posetdist.api.distances import Interrupted, distance
    from posetdist.solver.clock import Clock

    started = time.monotonic()
    try:
        result = distance(a, b, proof=bool(proof), progress=common.progress(), **options)
        status = (
            common.UNDECIDED if result.stopped else common.verdict_status(result.holds is not False)
        )
    except Interrupted as interrupt:
        result, status = interrupt.result, common.INTERRUPTED
    common.tell_notes(result)
    limit = options["time_limit"]
    clock = Clock(None if limit is None else limit - (time.monotonic() - started))
    LINE.set("writing the path")
    try:
        if as_json:
            common.stream(_json(result, path) if limit is None else _json_by(clock, result, path))
        else:
            with clock.reporting("the whole path", common.tell):
                common.stream(_words(result, full_path))
    finally:  # a long path may be cut short by Ctrl-C, or by a reader that has seen enough
        common.save_proof(result.certificate, proof)
    sys.exit(status)


def _words(result: DistanceResult, full_path: bool) -> Iterator[str]:
    from posetdist.api.results.distances import lines

    return (f"{line}\n" for line in lines(result, full_path))


def _path_texts(result: DistanceResult) -> Iterator[str]:
    from posetdist.api.results.distances import large_path_note
    from posetdist.formats.interchange.paths import LARGE_PATH, watched

    count = (result.upper or 0) + 1
    return watched(
        result._path_texts(), count, LARGE_PATH, lambda size: common.tell(large_path_note(size))
    )


def _json(result: DistanceResult, path: bool) -> Iterator[str]:
    from posetdist.formats.interchange.paths import streamed

    lists: dict[str, Iterable[object]] = {"steps": result._each_step()}
    if path:
        texts = _path_texts(result)
        first = list(islice(texts, 1))  # so that the note comes before the output
        lists["path"] = chain(first, texts)
    yield from streamed(result._outline() | {"regions": result._regions()}, lists)
    yield "\n"


def _json_by(clock: Clock, result: DistanceResult, path: bool) -> Iterator[str]:
    """Each list waits on disk, so that it is printed whole, or as null if time runs out."""
    import json

    from posetdist.formats.interchange.paths import with_lists
    from posetdist.service.batch.sinks import Spool

    document, ready = result._outline(), dict[str, Iterable[str]]()
    lists: dict[str, Callable[[], Iterable[object]]] = {"steps": result._each_step}
    if path:
        lists["path"] = lambda: _path_texts(result)
    with ExitStack() as stack:
        with clock.reporting("the whole path", document["notes"].append):
            document["regions"] = result._regions()
            for key, entries in lists.items():
                spool = stack.enter_context(closing(Spool()))
                spool.write(f"{json.dumps(entry)}\n" for entry in entries())
                ready[key] = spool.items()
        for note in document["notes"]:
            common.tell(note)
        yield from with_lists(document, ready)
    yield "\n"
