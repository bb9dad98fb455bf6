"""What is known of graphs beyond their edges: latent vertices, and knowledge of the arcs."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from posetdist.api.reading import series
from posetdist.api.reading.memory import NO_MEMORY, Memory
from posetdist.api.reading.refusals import Mender
from posetdist.errors import UsageError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import clean_name
from posetdist.options.shared import Latent
from posetdist.spelling import option

CLASS_OF = {"latent": "pag", "knowledge": "mpdag"}  # and the other classes of its family


class PerGraph(NamedTuple):
    """An option with its -a and -b forms."""

    shared: Any = None
    a: Any = None
    b: Any = None
    optional: Any = None  # like `shared`, but meant for many pairs, so it need not fit this one


def names_in(value: Any) -> tuple[str, ...]:
    """From one name or several."""
    if value is None:
        return ()
    several = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    given = list(value) if several else [value]
    if any(name is None or isinstance(name, bool | list | dict | set) for name in given):
        raise UsageError(f"{option('latent')} takes a list of vertex names")
    return tuple(sorted(set(map(clean_name, given))))


def _knowledge_in(source: object, trusted: bool) -> str | None:
    if source is None:
        return None
    from posetdist.api.reading.knowledge import held

    return held(source, trusted)


def takes(kind: GraphClass, name: str, value: Any) -> bool:
    """Whether the class has a use for the option with this value, as a `Background` holds it."""
    if name == "knowledge" and kind.takes_tiers and value:
        from posetdist.api.reading.knowledge import is_only_tiers

        return is_only_tiers(value)
    return kind.family == CLASS_OF[name]


_NOTHING = PerGraph((), (), (), ())


class Background(NamedTuple):
    latent: PerGraph = _NOTHING
    knowledge: PerGraph = PerGraph()  # each as JSON text, or None

    @classmethod
    def of(
        cls, latent: Latent = None, knowledge: object = None, *, trusted: bool = True
    ) -> "Background":
        """Knowledge that is not `trusted` is never taken for the name of a file."""
        if latent is None and knowledge is None:
            return NO_BACKGROUND
        hidden, known = (x if isinstance(x, PerGraph) else PerGraph(x) for x in (latent, knowledge))
        texts = (_knowledge_in(source, trusted) for source in known)
        return cls(PerGraph(*map(names_in, hidden)), PerGraph(*texts))

    @classmethod
    def in_options(cls, options: Mapping[str, Any], *, trusted: bool = True) -> "Background":
        own_a, own_b = options.get("reading_a"), options.get("reading_b")
        shared = options.get("latent") is not None or options.get("knowledge") is not None
        if not (shared or own_a or own_b):
            return NO_BACKGROUND
        places = options, own_a or {}, own_b or {}
        if all(place.get(name) is None for place in places for name in CLASS_OF):
            return NO_BACKGROUND
        latent, knowledge = (PerGraph(*(x.get(name) for x in places)) for name in CLASS_OF)
        return cls.of(latent, knowledge, trusted=trusted)

    def require_none(self) -> None:
        """For a question that has no graphs."""
        for name in self.given():
            raise UsageError(f"{option(name)} is for graphs, and none is given; leave it out")

    def given(self) -> dict[str, PerGraph]:
        return {name: sides for name, sides in self._asdict().items() if any(sides)}

    def _require_tiers(self, kind: GraphClass) -> None:
        if self.knowledge.a or self.knowledge.b:
            need = "be the same for both graphs"
        elif not all(takes(kind, "knowledge", text) for text in filter(None, self.knowledge)):
            need = "be tiers and nothing else"
        else:
            return
        raise UsageError(
            f"under class {kind.name}, {option('knowledge')} must {need}; "
            f"use {option('graph_class', CLASS_OF['knowledge'])}, or leave it out"
        )

    def under(self, kind: GraphClass) -> "Background":
        for name in () if self is NO_BACKGROUND else self.given():
            if name == "knowledge" and kind.takes_tiers:
                self._require_tiers(kind)
            elif kind.family != CLASS_OF[name]:
                raise UsageError(
                    f"{option(name)} has no meaning under class {kind.name}; "
                    f"use {option('graph_class', CLASS_OF[name])}, or leave it out"
                )
        return self


NO_BACKGROUND = Background()


def applied(
    background: Background,
    graphs: dict[str, Graph],
    kind: GraphClass,
    notes: list[str],
    mend: Mender | None = None,
    memory: Memory = NO_MEMORY,
) -> dict[str, Graph]:
    """One graph or two, by their labels, as the options make them before vertices are matched.

    A graph that no option touches is returned itself.
    """
    if len(graphs) == 1 and any(sides.b for sides in background):
        raise UsageError("there is no graph B; leave out the option that is meant for it")
    graphs = series.alike(graphs, kind)
    if kind.name == CLASS_OF["latent"]:
        from posetdist.api.reading.latents import without_latents

        return without_latents(graphs, *background.latent, notes=notes, mend=mend, memory=memory)
    timed = kind.family == CLASS_OF["knowledge"] and series.any_series(graphs.values())
    if timed or (any(background.knowledge) and not kind.takes_tiers):  # or tiers narrow the class
        from posetdist.api.reading.knowledge import with_knowledge

        known = background.knowledge
        return with_knowledge(graphs, kind, *known, notes=notes, mend=mend, memory=memory)
    return graphs
