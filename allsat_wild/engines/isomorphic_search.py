"""Any formula, by a search that expands only one of the components that are isomorphic."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.diagrams import Batch
from allsat_wild.base.errors import OutOfWork
from allsat_wild.base.race import Withdrawn
from allsat_wild.engines import symmetries
from allsat_wild.engines.circuit import Circuit
from allsat_wild.engines.engine import Engine, answers
from allsat_wild.engines.solver import head_start
from allsat_wild.engines.symmetries import Kinds
from allsat_wild.model.model import cached
from allsat_wild.model.nodes import Optimal
from allsat_wild.model.symmetric import Symmetric
from allsat_wild.queries.extremes import CommonWeight, Terms, TopCounts
from allsat_wild.queries.query import Query
from allsat_wild.queries.selection import Sample
from allsat_wild.queries.sums import Count, Exists, Marginals, SizeCounts, WeightedCount

_FEWEST_BITS = 10  # of symmetry: with fewer, merging cannot pay for the relabelling


@cached
def _latest(model: Symmetric) -> dict[tuple[tuple[int, ...], bool], tuple[Circuit, float]]:
    """The last finished search and its work, for another question with the same kinds."""
    return {}


class IsomorphicSearch(Engine[Symmetric]):
    models = (Symmetric,)
    _search: _core.IsomorphicSearch | None = None
    _orbits: Kinds | None = None
    _has_looked = False

    @cached_property
    def kinds(self) -> Kinds:
        return symmetries.kinds_for(self.model, self.query)

    @cached_property
    def bits(self) -> float:
        self._has_looked = True
        return symmetries.symmetry_bits(self.model.constraints, self.kinds.of_literals)

    def setup(self) -> float:
        return head_start(self.model.constraints)

    def cost(self, planning: float, incumbent: float) -> float:
        if planning >= self.setup() and self.bits < _FEWEST_BITS:
            raise Withdrawn
        return math.inf

    def share(self) -> float:
        if not self._has_looked:
            return 1
        return min(math.exp2(self.bits - symmetries.BREAK_EVEN_BITS), tuning.LIKELY)

    def describe(self) -> str:
        return f"search that merges isomorphic components: {symmetries.describe_bits(self.bits)}"

    def circuit(self, kinds: Kinds, budget: float) -> Circuit:
        if self.bits < _FEWEST_BITS:
            raise Withdrawn
        formula, keeps_branches = self.model.constraints.written(), isinstance(self.query, Sample)
        if budget < symmetries.labelling_cost(formula):
            raise OutOfWork
        key, latest = (kinds.of_literals, keeps_branches), _latest(self.model)
        if not (found := latest.get(key)):
            # A search that is stopped halfway through a step must not go on.
            search, self._search = self._search or _core.IsomorphicSearch(formula, *key), None
            if not search.advance(budget):
                self._search = search
                raise OutOfWork
            found = Circuit(search), search.work
            latest.clear()
            latest[key] = found
        circuit, work = found
        if self.query.is_repeatable and work > budget:
            raise OutOfWork  # the winner must not depend on an earlier question
        return circuit

    def best_term(self, budget: float) -> Terms:
        return self.circuit(self.kinds, budget).top_counts(TopCounts(1, ()), self.kinds.weights)

    @answers(Count, WeightedCount)
    def total(self, query: Query[Any], budget: float) -> int:
        if self.model.is_optimum:
            return sum(count for _, count in self.best_term(budget))
        return self.circuit(self.kinds, budget).total(self.kinds.weights)

    @answers(CommonWeight)
    def optimum(self, query: CommonWeight, budget: float) -> int | None:
        assert isinstance(self.model.base, Optimal)
        return next((weight for weight, _ in self.best_term(budget)), None)

    @answers(Exists)
    def exists(self, query: Exists, budget: float) -> bool:
        return self.total(query, budget) > 0

    @answers(SizeCounts)
    def size_counts(self, query: SizeCounts, budget: float) -> list[int]:
        circuit = self.circuit(self.kinds, budget)
        return circuit.size_counts(self.kinds.weights, self.model.variables, budget)

    @answers(TopCounts)
    def top_counts(self, query: TopCounts, budget: float) -> Terms:
        return self.circuit(self.kinds, budget).top_counts(query, self.kinds.weights)

    @answers(Marginals)
    def marginals(self, query: Marginals, budget: float) -> list[int]:
        if self.bits < _FEWEST_BITS:
            raise Withdrawn
        orbits = self._orbits or self.kinds.by_orbit(self.model.constraints.written(), budget)
        self._orbits = orbits
        return orbits.marginals(self.circuit(orbits, budget).marginal_sums(orbits.weights))

    @answers(Sample)
    def sample(self, query: Sample, budget: float) -> Batch | None:
        of_literals, weights = self.kinds
        circuit = self.circuit(self.kinds, budget)
        return circuit.sample(weights, of_literals, query.draws, query.generator())
