"""Undirected graphs, DAGs and ADMGs: valid if acyclic, and ordered as subgraphs."""

from collections.abc import Iterator

from posetdist.encodings.symbolic import Logic, Symbolic


class SubgraphLogic(Logic):
    most_vertices = 40

    def _validity(self, graph: Symbolic) -> Iterator[int]:
        if "->" in self.graph_class.edge_marks:
            yield self.extendable(graph)
        else:
            yield from (
                -self.formula.differ(x, graph.marks[v, u]) for (u, v), x in graph.marks.items()
            )

    def rank_literals(self, graph: Symbolic) -> list[int]:
        directed = "->" in self.graph_class.edge_marks
        marks = [x for (u, v), x in graph.marks.items() if directed or u < v]
        return marks + list(graph.bidirected.values())


LOGIC = SubgraphLogic
