"""Recognises the minimal and maximal members that have algorithms of their own."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

from allsat_wild import _core
from allsat_wild.model.formulas import is_plain_cnf
from allsat_wild.model.graphs import Cliques, MaximalSets
from allsat_wild.model.minimal import Extremal, MinimalHittingSets
from allsat_wild.model.model import Compiled, Constraints, Model
from allsat_wild.model.nodes import Factor, Product, complemented
from allsat_wild.reductions.reduction import Rewrite


class Extremes(Rewrite[Extremal]):
    models = (Extremal,)

    def rewritten(self) -> Model | None:
        base, maximal = self.model.base, self.model.maximal
        match base:
            case Extremal() | MinimalHittingSets() | MaximalSets():
                return base  # no member holds another
            case Product():
                return base.over(
                    Extremal(f.model, maximal=maximal != f.flipped) for f in base.factors
                )
            case Cliques() if maximal:
                return MaximalSets(base.graph, cliques=True)
            case Constraints() if maximal and (graph := base.conflict_graph()):
                return MaximalSets(graph, cliques=False)
            case Constraints():
                end = range(base.variables if maximal else 0)
                if base.holds(end):
                    return Compiled.of_members(base.variables, [end])
                return _of_clauses(base.written(), maximal) if base.offers_formula else None
        return None


def _of_clauses(formula: _core.Formula, maximal: bool) -> Model | None:
    """The minimal models of positive clauses are hitting sets. So are the sets that the maximal
    models of negative clauses lack."""
    n = formula.variables
    if not is_plain_cnf(formula):
        return None
    edges = [[(-x if maximal else x) - 1 for x in clause] for clause in formula.clauses()]
    if all(edge and min(edge) < 0 for edge in edges):
        return Compiled.of_members(n, [range(n if maximal else 0)])
    if any(edge and min(edge) < 0 for edge in edges):
        return None
    found = MinimalHittingSets(n, edges)
    return complemented(found) if maximal else found


class HypergraphComponents(Rewrite[MinimalHittingSets]):
    """A minimal hitting set is one from each component, and a graph's are its vertex covers."""

    models = (MinimalHittingSets,)

    def rewritten(self) -> Model | None:
        n, edges = self.model.variables, self.model.edges
        if not all(edges):
            return Compiled.empty(n)
        if all(len(edge) == 2 for edge in edges):
            return complemented(MaximalSets(_core.Graph(n, [*chain(*edges)]), cliques=False))
        if _is_plainly_connected(n, edges):
            return None
        ends = [v for edge in edges for u in edge[1:] for v in (edge[0], u)]
        groups = _core.Graph(n, ends).components()
        if len(groups) == 1:
            return None
        home = {v: (g, i) for g, group in enumerate(groups) for i, v in enumerate(group)}
        shares: list[list[list[int]]] = [[] for _ in groups]
        for edge in edges:
            shares[home[edge[0]][0]].append([home[v][1] for v in edge])
        pairs = zip(groups, shares, strict=True)
        return Product(n, [Factor(MinimalHittingSets(len(g), own), g) for g, own in pairs if own])


def _is_plainly_connected(elements: int, edges: Sequence[Sequence[int]]) -> bool:
    """One pass, which on a dense hypergraph ends after a few edges."""
    reached = set(edges[0])
    for edge in edges:
        if not reached.isdisjoint(edge):
            reached.update(edge)
            if len(reached) == elements:
                return True
    return False
