"""The options of a batch, checked, and the list of tasks that follows from them."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from posetdist.api.reading.background import Background, PerGraph
from posetdist.api.reading.cautions import caution
from posetdist.api.reading.options import Reading
from posetdist.api.reading.several import is_one_series, members_in
from posetdist.choices import MEGABYTES
from posetdist.errors import Error, ReadError, UsageError
from posetdist.files import FilePath, check_ending, ending_of
from posetdist.formats.object_types import is_one_graph
from posetdist.formats.reading import format_name
from posetdist.graphs.classes import class_named
from posetdist.graphs.text import name_list
from posetdist.options.many_graphs import BatchOptions
from posetdist.service.batch import clustering, sinks, tasks
from posetdist.service.batch.ledger import Ledger
from posetdist.service.batch.tasks import Payload, Task
from posetdist.service.running.cluster import build
from posetdist.solver.clock import Clock
from posetdist.spelling import argument, audience

_MANY = 64  # pairs; for fewer, a worker starts only when there is work for it
_READ_ALIKE = "all pairs are made of one set of graphs, so read them all alike"


def _check_files(pairs: object, output: FilePath | None, options: BatchOptions) -> None:
    if not isinstance(output, str | os.PathLike | None):
        raise UsageError(
            f"{argument('output')} is the name of a file; give pairs as one list of (a, b) tuples"
        )
    if (condensed := options["condensed"]) is not None:
        if not options["all_pairs"]:
            raise UsageError(
                f"{argument('condensed')} writes a matrix; add {argument('all_pairs')}"
            )
        if sinks.same_file(output, condensed):
            raise UsageError(
                f"the matrix would overwrite the rows; choose another {argument('condensed')}"
            )
        clustering.check_target(condensed)
    if output is None:
        return
    if sinks.same_file(pairs, output) or sinks.same_file(options["truth"], output):
        raise UsageError(
            f"the output would overwrite the input; choose another {argument('output')}"
        )
    remedy = "end it in .jsonl or .csv, and add .gz to compress it"
    if note := check_ending(output, "JSON Lines", ".json", ".csv", remedy=remedy):
        caution(note, [])


def _background(options: BatchOptions) -> Background:
    background = Background.in_options(options)
    if not options["all_pairs"]:
        return background
    if any(option.a or option.b for option in background):
        raise UsageError(_READ_ALIKE)
    # Some pairs will lack the vertices that they name.
    return Background.of(*(PerGraph(optional=option.shared) for option in background))


def _readings(options: BatchOptions) -> list[Reading]:
    shared = Reading.in_options(options)
    a, b = map(shared.overridden, (options["reading_a"], options["reading_b"]))
    if options["all_pairs"] and a != b:
        raise UsageError(_READ_ALIKE)
    return [reading.repairing(options["repair"]) for reading in (a, b)]


class _NamedVertices:
    """Checks that each vertex that the background names is in some graph."""

    def __init__(self, background: Background) -> None:
        self._latent = {*background.latent.shared, *background.latent.optional}
        self._knowledge = background.knowledge.shared or background.knowledge.optional
        self._seen: set[str] = set()

    def look_in(self, document: Payload) -> None:
        if self._knowledge or not self._latent <= self._seen:
            with suppress(Error):  # its rows will report it
                self._seen.update(tasks.graph_of(document).vertices)

    def require_all(self) -> None:
        if unseen := self._latent - self._seen:
            raise UsageError(
                f"no graph has a vertex {name_list(sorted(unseen))} to take as latent; "
                "check the spelling, and give each name by itself"
            )
        if self._knowledge and self._seen:
            from posetdist.api.reading.knowledge import require_known

            require_known(self._knowledge, frozenset(self._seen))


class Plan:
    """The one value that carries the arguments of a batch, and what follows from them."""

    def __init__(self, pairs: Any, output: FilePath | None, options: BatchOptions) -> None:
        self.pairs, self.output, self.options = pairs, output, options
        self.kind = class_named(options["graph_class"])
        if options["truth"] is not None and options["all_pairs"]:
            raise UsageError(
                f"{argument('truth')} and {argument('all_pairs')} are two kinds of batch; "
                "choose one"
            )
        _check_files(pairs, output, options)
        self.as_csv = output is not None and ending_of(output) == ".csv"
        self.clock = Clock(None, options["progress"])
        self.background = _background(options)
        self._of_graphs = options["truth"] is not None or options["all_pairs"]
        if self._of_graphs:  # in a file of pairs, each may name its own class
            self.background.under(self.kind)
        self.readings = _readings(options)
        self.names: list[str] = []  # of the graphs, once the pairs have been made of them

    def asked(self) -> dict[str, Any]:
        """The options of `distance` that shape an answer."""
        return {
            "graph_class": self.kind.name,
            "measure": self.options["measure"] or self.kind.measures[0],
            "engine": self.options["engine"],
            "at_most": self.options["at_most"],
            "repair": self.options["repair"],
            "proof": self.options["proof_dir"] is not None,
        }

    def settings(self) -> dict[str, Any]:
        """What a worker needs to know, for JSON."""
        as_given = {
            "measure": self.options["measure"],  # a line's own class may have another default
            "time_limit": self.options["time_limit"],
            "memory_limit": int(self.options["memory_limit"]),
        }
        return {
            "options": self.asked() | as_given,
            "readings": [
                {"format": format_name(reading.format)} | tasks.further_options(reading)
                for reading in self.readings
            ],
            "background": {name: list(x) for name, x in self.background.given().items()},
            "path": self.options["path"],
            "csv": self.as_csv,
            "audience": audience(),
        }

    def ledger(self) -> Ledger:
        """An empty one."""
        settings = self.settings()
        time_limit, megabytes = self.options["time_limit"], int(self.options["memory_limit"])
        seconds = time_limit and float(time_limit)
        return Ledger(
            [self.asked(), settings["background"], settings["path"], self.as_csv],
            [build(), settings["readings"], self.options["measure"]],
            # The default is left out, so that rows from before there was a memory limit match.
            seconds if megabytes == MEGABYTES else [seconds, megabytes],
        )

    def fill(self, ledger: Ledger, warm_up: Callable[[], None]) -> None:
        """`warm_up` is called once it is clear that there are many pairs."""

        def watched(planned: Iterable[Task]) -> Iterator[Task]:
            for number, task in enumerate(planned, 1):
                if number % _MANY == 0:
                    warm_up()
                    self.clock.tick(f"reading pair {number:,}")
                yield task

        if self._of_graphs:
            ledger.add(watched(self._pairs_of_graphs(ledger, warm_up)))
        else:
            ledger.add(watched(tasks.from_pairs(self.pairs, self.readings)))
        if not ledger.total:
            raise ReadError(
                "there are no pairs; give one JSON object with id, a and b on each line"
            )

    def _graphs(self) -> list[tuple[str | None, object]]:
        """Each with its key, if it has one. Any truth comes first."""
        truth = [] if self.options["all_pairs"] else [(None, self.options["truth"])]
        if is_one_series(self.pairs, self.options["lagged"]):
            return [*truth, (None, self.pairs)]
        if isinstance(self.pairs, Mapping) and not is_one_graph(self.pairs):
            return [*truth, *tasks.by_name(self.pairs).items()]
        return [*truth, *((None, graph) for graph in members_in(self.pairs))]

    def _pairs_of_graphs(self, ledger: Ledger, warm_up: Callable[[], None]) -> Iterator[Task]:
        graphs, all_pairs = self._graphs(), self.options["all_pairs"]
        if (len(graphs) ** 2 // 2 if all_pairs else len(graphs) - 1) > _MANY:
            warm_up()
        digests, named = [], _NamedVertices(self.background)
        for number, (key, source) in enumerate(graphs):
            if key is None:
                document = tasks.document(source, self.readings[number > 0])
                self.names.append(document["name"] or f"graph {number + all_pairs}")
            else:
                document = tasks.document_or_error(source, self.readings[number > 0], key)
                self.names.append(key)
            if number == 0 and not all_pairs:
                tasks.graph_of(document)  # a bad truth would only fail every row
            named.look_in(document)
            digests.append(tasks.digest(document))
            ledger.add_document(number, document)
        named.require_all()
        return tasks.from_documents(self.names, digests, all_pairs)
