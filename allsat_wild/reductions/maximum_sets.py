"""The heaviest independent sets or cliques: fix vertices, and delete useless ones."""

from __future__ import annotations

from typing import Any

from allsat_wild import _core
from allsat_wild.algorithms import _fancy_ac
from allsat_wild.base import tuning
from allsat_wild.base.errors import OutOfWork
from allsat_wild.engines.cliques import is_sparse
from allsat_wild.engines.diagram import Compiler
from allsat_wild.engines.maximum_sets import UNDECIDED, USELESS, Uses
from allsat_wild.engines.one_maximum import search_share
from allsat_wild.model.graphs import Cliques, IndependentSets
from allsat_wild.model.model import Clauses, Compiled, Model, Stage, cached
from allsat_wild.model.nodes import DisjointUnion, Factor, Optimal, Product, renamed
from allsat_wild.model.optima import Component, by_components
from allsat_wild.queries.extremes import CommonWeight
from allsat_wild.queries.listing import Parts
from allsat_wild.queries.query import Answers, Query
from allsat_wild.queries.sums import Support
from allsat_wild.reductions.reduction import Preparation, Rewrite

_FIRST_WITNESS_SHARE = 0.1  # of the quick tests: if one optimum takes more, they would not end
_ODD_CYCLE_COST = 2e4  # ns per vertex and edge, to find a small odd cycle cover
_LARGEST_ODD_CYCLE_COVER = 64  # vertices: fancy ac is exponential in it


class Relaxation(Rewrite[Optimal]):
    models = (Optimal,)
    description = "fix the vertices that the linear relaxation decides (Nemhauser and Trotter)"

    def applies(self) -> bool:
        return type(self.model) is Optimal and isinstance(
            self.model.base, IndependentSets | Cliques
        )

    def rewritten(self) -> Model | None:
        base, weights = self.model.base, self.model.weights
        assert isinstance(base, IndependentSets | Cliques)
        graph = base.graph
        if min(weights, default=0) < 0:
            kept = [v for v, weight in enumerate(weights) if weight >= 0]
            inner = Optimal(type(base)(graph.induced(kept)), [weights[v] for v in kept])
            return renamed(inner, graph.size, kept)
        if isinstance(base, Cliques):
            return (
                None if is_sparse(base) else Optimal(IndependentSets(graph.complement()), weights)
            )
        sets = IndependentSets(graph)
        if _core.is_evenly_dense(graph):  # the relaxation would say 1/2 all over
            return Product(graph.size, by_components(sets, weights, range(graph.size)))
        values = _core.persistent_values(graph, weights)
        ones = [v for v, value in enumerate(values) if value == 1]
        factors = by_components(sets, weights, [v for v, value in enumerate(values) if value == 2])
        if ones:
            factors.insert(0, Factor(Compiled.of_members(len(ones), [range(len(ones))]), ones))
        return Product(graph.size, factors)


class Bipartite(Rewrite[Component]):
    models = (Component,)
    description = "a bipartite graph: a maximum matching turns the optima into implications"

    def applies(self) -> bool:
        return not isinstance(self.query, CommonWeight)

    def rewritten(self) -> Model | None:
        if _core.odd_cycle(self.model.graph):
            return None
        return Clauses(
            _core.bipartite_optima(self.model.graph, self.model.weights), stage=Stage.FINAL
        )


def _without_useless(model: Component, uses: Uses, turn: float) -> Product:
    kept = [v for v, value in enumerate(uses.values) if value != USELESS]
    witness = None if UNDECIDED in uses.values else uses.witness
    factors = by_components(model.sets, model.weights, kept, witness, outlasted=turn)
    return Product(model.variables, factors)


class QuickTests(Preparation[Component]):
    """The tests for useless vertices, as far as a time linear in the graph reaches."""

    models = (Component,)
    queries = (*Compiler.queries, Parts)
    description = "delete the vertices that are plainly in no optimum"

    def applies(self) -> bool:
        return not self.model.is_tested

    def cost(self) -> float:
        return tuning.QUICK_TESTS * (self.model.variables + self.model.graph.edge_count)

    def prepared(self, answers: Answers) -> Model:
        return _quickly_tested(self.model, self.cost())


@cached
def _quickly_tested(model: Component, budget: float) -> Model:
    graph, weights = model.graph, model.weights
    if not (useless := _core.plainly_useless(graph, weights)):
        return _exactly_tested(model, budget)
    kept = sorted(set(range(graph.size)).difference(useless))
    factors = []
    for factor in by_components(model.sets, weights, kept):
        part = factor.model
        if isinstance(part, Component) and not part.is_tested and _core.odd_cycle(part.graph):
            size = part.variables + part.graph.edge_count
            factor = factor._replace(model=_exactly_tested(part, tuning.QUICK_TESTS * size))
        factors.append(factor)
    return Product(graph.size, factors)


def _exactly_tested(model: Component, budget: float) -> Model:
    uses = Uses(model)
    uses.advance(budget, _FIRST_WITNESS_SHARE)
    return _without_useless(model, uses, 0)


class ExactTests(Preparation[Component]):
    """One optimum, and for each other vertex whether some optimum holds it."""

    models = (Component,)
    queries = tuple(each for each in Compiler.queries if each not in (Support, CommonWeight))
    is_resumable = True
    description = "search: one optimum, and the vertices that are in none"

    def __init__(self, model: Component, query: Query[Any]) -> None:
        super().__init__(model, query)
        self._uses = Uses(model)

    def applies(self) -> bool:
        model = self.model
        return model.is_tested and model.witness is None and not model.is_dense

    def share(self) -> float:
        return search_share(self.model.graph)

    def prepared(self, answers: Answers) -> Model:
        if not self._uses.advance(answers.budget):
            raise OutOfWork
        turn = answers.budget / self.share()
        return _without_useless(self.model, self._uses, turn if turn < 1e300 else 0)


@cached
def _odd_cycle_cover(model: Component) -> list[int] | None:
    """If it is small enough for fancy ac."""
    cover = _core.small_odd_cycle_cover(model.graph)
    return cover if len(cover) <= min(_LARGEST_ODD_CYCLE_COVER, 10 + model.variables / 40) else None


class FancyAc(Preparation[Component]):
    """Wild's fancy ac-algorithm: each best row is a bipartite graph, whose optima are ideals."""

    models = (Component,)
    queries = Compiler.queries
    description = "search: fancy ac, if few vertices meet all odd cycles"

    def applies(self) -> bool:
        return self.model.is_tested and sum(self.model.weights) <= _core.LARGEST_TOTAL_WEIGHT

    def setup(self) -> float:
        return _ODD_CYCLE_COST * (self.model.variables + self.model.graph.edge_count) / self.share()

    def share(self) -> float:
        return search_share(self.model.graph)

    def prepared(self, answers: Answers) -> Model | None:
        model = self.model
        if (cover := _odd_cycle_cover(model)) is None:
            return None
        rows = _fancy_ac.best_rows(model.graph, model.weights, cover, budget=answers.budget)
        return DisjointUnion(model.variables, [Clauses(row, stage=Stage.FINAL) for row in rows])
