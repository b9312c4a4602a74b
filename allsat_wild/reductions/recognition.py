"""Finds the problems with engines of their own in a formula: graphs, posets and matchings."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from itertools import chain, combinations
from typing import NamedTuple

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.errors import InputError
from allsat_wild.encodings._posets import Poset
from allsat_wild.model.constraints import units
from allsat_wild.model.formulas import is_plain_cnf
from allsat_wild.model.graphs import Ideals, IndependentSets, MaximalSets
from allsat_wild.model.model import Compiled, Fixed, Model
from allsat_wild.model.nodes import Factor, Product, Where
from allsat_wild.reductions.line_graph import as_matchings


def as_independent_sets(formula: _core.Formula) -> Model | None:
    """If each clause is a unit, or forbids two labels together, or asks for one of two."""
    if not (found := formula.as_conflicts()):
        return None
    graph, vertices, fixed = found
    flipped = any(literal < 0 for literal in vertices)
    if flipped and any(x > 0 and graph.neighbours(x - 1) for x in vertices):
        return None
    return _with_fixed(graph, [-x if flipped else x for x in fixed], flipped)


def _with_fixed(graph: _core.Graph, literals: Sequence[int], flipped: bool = False) -> Model:
    if not literals and not flipped:
        return IndependentSets(graph)
    ones = sorted({x - 1 for x in literals if x > 0})
    barred = {-x - 1 for x in literals if x < 0}.union(*map(graph.neighbours, ones))
    if not barred.isdisjoint(ones):
        return Compiled.empty(graph.size)
    fixed = [*ones, *sorted(barred)]
    rest = sorted(set(range(graph.size)).difference(fixed))
    factors = [Factor(IndependentSets(graph.induced(rest)), rest, flipped)]
    if fixed:
        factors.append(Factor(Fixed(len(fixed), len(ones)), fixed, flipped))
    return Product(graph.size, factors)


def is_flipped(model: Model) -> bool:
    return isinstance(model, Product) and any(factor.flipped for factor in model.factors)


def as_ideals(formula: _core.Formula) -> Model | None:
    """If each clause is an implication, and they make no cycle. Only antichains gain from it."""
    n = formula.variables
    if not is_plain_cnf(formula) or not tuning.TINY_GRAPH < n <= tuning.LARGEST_CLOSURE:
        return None
    arcs = _core.implications(formula)
    if arcs is None:
        return None
    try:
        return Ideals(Poset.of_arcs(n, arcs))
    except InputError:
        return None


class Groups(NamedTuple):
    """A formula of conflicts, and of groups of variables that need at most or at least one."""

    fixed: list[int]
    conflicts: _core.Graph
    at_most_one: list[list[int]]
    at_least_one: list[list[int]]
    """A group of exactly one is in both lists."""

    @staticmethod
    def of(formula: _core.Formula) -> Groups | None:
        found = _core.groups_of_one(formula)
        return None if found is None else Groups(*found)

    def as_problem(self) -> Model | None:
        if matchings := as_matchings(self.conflicts, self.at_most_one, self.at_least_one):
            return Where(matchings, units(self.fixed)) if self.fixed else matchings
        if not self.at_least_one:
            graph = self._all_conflicts()
            return None if graph is None else _with_fixed(graph, self.fixed)
        return self._as_maximal_sets()

    def _all_conflicts(self) -> _core.Graph | None:
        if sum(math.comb(len(group), 2) for group in self.at_most_one) > tuning.MOST_PAIRS:
            return None
        pairs = chain.from_iterable(combinations(group, 2) for group in self.at_most_one)
        return _core.Graph(self.conflicts.size, [*self.conflicts.ends(), *chain(*pairs)])

    def _as_maximal_sets(self) -> Model | None:
        """Each vertex or one of its neighbours is in."""
        graph = self.conflicts
        if self.fixed or self.at_most_one or len(self.at_least_one) != graph.size:
            return None
        asked = {frozenset(group) for group in self.at_least_one}
        if asked != {frozenset([v, *graph.neighbours(v)]) for v in range(graph.size)}:
            return None
        return MaximalSets(graph, cliques=False)

    def common_size(self) -> int | None:
        """If groups of exactly one hold each variable equally often, all members have one size."""
        bounded = set(map(tuple, self.at_most_one))
        exact = [
            group
            for group in self.at_least_one
            if tuple(group) in bounded or self._is_clique(group)
        ]
        uses = Counter(chain.from_iterable(exact))
        if len(uses) < self.conflicts.size or not uses:
            return None
        if len(set(uses.values())) == 1:
            return len(exact) // uses[0]
        # Or some of them do, as a coloring's vertices or a Sudoku's cells.
        covered: set[int] = set()
        size = 0
        for group in exact:
            if covered.isdisjoint(group):
                covered.update(group)
                size += 1
        return size if len(covered) == self.conflicts.size else None

    def _is_clique(self, group: list[int]) -> bool:
        return self.conflicts.induced(group).edge_count == math.comb(len(group), 2)
