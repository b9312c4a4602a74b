"""Every query about a diagram that is already built, and the engines that build one to ask it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any, ClassVar, TypeVar, cast

from allsat_wild import _core
from allsat_wild.base import coefficients, tuning
from allsat_wild.base.diagrams import Batch
from allsat_wild.engines.engine import Engine, M, answers
from allsat_wild.engines.semirings import SEMIRING_SUMS, SemiringSum, semiring_sum
from allsat_wild.model.model import Compiled, cached
from allsat_wild.queries.extremes import CommonWeight, TopCounts
from allsat_wild.queries.listing import CheapDiagram, Compile, Stream, metered
from allsat_wild.queries.query import Query
from allsat_wild.queries.selection import Member, Rank, Sample
from allsat_wild.queries.sums import (
    MARGINALS,
    Count,
    Exists,
    SizeCounts,
    Sum,
    Support,
    Values,
    support_of,
)

T = TypeVar("T")

SUMS = (Count, SizeCounts, Exists, Support, *SEMIRING_SUMS)
SELECTIONS = (Member, Rank, Sample)
BUILT_DIAGRAM = "built diagram"
"""The key of the first diagram that a race has left. Its order is not repeatable, so it serves
only for sums."""


@cached
def _node_counts(model: Compiled) -> _core.NodeCounts:
    return _core.NodeCounts(model.diagram)


class Diagram(Engine[Compiled]):
    models = (Compiled,)

    def cost(self, planning: float, incumbent: float) -> float:
        return tuning.NODE_COST * self.model.diagram.size

    def describe(self) -> str:
        return f"diagram: {self.model.diagram.size:,} nodes, already built"

    @answers(Compile, CheapDiagram)
    def itself(self, query: Query[Any], budget: float) -> Compiled:
        return self.model

    @answers(Count)
    def count(self, query: Query[Any], budget: float) -> int:
        return self.model.diagram.count()

    @answers(Exists)
    def exists(self, query: Exists, budget: float) -> bool:
        return not self.model.diagram.is_empty

    @answers(SizeCounts)
    def size_counts(self, query: Query[Any], budget: float) -> list[int]:
        return coefficients.size_counts_of(self.model.diagram)

    @answers(*SEMIRING_SUMS)
    def in_semiring(self, query: SemiringSum, budget: float) -> Any:
        if isinstance(query, TopCounts) and query.is_most_of_polynomial():
            return query.of_sizes(self.size_counts(query, budget))
        return semiring_sum(self.model.diagram, query)

    @answers(Support)
    def support(self, query: Support, budget: float) -> Values | None:
        return support_of(self.in_semiring(MARGINALS, budget), self.count(query, budget))

    @answers(CommonWeight)
    def common_weight(self, query: CommonWeight, budget: float) -> int | None:
        diagram = self.model.diagram
        return None if diagram.is_empty else diagram.heaviest(query.weights)[1]

    @answers(Stream)
    def stream(self, query: Stream[T], budget: float) -> Iterator[T]:
        return query.of_parts(iter([self.model.diagram]), self.model.variables)

    @answers(Member)
    def member(self, query: Member, budget: float) -> list[int]:
        return _node_counts(self.model).member(query.rank)

    @answers(Rank)
    def rank(self, query: Rank, budget: float) -> int | None:
        return _node_counts(self.model).rank(query.member)

    @answers(Sample)
    def sample(self, query: Sample, budget: float) -> Batch | None:
        if self.model.diagram.is_empty:
            return None
        if query.weights is None:
            return _node_counts(self.model).sample(query.draws, query.words())
        return self.model.diagram.weighted_sample(query.weights, query.draws, query.words())


def on_diagram(model: Compiled, query: Query[T]) -> T:
    return cast("T", Diagram(model, query).attempt(math.inf))


def sum_over_parts(
    parts: Iterable[_core.Diagram], query: Sum[T], variables: int, budget: float
) -> T:
    """For a family that comes as a stream of disjoint diagrams."""
    each = (on_diagram(Compiled(part), query) for part in metered(parts, budget))
    return query.add(each, variables)


class Compiler(Engine[M]):
    """An engine that builds the diagram, and reads the answer off it."""

    queries: ClassVar[tuple[type[Query[Any]], ...]] = (Compile, CommonWeight, *SUMS)

    def compile(self, budget: float) -> _core.Diagram:
        """It raises `OutOfWork` past the budget. The same budget must give the same diagram."""
        raise NotImplementedError

    def attempt(self, budget: float) -> Any:
        def build() -> Compiled:
            found = Compiled(self.compile(budget))
            self.model.remember(BUILT_DIAGRAM, lambda: found)
            return found

        return on_diagram(self.model.remember_attempt((type(self), budget), build), self.query)
