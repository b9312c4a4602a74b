"""Matchings are the independent sets of a line graph, and a line graph gives its root back.

The edges at one vertex of the root are a clique of the line graph, called a cell. A graph is a line
graph if cells can cover its edges so that no vertex lies in more than two (Krausz, 1943).
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.limits import check_deadline
from allsat_wild.engines.diagram import SUMS
from allsat_wild.engines.vertex_tables import VertexTables
from allsat_wild.model.graphs import IndependentSets, MaximalSets
from allsat_wild.model.matchings import Matchings
from allsat_wild.model.model import Model, cached
from allsat_wild.model.nodes import Optimal
from allsat_wild.model.optima import Component
from allsat_wild.queries.extremes import CommonWeight
from allsat_wild.queries.listing import CheapDiagram, Compile
from allsat_wild.queries.query import Step
from allsat_wild.queries.selection import Sample
from allsat_wild.queries.sums import Support
from allsat_wild.reductions.reduction import Alternative, Rewrite

_CELL_COST = 3e3  # ns for each vertex and edge of a line graph, to find its cells


class _Cells:
    def __init__(self, conflicts: _core.Graph) -> None:
        self.conflicts = conflicts
        self.members: list[frozenset[int]] = []
        self.cells_of: list[list[int]] = [[] for _ in range(conflicts.size)]

    def add(self, cell: frozenset[int]) -> bool:
        """False if a vertex would lie in a third cell."""
        if any(len(self.cells_of[v]) == 2 for v in cell):
            return False
        for v in cell:
            self.cells_of[v].append(len(self.members))
        self.members.append(cell)
        return True

    def drop_from(self, number: int) -> None:
        while len(self.members) > number:
            for v in self.members.pop():
                self.cells_of[v].pop()

    def is_clique(self, cell: frozenset[int]) -> bool:
        for v in cell:
            others = cell.difference([v], self.conflicts.neighbours(v))
            if any(set(self.cells_of[v]).isdisjoint(self.cells_of[u]) for u in others):
                return False
        return True

    def uncovered(self, v: int) -> set[int]:
        """The neighbours with which it shares no cell yet."""
        near = set(self.conflicts.neighbours(v))
        for number in self.cells_of[v]:
            near -= self.members[number]
        return near

    def spread(self, start: int) -> bool:
        """Each vertex of the cells from `start` on must have its other neighbours in one cell."""
        while start < len(self.members):
            check_deadline()
            for v in sorted(self.members[start]):
                if rest := self.uncovered(v):
                    cell = frozenset([v, *rest])
                    if not (self.is_clique(cell) and self.add(cell)):
                        return False
            start += 1
        return True

    def first_cells(self, v: int) -> Iterator[frozenset[int]]:
        """The cell of an edge holds the common neighbours of its ends, perhaps but for one."""
        near = self.uncovered(v)
        u = min(near)
        common = near.intersection(self.conflicts.neighbours(u))
        yield frozenset([v, u, *common])
        by_degree = sorted(common, key=lambda w: len(common & set(self.conflicts.neighbours(w))))
        for odd in by_degree[:2]:
            yield frozenset([v, u, *common]) - {odd}

    def cover_around(self, v: int) -> bool:
        start = len(self.members)
        for cell in self.first_cells(v):
            if self.is_clique(cell) and self.add(cell) and self.spread(start):
                return True
            self.drop_from(start)
        return False


def as_matchings(
    conflicts: _core.Graph,
    at_most_one: Sequence[Sequence[int]] = (),
    at_least_one: Sequence[Sequence[int]] = (),
) -> Matchings | None:
    """If the variables are the edges of a graph, whose vertices include the given groups."""
    cells = _Cells(conflicts)
    bounded = dict.fromkeys(map(frozenset, at_most_one))
    required = dict.fromkeys(map(frozenset, at_least_one))
    if not all(map(cells.add, bounded)):
        return None
    for cell in required:
        if cell not in bounded and not (cells.is_clique(cell) and cells.add(cell)):
            return None
    if not cells.spread(0):
        return None
    if not all(cells.cover_around(v) for v in range(conflicts.size) if cells.uncovered(v)):
        return None
    optional = bytearray(cell not in required for cell in cells.members)
    ends: list[int] = []
    for own in cells.cells_of:
        ends += own
        for _ in range(2 - len(own)):  # an end that the edge shares with no other
            ends.append(len(optional))
            optional.append(True)
    return Matchings.covering(ends, bytes(optional), (), ())


def _may_be_line_graph(graph: _core.Graph) -> bool:
    """A look at two vertices, whose neighbours must be dense enough for two cliques."""
    for v in (0, graph.size // 2):
        near = graph.neighbours(v)
        fewest = math.comb(len(near) // 2, 2) + math.comb(len(near) - len(near) // 2, 2)
        if graph.induced(near).edge_count < fewest:
            return False
    return True


@cached
def _root(model: IndependentSets | Component) -> Model | None:
    matchings = as_matchings(model.graph)
    if matchings is None or not isinstance(model, Component):
        return matchings
    return Optimal(matchings, model.weights)


class RootGraph(Alternative[IndependentSets | Component]):
    models = (IndependentSets, Component)
    queries = (*SUMS, Sample, CommonWeight, Compile)
    description = "a line graph: ask about the matchings of its root"

    def applies(self) -> bool:
        if isinstance(self.model, IndependentSets) and isinstance(self.query, Compile):
            return False  # the graph's own diagram has fewer rows
        is_large = self.model.variables > tuning.ALWAYS_COMPLEMENTED
        return is_large and _may_be_line_graph(self.model.graph)

    def setup(self) -> float:
        return tuning.HEAD_START + _CELL_COST * (self.model.variables + self.model.graph.edge_count)

    def share(self) -> float:
        return 0

    def step(self) -> Step | None:
        root = _root(self.model)
        return None if root is None else self.via([(root, self.query)])


@cached
def line_graph_sets(model: Matchings) -> MaximalSets:
    return MaximalSets(model.line_graph(), cliques=False)


class MaximalInLineGraph(Rewrite[Matchings]):
    """Maximal matchings are the maximal independent sets of the line graph."""

    models = (Matchings,)

    def applies(self) -> bool:
        if self.model.kind != "maximal" or isinstance(self.query, Support):
            return False
        has_own_tables = isinstance(self.query, (CheapDiagram, *VertexTables.queries))
        return not (has_own_tables and VertexTables(self.model, self.query).applies())

    def rewritten(self) -> Model:
        return line_graph_sets(self.model)
