"""A bound on the size of the whole member, as terms of the size polynomial of the rest.

As a constraint it would join all variables, and so all components, under one counter.
"""

from __future__ import annotations

from typing import NamedTuple

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.constraints import Linear
from allsat_wild.model.constraints import Constraint, constraints_of, extended
from allsat_wild.model.model import Clauses, Model, Stage, cached
from allsat_wild.model.nodes import OfSize
from allsat_wild.queries.extremes import TopCounts
from allsat_wild.queries.query import Answers, Step
from allsat_wild.queries.sums import SIZES, Count, SizeCounts
from allsat_wild.reductions.reduction import Alternative, Rewrite


class _Bounded(NamedTuple):
    rest: Clauses
    sizes: range


def _sizes(constraint: Constraint, n: int) -> range | None:
    if isinstance(constraint, Linear) and constraint.coefficients == (1,) * n:
        if constraint.literals == tuple(range(1, n + 1)):
            return range(constraint.lower, constraint.upper + 1)
        if constraint.literals == tuple(range(-1, -n - 1, -1)):
            return range(n - constraint.upper, n - constraint.lower + 1)
    return None


@cached
def _bounded(model: Clauses) -> _Bounded | None:
    formula, n = model.written(), model.variables
    if model.stage is Stage.FINAL or formula.longest_linear != n or n == 0:
        return None
    found = [(each, _sizes(each, n)) for each in constraints_of(formula)]
    if not (bounds := [sizes for _, sizes in found if sizes]):
        return None
    blank = _core.Formula(formula.variables, (), n, formula.counted)
    rest = Clauses(extended(blank, (each for each, sizes in found if not sizes)))
    return _Bounded(rest, range(max(b.start for b in bounds), min(b.stop for b in bounds)))


class ExactSize(Rewrite[Clauses]):
    models = (Clauses,)

    def applies(self) -> bool:
        return not self.model.written().is_cnf

    def rewritten(self) -> Model | None:
        bounded = _bounded(self.model)
        if bounded is None or len(bounded.sizes) != 1:
            return None
        return OfSize(bounded.rest, bounded.sizes.start)


class SizeBound(Alternative[Clauses]):
    models = (Clauses,)
    queries = (Count, SizeCounts)
    description = "add up terms of the size polynomial of the family without its bound on the size"

    def applies(self) -> bool:
        return not self.model.written().is_cnf and _bounded(self.model) is not None

    def step(self) -> Step:
        bounded = _bounded(self.model)
        assert bounded is not None
        rest, sizes = bounded
        are_few = 0 < sizes.stop <= tuning.FEW_TERMS

        def join(answers: Answers) -> int | list[int]:
            found = next(answers)
            terms = [(-total, count) for total, count in found] if are_few else enumerate(found)
            kept: dict[int, int] = {size: n for size, n in terms if n and size in sizes}
            if isinstance(self.query, Count):
                return sum(kept.values())
            return [kept.get(size, 0) for size in range(max(kept, default=-1) + 1)]

        query = TopCounts(sizes.stop, [-1] * rest.variables) if are_few else SIZES
        return self.via([(rest, query)], join)
