"""The independent sets and the cliques of a graph."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence

from allsat_wild import _core
from allsat_wild._errors import OutOfWork
from allsat_wild.algorithms._anticliques import anticlique_rows
from allsat_wild.engine import _polynomials
from allsat_wild.engine._clauses import ClauseSource
from allsat_wild.engine._diagrams import RawRow, chunk_sizes, union_of
from allsat_wild.engine._listed import parts_of_rows
from allsat_wild.engine._source import CHEAP, Source, cached, describe_cost

_DENSE = 0.3
_ALWAYS_COMPLEMENTED = 64


class IndependentSource(ClauseSource):
    """Streams by the ac-algorithm: always if there is an `order`, else without a cheap diagram."""

    def __init__(
        self,
        graph: _core.Graph,
        order: Sequence[int] | None = None,
        engine: _core.Engine = _core.Engine.AUTO,
    ) -> None:
        super().__init__(_core.Formula.independent_sets(graph), engine)
        self._graph = graph
        self._order = order

    def listing_diagram(self) -> _core.Diagram | None:
        return super().listing_diagram() if self._order is None else None

    def stream(self) -> Iterator[_core.Diagram]:
        return parts_of_rows(self.variables, anticlique_rows(self._graph, self._order))

    def rows(self) -> Iterator[RawRow]:
        yield from (
            super().rows() if self.listing_diagram() else anticlique_rows(self._graph, self._order)
        )

    def is_empty(self) -> bool:
        return False

    def contains(self, member: Collection[int]) -> bool:
        return self._graph.induced(member).edge_count == 0


def is_dense(graph: _core.Graph) -> bool:
    """Whether the complement is at most a few times as large as the graph."""
    pairs = graph.size * (graph.size - 1) / 2
    return graph.size <= _ALWAYS_COMPLEMENTED or graph.edge_count >= _DENSE * pairs


def clique_source(graph: _core.Graph) -> Source:
    return IndependentSource(graph.complement()) if is_dense(graph) else SparseCliques(graph)


class SparseCliques(Source):
    """Each clique is found among the later neighbours of its first vertex."""

    def __init__(self, graph: _core.Graph) -> None:
        super().__init__(graph.size)
        self._graph = graph

    @cached
    def _parts(self) -> _core.Neighbourhoods:
        return _core.Neighbourhoods(self._graph)

    def _empty_clique(self) -> _core.Diagram:
        return _core.Diagram.of_members(self.variables, [()])

    def _cost(self) -> float:
        return 500.0 * self.variables + 50.0 * self._graph.edge_count * self._parts().degeneracy

    def compile(self, budget: float) -> _core.Diagram | None:
        if self._cost() > budget:
            return None
        share = budget if budget == math.inf else 20 * budget / (20 + self.variables)
        try:
            cliques = self._parts().cliques(0, self.variables, share)
        except OutOfWork:
            return None
        return union_of(self.variables, [self._empty_clique(), cliques])

    def stream(self) -> Iterator[_core.Diagram]:
        yield self._empty_clique()
        first = 0
        for size in chunk_sizes(256):
            last = min(first + size, self.variables)
            try:
                yield self._parts().cliques(first, last, CHEAP / 100)
            except OutOfWork:
                for v in range(first, last):
                    yield from self._stream_from(v)
            if (first := last) == self.variables:
                return

    def _stream_from(self, v: int) -> Iterator[_core.Diagram]:
        later = self._parts().later(v)
        head = _core.Diagram.of_members(1, [(0,)])
        for part in IndependentSource(self._graph.induced(later).complement()).parts():
            yield _core.Diagram.product(self.variables, [(head, [v]), (part, later)])

    @cached
    def count(self) -> int:
        return 1 + self._parts().count_cliques()

    @cached
    def size_counts(self) -> Sequence[int]:
        return _polynomials.add(map(_polynomials.size_counts_of, self.stream()))

    def is_empty(self) -> bool:
        return False

    def contains(self, member: Collection[int]) -> bool:
        return self._graph.induced(member).edge_count == math.comb(len(member), 2)

    def formula(self) -> _core.Formula:
        return _core.Formula.independent_sets(self._graph.complement())

    def explain(self) -> str:
        return (
            f"diagram: {self.variables:,} neighbourhoods of up to {self._parts().degeneracy:,} "
            f"vertices; {describe_cost(self._cost())}"
        )
