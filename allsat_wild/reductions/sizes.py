"""The members of one size: from few terms of the polynomial, as an optimum, or as a constraint."""

from __future__ import annotations

from typing import ClassVar

from allsat_wild.base import tuning
from allsat_wild.base.constraints import Linear
from allsat_wild.engines.diagram import SELECTIONS
from allsat_wild.engines.pivot import is_listed
from allsat_wild.engines.semirings import SEMIRING_SUMS
from allsat_wild.engines.solver import setup_cost
from allsat_wild.model.constraints import extended
from allsat_wild.model.minimal import Extremal
from allsat_wild.model.model import Clauses, Compiled, Constraints, Model, Stage, cached
from allsat_wild.model.nodes import OfSize, Optimal, Product, Subfamily
from allsat_wild.queries.extremes import CommonWeight, TopCounts
from allsat_wild.queries.listing import Compile, Parts
from allsat_wild.queries.query import Answers, Step
from allsat_wild.queries.sums import SIZES, Count, Exists
from allsat_wild.reductions.reduction import Alternative, Preparation, Rewrite


class OneSize(Rewrite[Subfamily]):
    """Among members of one size, each is largest, smallest, minimal and maximal."""

    models = (OfSize, Optimal, Extremal)

    def rewritten(self) -> Model | None:
        model, base = self.model, self.model.base
        if isinstance(model, Optimal) and len(set(model.weights)) > 1:
            return None
        size = base.common_size()
        if size is None:
            return None
        if isinstance(model, OfSize) and model.size != size:
            return Compiled.empty(model.variables)
        return base


class Coefficient(Alternative[OfSize]):
    """Near an end of the sizes a few top terms will do. Elsewhere it takes the polynomial."""

    models = (OfSize,)
    queries = (Count,)

    def describe(self) -> str:
        return (
            f"the term of degree {self.model.size} of the polynomial, or of its few terms at an end"
        )

    def step(self) -> Step:
        base, size, few = self.model.base, self.model.size, tuning.FEW_TERMS
        if size < few:
            return self._among(size + 1, -1)
        if base.variables - size < few:
            return self._among(max(base.variables - size + 1, 1), 1)

        def join(answers: Answers) -> int:
            for sign in (1, -1):
                end = answers.ask(base, self._top(1, sign))
                distance = end[0][0] - sign * size if end else 0
                if distance < few:
                    if distance > 0:
                        end = answers.ask(base, self._top(distance + 1, sign))
                    return dict(end).get(sign * size, 0)
            sizes: list[int] = next(answers)
            return sizes[size] if size < len(sizes) else 0

        return self.via([(base, SIZES)], join)

    def _top(self, terms: int, sign: int) -> TopCounts:
        return TopCounts(terms, [sign] * self.model.variables)

    def _among(self, terms: int, sign: int) -> Step:
        query, total = self._top(terms, sign), sign * self.model.size
        return self.via([(self.model.base, query)], lambda found: dict(next(found)).get(total, 0))


@cached
def optimum_by_size(model: Model, sign: int) -> Optimal:
    return Optimal(model, [sign] * model.variables)


class LargestSize(Preparation[OfSize]):
    """The members of the largest size are an optimum, for which there are better engines."""

    models = (OfSize,)
    queries = (Compile, Parts, Exists, *SEMIRING_SUMS, *SELECTIONS)
    description = "see whether this size is the largest"
    sign: ClassVar[int] = 1

    def applies(self) -> bool:
        base = self.model.base
        return isinstance(base, Constraints | Product) and not base.has_own_order

    def share(self) -> float:
        return 1

    def prepared(self, answers: Answers) -> Model | None:
        optimum = optimum_by_size(self.model.base, self.sign)
        is_repeatable = self.query.is_repeatable
        best = answers.ask(optimum, CommonWeight(optimum.weights, is_repeatable=is_repeatable))
        if best is None or best < self.sign * self.model.size:
            return Compiled.empty(self.model.variables)
        return optimum if best == self.sign * self.model.size else None


class SmallestSize(LargestSize):
    description = "see whether this size is the smallest"
    sign = -1


@cached
def _with_bound(model: OfSize) -> Clauses | None:
    formula, n = model.base.formula(), model.variables
    if formula is None:
        return None
    bound = Linear(tuple(range(1, n + 1)), (1,) * n, model.size, model.size)
    return Clauses(extended(formula, [bound]), stage=Stage.FINAL, size=model.size)


class SizeAsConstraint(Alternative[OfSize]):
    models = (OfSize,)
    queries = (Count, Compile, Parts, Exists, *SEMIRING_SUMS, *SELECTIONS)
    description = "state the size as one more constraint"

    def applies(self) -> bool:
        base = self.model.base
        is_stated = isinstance(base, Constraints | Product) and not base.has_own_order
        return is_stated and not is_listed(base)

    def setup(self) -> float:
        base = self.model.base
        clauses = setup_cost(base) if isinstance(base, Constraints) else 0
        return tuning.HEAD_START + clauses + tuning.CLAUSE_COST * base.variables

    def share(self) -> float:
        return tuning.UNLIKELY

    def step(self) -> Step | None:
        bounded = _with_bound(self.model)
        return None if bounded is None else self.via([(bounded, self.query)])
