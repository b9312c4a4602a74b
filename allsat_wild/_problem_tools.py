"""What the problem functions share: from the user's graph and options to labels and a source."""

from __future__ import annotations


from typing import Any

from allsat_wild import _core

from allsat_wild._family import Family
from allsat_wild._indexing import index_graph, simple_graph
from allsat_wild._labels import Labels
from allsat_wild.engine._source import Source
from allsat_wild.engine._views import Complemented, Renamed


class VertexProblem:
    """A simple graph without the vertices that `loops="exclude"` bars."""

    def __init__(self, G: Any, loops: str) -> None:
        indexed = index_graph(G)
        self.labels = Labels(indexed.labels, indexed.vertex_data)
        self.graph = simple_graph(indexed, loops)
        self.kept: list[int] | None = None
        if loops == "exclude" and (barred := set(self.graph.loops)):
            self.kept = [v for v in range(self.graph.size) if v not in barred]
            self.graph = self.graph.induced(self.kept)

    def family(self, source: Source) -> Family:
        """From a source over the vertices of `graph`."""
        if self.kept is not None:
            source = Renamed(source, len(self.labels.names), self.kept)
        return Family(self.labels, source)


def complemented(family: Family) -> Family:
    return family._over(Complemented(family._source))


class EdgeProblem:
    """The edges of a graph, less its loops, which are in no matching."""

    def __init__(self, G: Any) -> None:
        indexed = index_graph(G, edges=True)
        ends = indexed.ends
        assert indexed.edge_labels is not None
        self.vertices = len(indexed.labels)
        self.labels = Labels(indexed.edge_labels, indexed.edge_data, edges=not indexed.directed)
        self.kept = [i for i in range(len(ends) // 2) if ends[2 * i] != ends[2 * i + 1]]
        self.ends = [ends[2 * i + side] for i in self.kept for side in (0, 1)]
        if len(self.ends) < len(ends):
            simple_graph(indexed, "ignore")  # for its warning

    def line_graph(self) -> _core.Graph:
        return _core.Graph.of_lines(self.vertices, self.ends)

    def family(self, source: Source) -> Family:
        """From a source over the edges in `ends`."""
        if len(self.kept) < len(self.labels.names):
            source = Renamed(source, len(self.labels.names), self.kept)
        return Family(self.labels, source)
