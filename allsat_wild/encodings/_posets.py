"""A poset from arcs, and its problems as clauses or graphs."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import chain
from typing import Any

from allsat_wild import _core
from allsat_wild.base.errors import InputError, OutOfMemory
from allsat_wild.base.indexing import index_graph
from allsat_wild.base.inputs import IndexedGraph
from allsat_wild.base.limits import check_deadline, current_limits

_MEMORY_PER_PAIR = 100  # bytes for a comparable pair: its entry in a set, and its edge in the graph


class Poset:
    """An arc u -> v says that u lies below v. A loop says nothing."""

    def __init__(self, P: Any) -> None:
        self.graph = index_graph(P)
        if self.graph.undirected:
            raise InputError("a poset is a directed graph, whose arc u -> v says u lies below v")
        lower: list[dict[int, None]] = [{} for _ in self.graph.labels]
        for u, v in zip(self.graph.ends[0::2], self.graph.ends[1::2], strict=True):
            if u != v:
                lower[v][u] = None
        self.below = [list(each) for each in lower]
        try:
            self.upwards = list(TopologicalSorter(dict(enumerate(self.below))).static_order())
        except CycleError as error:
            cycle = " -> ".join(repr(self.graph.labels[v]) for v in error.args[1])
            raise InputError(f"a poset has no cycle, but here is one: {cycle}") from None

    @staticmethod
    def of_arcs(size: int, ends: Sequence[int]) -> Poset:
        """On the elements 0..size-1, where ends[2i] lies below ends[2i + 1]."""
        return Poset(IndexedGraph(range(size), array("i", ends)))

    def ideal_formula(self) -> _core.Formula:
        n = len(self.below)
        literals = [
            x for v, lower in enumerate(self.below) for u in lower for x in (-v - 1, u + 1, 0)
        ]
        return _core.Formula(n, literals, n, n)

    def comparability_graph(self) -> _core.Graph:
        return _core.Graph(len(self.below), array("i", chain.from_iterable(self._pairs())))

    def antichain_formula(self) -> _core.Formula:
        """Linear in the arcs: an antichain is the set of maximal elements of an ideal.

        Hidden variable n + v says that v lies strictly below a member.
        """
        n = len(self.below)
        literals: list[int] = []
        causes: list[list[int]] = [[] for _ in range(n)]
        for v, lower in enumerate(self.below):
            for u in lower:
                causes[u] += (v + 1, n + v + 1)
                literals += (-v - 1, n + u + 1, 0, -n - v - 1, n + u + 1, 0)
        for u in range(n):
            literals += (-u - 1, -n - u - 1, 0, -n - u - 1, *causes[u], 0)
        return _core.Formula(2 * n, literals, n, 2 * n)

    def maximum_antichain_formula(self) -> _core.Formula:
        """Join u on the left to v on the right if u < v. The maximum independent sets of that
        graph match the maximum antichains one to one: take the elements with both copies."""
        n = len(self.below)
        ends = array("i", (end for u, v in self._pairs() for end in (n + u, 2 * n + v)))
        optima = _core.bipartite_optima(_core.Graph(3 * n, ends), [0] * n + [1] * (2 * n))
        literals = [x for clause in optima.clauses() for x in (*clause, 0)]
        for v in range(1, n + 1):
            literals += (-v, n + v, 0, -v, 2 * n + v, 0, v, -n - v, -2 * n - v, 0)
        return _core.Formula(3 * n, literals, n, 3 * n)

    def _pairs(self) -> Iterator[tuple[int, int]]:
        """Every u < v."""
        room = current_limits().memory / _MEMORY_PER_PAIR
        closure: dict[int, set[int]] = {}
        for v in self.upwards:
            check_deadline()
            closure[v] = set(self.below[v]).union(*(closure[u] for u in self.below[v]))
            if (room := room - len(closure[v])) < 0:
                raise OutOfMemory
            yield from ((u, v) for u in closure[v])
