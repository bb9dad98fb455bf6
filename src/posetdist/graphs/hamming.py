"""The structural Hamming distances."""

from posetdist.graphs.marks import MarkGraph


def shd1(a: MarkGraph, b: MarkGraph) -> int:
    """The number of vertex pairs on which the graphs differ."""
    ends = a.marks ^ b.marks
    if a.circles or b.circles:
        ends |= a.circles ^ b.circles
    pairs = {(u, v) if u < v else (v, u) for u, v in ends}
    return len(pairs | (a.bidirected ^ b.bidirected) if a.bidirected or b.bidirected else pairs)


def shd2(a: MarkGraph, b: MarkGraph) -> int:
    """The number of marks, and of bidirected edges, that only one of the graphs has."""
    return len(a.marks ^ b.marks) + len(a.bidirected ^ b.bidirected)
