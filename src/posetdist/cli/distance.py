from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.functions import DistanceOptions, PathOptions

if TYPE_CHECKING:
    from posetdist.api.results.distances import DistanceResult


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

    try:
        with common.live_status() as progress:
            result = distance(a, b, proof=bool(proof), progress=progress, **options)
        status = (
            common.UNDECIDED if result.stopped else common.verdict_status(result.holds is not False)
        )
    except Interrupted as interrupt:
        result, status = interrupt.result, common.INTERRUPTED
    common.tell_notes(result)
    try:
        common.stream(_json(result, path) if as_json else _words(result, full_path))
    finally:  # a long path may be cut short by Ctrl-C, or by a reader that has seen enough
        common.save_proof(result.certificate, proof)
    sys.exit(status)


def _words(result: DistanceResult, full_path: bool) -> Iterator[str]:
    from posetdist.api.results.distances import lines

    return (f"{line}\n" for line in lines(result, full_path))


def _json(result: DistanceResult, path: bool) -> Iterator[str]:
    from posetdist.api.results.distances import large_path_note
    from posetdist.formats.interchange.paths import LARGE_PATH, streamed, watched

    lists: dict[str, Iterable[object]] = {"steps": result._each_step()}
    if path:
        count = (result.upper or 0) + 1
        texts = watched(
            result._path_texts(), count, LARGE_PATH, lambda size: common.tell(large_path_note(size))
        )
        first = list(islice(texts, 1))  # so that the note comes before the output
        lists["path"] = chain(first, texts)
    yield from streamed(result._outline() | {"regions": result._regions()}, lists)
    yield "\n"
