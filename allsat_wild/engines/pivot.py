"""Maximal cliques and independent sets, one by one, by search with pivoting."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.diagrams import Batch, batch_sizes, chunk_sizes, drain_batches, union_of
from allsat_wild.engines.diagram import SELECTIONS, on_diagram, sum_over_parts
from allsat_wild.engines.engine import Engine, answers
from allsat_wild.engines.semirings import SEMIRING_SUMS
from allsat_wild.engines.solver import forecast, on_tables, setup_cost
from allsat_wild.model.graphs import CliqueShare, MaximalSets, is_dense
from allsat_wild.model.model import Compiled, Method, Model, cached
from allsat_wild.queries.extremes import TopCounts
from allsat_wild.queries.listing import CheapDiagram, Compile, Members, Parts, metered
from allsat_wild.queries.query import Query
from allsat_wild.queries.sums import SIZES, Count, SizeCounts, Sum

Listed = MaximalSets | CliqueShare

_LARGEST_PART = 4096  # members: a diagram of these still fits the processor's cache
_DIAGRAM_COST = 4  # times a count: each member is also sorted into a diagram


@cached
def neighbourhoods(model: Listed) -> _core.Neighbourhoods | None:
    """For the search on bitsets, if the graph is fit for it."""
    if isinstance(model, CliqueShare):
        return _core.Neighbourhoods(model.graph, model.firsts.start, model.firsts.step)
    is_large = model.variables > tuning.LARGEST_COMPLEMENT
    if not model.cliques and is_large and not is_dense(model.graph):
        return None
    parts = _core.Neighbourhoods(model.compatible(), 0, 1)
    return parts if parts.degeneracy <= _core.LARGEST_PIVOT_DEGENERACY else None


@cached
def _counting_cost(model: Listed) -> float:
    if isinstance(model, MaximalSets):
        # Past this size, a sparse graph has too many maximal sets to visit.
        degree, n = model.conflict_degree(), model.variables
        if n == 0 or (degree < tuning.SPARSE_DEGREE and n > 16 + 3 * degree**2):
            return math.inf
    parts = neighbourhoods(model)
    return parts.estimate_maximal_cliques() if parts else math.inf


@cached
def is_listed(model: Model) -> bool:
    """Whether it is best counted by going through its members, so that restrictions filter them."""
    if not isinstance(model, MaximalSets):
        return isinstance(model, Method) or (isinstance(model, CliqueShare) and model.maximal)
    if not model.offers_formula:
        return True
    cost = _counting_cost(model)
    is_sparse = model.conflict_degree() < tuning.SPARSE_DEGREE
    if cost == math.inf or (is_sparse and cost > tuning.CHEAP_DIAGRAM):
        return False
    return cost < tuning.NEGLIGIBLE + setup_cost(model) or cost < forecast(on_tables(model), cost)


class Pivot(Engine[Listed]):
    models = (MaximalSets, CliqueShare)

    def applies(self) -> bool:
        model = self.model
        if isinstance(model, CliqueShare):
            return model.maximal
        if self.query.is_lazy or not model.offers_formula:
            return True
        if isinstance(self.query, Compile | CheapDiagram):
            # On a sparse or small graph, the search over clauses gives fewer rows.
            is_sparse = model.conflict_degree() < tuning.SPARSE_DEGREE
            return not is_sparse and model.variables > tuning.SMALL_MAXIMAL and is_listed(model)
        return _counting_cost(model) < math.inf

    def cost(self, planning: float, incumbent: float) -> float:
        if self.query.is_lazy or isinstance(self.query, CheapDiagram):
            return tuning.NODE_COST * self.model.graph.edge_count  # until the first member
        cost = _counting_cost(self.model)
        return cost if isinstance(self.query, Count | SizeCounts) else _DIAGRAM_COST * cost

    def describe(self) -> str:
        return "stream: search with pivoting"

    @answers(Count)
    def count(self, query: Count, budget: float) -> int:
        return sum(self.size_counts(SIZES, budget))

    @answers(SizeCounts)
    def size_counts(self, query: SizeCounts, budget: float) -> list[int]:
        if parts := neighbourhoods(self.model):
            return parts.count_maximal_cliques()
        return sum_over_parts(self.parts(query, budget), query, self.model.variables, budget)

    @answers(*SEMIRING_SUMS)
    def sum(self, query: Sum[Any], budget: float) -> Any:
        if isinstance(query, TopCounts) and len(set(query.weights)) <= 1:
            return query.of_sizes(self.size_counts(SIZES, budget))
        return sum_over_parts(self.parts(query, budget), query, self.model.variables, budget)

    @answers(CheapDiagram)
    def no_cheap_diagram(self, query: CheapDiagram, budget: float) -> None:
        """The stream is quicker than any diagram that is made from it."""

    @answers(Compile, *SELECTIONS)
    def from_diagram(self, query: Query[Any], budget: float) -> Any:
        def build() -> Compiled:
            parts = list(metered(self.parts(query, budget), budget))
            return Compiled(union_of(self.model.variables, parts))

        return on_diagram(self.model.remember_attempt((Pivot, budget), build), query)

    @answers(Members)
    def members(self, query: Members, budget: float) -> Iterator[Batch]:
        return drain_batches(self._stream().next_batch, batch_sizes(self.model.variables))

    @answers(Parts)
    def parts(self, query: Query[Any], budget: float) -> Iterator[_core.Diagram]:
        stream = self._stream()
        for size in chunk_sizes(_LARGEST_PART):
            part = stream.next_diagram(size)
            if part.is_empty:
                return
            yield part

    def _stream(self) -> _core.MaximalStream:
        if parts := neighbourhoods(self.model):
            return _core.MaximalStream.of_cliques(parts)
        assert isinstance(self.model, MaximalSets)
        return _core.MaximalStream.of_sparse_graph(self.model.conflicts())
