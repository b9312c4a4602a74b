"""The queries whose answers add up over disjoint parts."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from operator import mul
from typing import TypeAlias, TypeVar

from allsat_wild.base import coefficients
from allsat_wild.model.model import Model
from allsat_wild.model.nodes import DisjointUnion, Factor, Product
from allsat_wild.queries.query import Answers, Query, Step, known

T = TypeVar("T")
Pairs: TypeAlias = Sequence[tuple[int, int]]
"""For each variable, its weight for being out and for being in."""


class Sum(Query[T]):
    def add(self, answers: Iterable[T], variables: int) -> T:
        """The union rule, which streams, slices and checkpoints use too."""
        raise NotImplementedError

    def within(self, factor: Factor) -> Sum[T]:
        """What a factor is asked."""
        return self

    def multiply(self, model: Product, answers: Answers) -> T:
        raise NotImplementedError

    def of_product(self, model: Product) -> Step:
        parts = [(factor.model, self.within(factor)) for factor in model.factors]
        return Step("product", parts, lambda answers: self.multiply(model, answers))

    def of_union(self, model: DisjointUnion) -> Step:
        parts = [(case, self) for case in model.cases]
        return Step("union", parts, lambda answers: self.add(answers, model.variables))


class Count(Sum[int]):
    key = "count"

    def at_once(self, model: Model) -> Step | None:
        sizes = SIZES.recalled(model)
        return None if sizes is None else known(sum(sizes))

    def add(self, answers: Iterable[int], variables: int) -> int:
        return sum(answers)

    def multiply(self, model: Product, answers: Answers) -> int:
        return math.prod(answers)


class WeightedCount(Sum[int]):
    def __init__(self, weights: Pairs) -> None:
        self.weights = weights

    def add(self, answers: Iterable[int], variables: int) -> int:
        return sum(answers)

    def within(self, factor: Factor) -> WeightedCount:
        return WeightedCount(factor.pairs(self.weights))

    def multiply(self, model: Product, answers: Answers) -> int:
        return math.prod(answers) * math.prod(self.weights[v][0] for v in model.absent())


def mass(weights: Pairs | None) -> Sum[int]:
    """The query for the members' total weight, which without weights is their number."""
    return COUNT if weights is None else WeightedCount(weights)


class SizeCounts(Sum[list[int]]):
    key = "sizes"

    def at_once(self, model: Model) -> Step | None:
        if (size := model.common_size()) is None:
            return None

        def join(answers: Answers) -> list[int]:
            return coefficients.single_term(size, next(answers))

        return Step("one size", [(model, COUNT)], join, "count, since all members have one size")

    def add(self, answers: Iterable[list[int]], variables: int) -> list[int]:
        return coefficients.add(answers)

    def multiply(self, model: Product, answers: Answers) -> list[int]:
        pairs = zip(model.factors, answers, strict=True)
        return coefficients.multiply(
            [coefficients.mirrored(each, len(f.names)) if f.flipped else each for f, each in pairs]
        )


class Marginals(Sum[list[int]]):
    """For each variable, the number, or weighted count, of the members that hold it."""

    def __init__(self, weights: Pairs | None = None) -> None:
        self.weights, self.key = weights, "marginals" if weights is None else None

    def add(self, answers: Iterable[list[int]], variables: int) -> list[int]:
        return coefficients.add(answers) or [0] * variables

    def within(self, factor: Factor) -> Marginals:
        return self if self.weights is None else Marginals(factor.pairs(self.weights))

    def multiply(self, model: Product, answers: Answers) -> list[int]:
        is_plain = len(model.factors) == 1 and not model.factors[0].flipped
        totals = [
            1 if is_plain else answers.ask(factor.model, mass(self.within(factor).weights))
            for factor in model.factors
        ]
        absent = math.prod(self.weights[v][0] for v in model.absent()) if self.weights else 1
        # No division: a total can be 0 where weights cancel.
        before = accumulate(totals, mul, initial=absent)
        after = reversed([*accumulate(reversed(totals[1:]), mul, initial=1)])
        counts = [0] * model.variables
        for f, own, total, x, y in zip(model.factors, answers, totals, before, after, strict=False):
            others = x * y
            for v, count in zip(f.names, own, strict=True):
                counts[v] = others * (total - count if f.flipped else count)
        return counts


class Exists(Sum[bool]):
    key = "exists"

    def at_once(self, model: Model) -> Step | None:
        if model.never_empty:
            return known(True)
        if (count := COUNT.recalled(model)) is not None:
            return known(count > 0)
        return None

    def add(self, answers: Iterable[bool], variables: int) -> bool:
        return any(answers)

    def multiply(self, model: Product, answers: Answers) -> bool:
        return all(answers)

    def derived(self, model: Model) -> Step:
        return Step("count", [(model, COUNT)], lambda answers: next(answers) > 0)


Values: TypeAlias = tuple[set[int], set[int]]


def support_of(marginals: Sequence[int], total: int) -> Values | None:
    if not total:
        return None
    lacked = {v for v, count in enumerate(marginals) if count < total}
    return lacked, {v for v, count in enumerate(marginals) if count}


class Support(Sum[Values | None]):
    """The variables that some member lacks, and those that some member holds; None if empty."""

    key = "support"

    def add(self, answers: Iterable[Values | None], variables: int) -> Values | None:
        found = [each for each in answers if each is not None]
        if not found:
            return None
        outs, ins = zip(*found, strict=True)
        return set().union(*outs), set().union(*ins)

    def multiply(self, model: Product, answers: Answers) -> Values | None:
        outs, ins = set(model.absent()), set[int]()
        for factor, own in zip(model.factors, answers, strict=True):
            if own is None:
                return None
            own_outs, own_ins = reversed(own) if factor.flipped else own
            outs.update(factor.names[v] for v in own_outs)
            ins.update(factor.names[v] for v in own_ins)
        return outs, ins

    def derived(self, model: Model) -> Step:
        def join(answers: Answers) -> Values | None:
            return support_of(next(answers), next(answers))

        return Step("marginals", [(model, MARGINALS), (model, COUNT)], join)


COUNT, SIZES, MARGINALS, EXISTS, SUPPORT = Count(), SizeCounts(), Marginals(), Exists(), Support()
