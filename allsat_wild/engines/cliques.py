"""The cliques of a sparse graph: each lies among the later neighbours of its first vertex."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from allsat_wild import _core
from allsat_wild.algorithms._anticliques import ac_algorithm
from allsat_wild.base import coefficients, tuning
from allsat_wild.base.diagrams import chunk_sizes, parts_of_rows, union_of
from allsat_wild.base.errors import OutOfWork
from allsat_wild.engines.diagram import Compiler, sum_over_parts
from allsat_wild.engines.engine import Engine, answers
from allsat_wild.engines.semirings import SEMIRING_SUMS, semiring_sum
from allsat_wild.engines.solver import size_counts, solver, solving
from allsat_wild.model.graphs import Cliques, CliqueShare, IndependentSets, complement_graph
from allsat_wild.model.model import Compiled, cached
from allsat_wild.model.nodes import Optimal
from allsat_wild.queries.extremes import Terms, TopCounts
from allsat_wild.queries.listing import Compile, Parts, Stream
from allsat_wild.queries.sums import Count, SizeCounts, Sum

Listed = Cliques | CliqueShare | IndependentSets

_PAIR_COST = 5  # ns to write one pair of a complement
_LARGEST_ON_BITSETS = 1024  # vertices of the solver's quick search; beyond, it reads clauses
_LARGEST_COMPLEMENT = 4096  # vertices: a neighbourhood must fit the longest bitset
_LARGEST_PART = 256  # neighbourhoods in one streamed diagram
_NEIGHBOURHOOD_SHARE = 0.01  # of a cheap diagram's budget: one that takes more goes to the solver
_VERTEX_COST = 500  # ns to set up a neighbourhood
_EDGE_COST = 50  # ns for each edge and later neighbour
_TERMS_BY_FORMULA = 4  # of a polynomial, which `_few_independent` gives without a search


def _compatible(model: Listed) -> _core.Graph:
    return complement_graph(model) if isinstance(model, IndependentSets) else model.graph


def _density(model: Listed) -> float:
    """The share of pairs that a member may hold."""
    share = model.graph.edge_count / max(math.comb(model.variables, 2), 1)
    return 1 - share if isinstance(model, IndependentSets) else share


def _firsts(model: Listed) -> range:
    """The vertices whose cliques the model holds. With vertex 0 comes the empty clique."""
    return model.firsts if isinstance(model, CliqueShare) else range(model.variables)


def _has_empty_clique(model: Listed) -> bool:
    return _firsts(model).start == 0


@cached
def _neighbourhoods(model: Listed) -> _core.Neighbourhoods:
    firsts = _firsts(model)
    return _core.Neighbourhoods(_compatible(model), firsts.start, firsts.step)


def _after(model: Listed, first: int) -> IndependentSets:
    """What a clique holds besides its first vertex."""
    later = _neighbourhoods(model).later(first)
    return IndependentSets(_compatible(model).induced(later).complement())


def _empty_clique(model: Listed) -> _core.Diagram:
    return _core.Diagram.of_members(model.variables, [()] if _has_empty_clique(model) else [])


def _parts(model: Listed) -> Iterator[_core.Diagram]:
    yield _empty_clique(model)
    waiting = _firsts(model)
    for size in chunk_sizes(_LARGEST_PART):
        chunk, waiting = waiting[:size], waiting[size:]
        if not chunk:
            return
        try:
            yield _neighbourhoods(model).cliques(chunk, _NEIGHBOURHOOD_SHARE * tuning.CHEAP_DIAGRAM)
        except OutOfWork:
            for first in chunk:
                yield from _parts_after(model, first)


def _parts_after(model: Listed, first: int) -> Iterator[_core.Diagram]:
    rest, later = _after(model, first), _neighbourhoods(model).later(first)
    head = _core.Diagram.of_members(1, [(0,)])
    if whole := solver(rest).diagram(tuning.CHEAP_DIAGRAM):
        parts = iter([whole])
    else:
        parts = parts_of_rows(rest.variables, ac_algorithm(rest.graph)())
    for part in parts:
        yield _core.Diagram.product(model.variables, [(head, [first]), (part, later)])


def _by_pivoting(model: Listed, largest: int, patience: float) -> tuple[list[int], list[int]]:
    """Size counts, and the first vertices whose cliques they lack."""
    sizes, left = _neighbourhoods(model).count_cliques(largest, patience)
    if _has_empty_clique(model):
        sizes = coefficients.add([[1], sizes])
    return sizes, left


def _visiting_cost(model: Listed) -> float:
    edges, degeneracy = _compatible(model).edge_count, _neighbourhoods(model).degeneracy
    return (_VERTEX_COST * model.variables + _EDGE_COST * edges * degeneracy) / _firsts(model).step


class Neighbourhoods(Engine[Listed]):
    models = (Cliques, CliqueShare, IndependentSets)

    def applies(self) -> bool:
        model = self.model
        if isinstance(self.query, TopCounts) and len(set(self.query.weights)) == 1:
            return False  # the sizes are quicker
        if isinstance(model, CliqueShare):
            return not model.maximal
        if not model.offers_formula:
            return True
        is_large = model.variables > _LARGEST_ON_BITSETS and not model.has_own_order
        return is_large and _density(model) < 1 - tuning.DENSE and not self.query.is_lazy

    def cost(self, planning: float, incumbent: float) -> float:
        return _visiting_cost(self.model)

    def describe(self) -> str:
        firsts, degeneracy = _firsts(self.model), _neighbourhoods(self.model).degeneracy
        return f"search: {len(firsts):,} neighbourhoods of up to {degeneracy:,} vertices"

    @answers(Count)
    def count(self, query: Count, budget: float) -> int:
        sizes, left = _by_pivoting(self.model, self.model.variables, tuning.CLIQUES_PATIENCE)
        total = sum(sizes)
        for first in left:
            with solving(_after(self.model, first), budget) as core:
                total += core.count()
        return total

    @answers(SizeCounts)
    def size_counts(self, query: SizeCounts, budget: float) -> list[int]:
        sizes, left = _by_pivoting(self.model, self.model.variables, tuning.CLIQUES_PATIENCE)
        for first in left:
            with solving(_after(self.model, first), budget) as core:
                sizes = coefficients.add([sizes, [0, *size_counts(core)]])
        return sizes

    @answers(*SEMIRING_SUMS)
    def sum(self, query: Sum[Any], budget: float) -> Any:
        return sum_over_parts(_parts(self.model), query, self.model.variables, budget)

    @answers(Compile)
    def compile(self, query: Compile, budget: float) -> Compiled:
        model, firsts = self.model, _firsts(self.model)
        if budget == math.inf:
            return Compiled(union_of(model.variables, list(_parts(model))))
        each = 20 * budget / (20 + len(firsts))  # a few neighbourhoods take most of the work
        cliques = _neighbourhoods(model).cliques(firsts, each)
        return Compiled(union_of(model.variables, [_empty_clique(model), cliques]))

    @answers(Parts)
    def parts(self, query: Parts, budget: float) -> Iterator[_core.Diagram]:
        return _parts(self.model)


def _few_independent(graph: _core.Graph) -> list[int]:
    """The independent sets of up to three vertices, by inclusion and exclusion of the edges."""
    n, edges, cliques = graph.size, graph.edge_count, Cliques(graph)
    paths = sum(math.comb(len(graph.neighbours(v)), 2) for v in range(n))
    sizes, left = _by_pivoting(cliques, 3, math.inf)
    triangles = sum(sizes[3:])
    triangles += sum(graph.induced(_neighbourhoods(cliques).later(v)).edge_count for v in left)
    return [1, n, math.comb(n, 2) - edges, math.comb(n, 3) - edges * (n - 2) + paths - triangles]


class SmallCliques(Engine[Listed]):
    """The lowest terms of the polynomial, by a search that stops at their size."""

    models = (Cliques, CliqueShare, IndependentSets)
    query: TopCounts

    def applies(self) -> bool:
        model, query = self.model, self.query
        if query.terms > tuning.FEW_TERMS or (isinstance(model, CliqueShare) and model.maximal):
            return False
        needs_complement = isinstance(model, IndependentSets) and query.terms > _TERMS_BY_FORMULA
        if needs_complement and model.variables > _LARGEST_COMPLEMENT:
            return False
        return len(set(query.weights)) == 1 and query.weights[0] < 0

    def cost(self, planning: float, incumbent: float) -> float:
        n, density = self.model.variables, _density(self.model)
        if self.query.terms <= _TERMS_BY_FORMULA:
            return _PAIR_COST * (n + self.model.graph.edge_count)
        # The search visits the cliques two short of the size, and reads their candidates' rows.
        held = self.query.terms - 3
        nodes = math.comb(n, held) * density ** math.comb(held, 2)
        return _PAIR_COST * n * n * density + nodes * (20 + n * density**held * (1 + n / 64))

    def describe(self) -> str:
        return "search: the smallest members alone"

    @answers(TopCounts)
    def lowest_terms(self, query: TopCounts, budget: float) -> Terms:
        model, unit = self.model, query.weights[0]
        if isinstance(model, IndependentSets) and query.terms <= _TERMS_BY_FORMULA:
            return query.of_sizes(_few_independent(model.graph))
        # A share may lack the empty clique, and then goes one size further.
        largest = query.terms - 1 if _has_empty_clique(model) else query.terms
        sizes, left = _by_pivoting(model, largest, math.inf)
        found = [query.of_sizes(sizes)]
        for first in left:
            rest = _after(model, first)
            with solving(rest, budget) as core:
                terms = semiring_sum(core, TopCounts(query.terms, [unit] * rest.variables))
            found.append([(total + unit, count) for total, count in terms])
        return query.add(found, model.variables)


def is_sparse(model: Cliques) -> bool:
    """Whether a branch and bound on bitsets can take each neighbourhood."""
    if model.graph.edge_count >= tuning.DENSE * math.comb(model.variables, 2):
        return False
    return _neighbourhoods(model).degeneracy <= _core.LARGEST_BOUNDED_GRAPH


class HeaviestCliques(Compiler[Optimal]):
    models = (Optimal,)
    queries = (*Compiler.queries, Stream)

    def applies(self) -> bool:
        return isinstance(self.model.base, Cliques) and is_sparse(self.model.base)

    def cost(self, planning: float, incumbent: float) -> float:
        assert isinstance(self.model.base, Cliques)
        return tuning.NODE_COST * (self.model.variables + self.model.base.graph.edge_count)

    def describe(self) -> str:
        return "search: branch and bound in each neighbourhood of a degeneracy order"

    def compile(self, budget: float) -> _core.Diagram:
        return _core.heaviest_cliques(_neighbourhoods(self.model.base), self.model.weights)
