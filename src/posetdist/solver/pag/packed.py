"""PAGs as the native core takes them: the skeleton and the arcs of one member, a word each."""

from collections.abc import Iterable

from posetdist.graphs.ancestral.completion import member, pag_of
from posetdist.graphs.ancestral.order import pairs_of
from posetdist.graphs.bit_graphs import bits
from posetdist.graphs.marks import MarkGraph, Pair, both_ways

MOST_VERTICES = 8


def _word(marks: Iterable[Pair]) -> int:
    return sum(1 << (MOST_VERTICES * u + v) for u, v in marks)


def _marks(word: int) -> frozenset[Pair]:
    return frozenset(divmod(bit, MOST_VERTICES) for bit in bits(word))


def pack(pag: MarkGraph) -> tuple[int, int]:
    assert pag.n <= MOST_VERTICES
    return _word(both_ways(pairs_of(pag))), _word(member(pag).marks)


def unpack(n: int, words: tuple[int, int]) -> MarkGraph:
    pairs, arcs = map(_marks, words)
    links = frozenset((u, v) for u, v in pairs - both_ways(arcs) if u < v)
    return pag_of(MarkGraph(n, arcs, links))
