"""What `repair` returns."""

from dataclasses import dataclass

from posetdist.api.results.base import Illustrated, NamedTiers, Record
from posetdist.api.results.steps import becoming
from posetdist.graphs.classes.tiered import TIERED_ONE
from posetdist.graphs.declarations import ClassName, declaration_of
from posetdist.graphs.edges import normal
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import counted, parse, quote


class Edit(Record):
    """The change at one pair of vertices.

    Attributes
    ----------
    old, new
        The edge before and after, as native text. None is no edge.

    Examples
    --------
    >>> from posetdist import repair
    >>> repair("x -> y", graph_class="ug").edits[0].old
    'x -> y'
    """

    old: str | None
    new: str | None


@dataclass
class Repair(Illustrated):
    """What `repair` returns.

    Attributes
    ----------
    graph_class
        The class of graphs. Its JSON key is `class`.
    graph
        The valid graph.
    changes
        The pairs of vertices at which it differs from the input.
    edits
        An `Edit` for each of those.
    optimal
        Whether it is proved that no valid graph is nearer.
    lower
        No valid graph is nearer than this.
    ties
        Whether another valid graph is as near. None if unknown.
    notes
        What was assumed or left out on the way.
    contradictions
        For PAGs, and for conflict marks within tiers, how many statements of the input it
        contradicts. `optimal` and `lower` are then of these.
    tiers
        The tiers that narrow the class, earliest first. Otherwise None, and no JSON key.

    Examples
    --------
    >>> from posetdist import repair
    >>> result = repair("x -> y <- z")
    >>> result.changes, result.optimal
    (0, True)
    """

    graph_class: ClassName
    graph: Graph
    changes: int
    edits: list[Edit]
    optimal: bool
    lower: int
    ties: bool | None
    notes: list[str]
    contradictions: int | None = None
    tiers: NamedTiers | None = None

    _keys_if_set = ("tiers",)
    _keys = (
        "class",
        "graph",
        "changes",
        "edits",
        "optimal",
        "lower",
        "ties",
        "notes",
        "contradictions",
    )

    def __str__(self) -> str:
        """The graph in the native format, with the changes as comments above it."""
        comments = [summary(self), *(f"  {words}" for words in edit_words(self))]
        return "\n".join([*(f"# {line}" for line in comments), str(self.graph)])


def summary(result: Repair) -> str:
    noun, nouns = ("graph", "graphs") if result.contradictions is None else ("class", "classes")
    if not result.optimal:
        quality = f"not proven least, as time ran out; at least {result.lower} are needed"
    else:
        others = {True: f"other {nouns} tie", False: f"no other {noun} ties", None: "ties unknown"}
        quality = f"proven least; {others[result.ties]}"
    one = TIERED_ONE if result.tiers else declaration_of(result.graph_class).one
    words = f"{counted(result.changes, 'change')} to make {one}"
    if result.contradictions is not None:
        words += f", which contradicts {counted(result.contradictions, 'statement')} of the graph"
    return f"{words} ({quality})"


def _becomes(old: str, new: str) -> str:
    """Two single edges are written with their ends in one order."""
    edges = [parse(text)[1] for text in (old, new) if ", " not in text]
    if len(edges) == 2:
        ends = becoming(*(normal(*edge) for [edge] in edges))
        old, new = (f"{quote(u)} {mark} {quote(v)}" for u, mark, v in ends)
    return f"{old} becomes {new}"


def edit_words(result: Repair) -> list[str]:
    return [
        _becomes(old, new) if old and new else f"remove {old}" if old else f"add {new}"
        for old, new in ((edit.old, edit.new) for edit in result.edits)
    ]
