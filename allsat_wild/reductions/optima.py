"""The rules for optima that hold whatever the family is."""

from __future__ import annotations

from typing import Any

from allsat_wild.base import coefficients
from allsat_wild.engines.diagram import BUILT_DIAGRAM
from allsat_wild.model.graphs import MaximalSets
from allsat_wild.model.matchings import Matchings
from allsat_wild.model.minimal import Extremal, MinimalHittingSets
from allsat_wild.model.model import Constraints, Model
from allsat_wild.model.nodes import DisjointUnion, OfSize, Optimal, Product, Subfamily
from allsat_wild.queries.extremes import CommonWeight, TopCounts
from allsat_wild.queries.listing import CHEAP_DIAGRAM, DIAGRAM, CheapDiagram
from allsat_wild.queries.query import Answers, Step
from allsat_wild.queries.sums import COUNT, Exists, SizeCounts, Sum
from allsat_wild.reductions.reduction import Preparation, Reduction, Rewrite
from allsat_wild.reductions.sizes import optimum_by_size


class KnownDiagram(Reduction[Model]):
    """These families are costly to find, so a sum takes any diagram that is at hand."""

    models = (Optimal, OfSize, Extremal, MinimalHittingSets)
    queries = (Sum, CommonWeight)

    def step(self) -> Step | None:
        if self.query.is_repeatable:
            return None
        for key in (BUILT_DIAGRAM, DIAGRAM.key, CHEAP_DIAGRAM.key):
            if (found := self.model.recall(key)) is not None:
                return self.via([(found, self.query)])
        return None


class SomeMember(Reduction[Subfamily]):
    models = (Optimal, Extremal)
    queries = (Exists,)

    def step(self) -> Step:
        return self.via([(self.model.base, self.query)])


class TopTerm(Reduction[Constraints]):
    """The highest term of a polynomial is the optimum and its count."""

    models = (Constraints,)
    queries = (TopCounts,)
    query: TopCounts

    def applies(self) -> bool:
        model = self.model
        is_maximal = isinstance(model, MaximalSets) or (
            isinstance(model, Matchings) and model.kind == "maximal"
        )
        return self.query.terms == 1 and not is_maximal

    def step(self) -> Step:
        weights = self.query.weights
        if set(weights) in ({1}, {-1}):
            return self.via([(optimum_by_size(self.model, weights[0]), self.query)])
        return self.via([(Optimal(self.model, weights), self.query)])


class OneWeight(Reduction[Optimal]):
    """All members weigh the same, so the polynomial in those weights has one term."""

    models = (Optimal,)
    queries = (SizeCounts, TopCounts)

    def step(self) -> Step | None:
        own, query = list(self.model.weights), self.query
        asked = list(query.weights) if isinstance(query, TopCounts) else [1] * len(own)
        are_uniform = len(set(own)) == len(set(asked)) == 1 and own[0] != 0
        if asked != own and not are_uniform:
            return None

        def join(answers: Answers) -> Any:
            count = next(answers)
            if count == 0:
                return []
            weight = answers.ask(self.model, CommonWeight(own))
            assert weight is not None
            if asked != own:
                weight = weight // own[0] * asked[0]
            if isinstance(query, TopCounts):
                return [(weight, count)]
            return coefficients.single_term(weight, count)

        return self.via([(self.model, COUNT)], join)


class InnerOptima(Rewrite[Optimal]):
    models = (Optimal,)

    def rewritten(self) -> Model | None:
        base, weights = self.model.base, self.model.weights
        if not any(weights) or (isinstance(base, Optimal) and list(base.weights) == list(weights)):
            return base
        if isinstance(base, Product):
            return base.over(Optimal(f.model, f.gains(weights)) for f in base.factors)
        return None


class BestCases(Preparation[Optimal]):
    models = (Optimal,)
    description = "find the optimum of each of several disjoint cases, and keep the best cases"

    def applies(self) -> bool:
        is_union = isinstance(self.model.base, DisjointUnion)
        return is_union and not isinstance(self.query, CheapDiagram)

    def share(self) -> float:
        return 1

    def prepared(self, answers: Answers) -> Model:
        base, weights = self.model.base, self.model.weights
        assert isinstance(base, DisjointUnion)
        query = CommonWeight(weights, is_repeatable=self.query.is_repeatable)
        optima = [Optimal(case, weights) for case in base.cases]
        totals = [answers.ask(optimum, query) for optimum in optima]
        best = max((total for total in totals if total is not None), default=None)
        pairs = zip(optima, totals, strict=True)
        kept = [optimum for optimum, total in pairs if total is not None and total == best]
        return DisjointUnion(base.variables, kept)
