"""Any formula on few variables, by its truth table: see cpp/engines/compilers/slabs.hpp.

Counts come straight from the bits. The rest comes from the diagrams of a few slabs at a time, so
only the whole diagram needs memory that grows with the table.
"""

from __future__ import annotations

import math
from array import array
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from typing import Any, TypeVar

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.constraints import Linear
from allsat_wild.base.diagrams import Batch
from allsat_wild.base.errors import OutOfWork
from allsat_wild.base.limits import current_limits, require_memory
from allsat_wild.base.race import Withdrawn
from allsat_wild.engines.diagram import on_diagram, sum_over_parts
from allsat_wild.engines.engine import Engine, answers
from allsat_wild.engines.semirings import SEMIRING_SUMS
from allsat_wild.engines.solver import Solver
from allsat_wild.model.constraints import extended
from allsat_wild.model.formulas import fit_a_word, is_for_any_engine
from allsat_wild.model.model import Clauses, Compiled, Stage, cached
from allsat_wild.model.nodes import Optimal
from allsat_wild.queries.extremes import CommonWeight
from allsat_wild.queries.listing import PARTS, Compile, Parts, Stream
from allsat_wild.queries.partition import Probabilities, as_integers, shares_of
from allsat_wild.queries.query import Query
from allsat_wild.queries.selection import Member, Rank, Sample
from allsat_wild.queries.sums import Count, Exists, Marginals, SizeCounts, Sum, WeightedCount

T = TypeVar("T")

_TALLY_COST = 5e4  # ns to count a slab's members by size and by variable
_DIAGRAM_COST = 1.5e6  # ns for the diagram of a slab whose bits follow no pattern
_DIAGRAM_BYTES = 4e6  # for that diagram, with a long number on each node
_MOST_DOUBLINGS = 6  # of the slabs in one diagram: more would share few further nodes
_BATCH = 4096  # slabs whose counts are fetched at once
_SETUP_SHARE = 0.25  # of a slow start: what the solver ends sooner, it gives in fewer rows


def _fits(model: Any) -> bool:
    return is_for_any_engine(model) and _core.Slabs.fits(model.written())


def _affordable(model: Any) -> _core.Slabs:
    if _slabs(model).cost > tuning.LONGEST_TRUTH_TABLE:
        raise Withdrawn
    return _slabs(model)


@cached
def _slabs(model: Clauses) -> _core.Slabs:
    return _core.Slabs(model.written())


def _counts(slabs: _core.Slabs) -> Iterator[int]:
    for first in range(0, slabs.size, _BATCH):
        yield from slabs.counts(first, min(first + _BATCH, slabs.size))


@cached
def _starts(model: Clauses) -> array[int]:
    """The rank of each slab's first member, and then the count."""
    require_memory(8 * _slabs(model).size)
    return array("Q", accumulate(_counts(_slabs(model)), initial=0))


@cached
def _tally(model: Clauses) -> tuple[list[int], list[int]]:
    return _slabs(model).tally()


class TruthTable(Engine[Clauses]):
    models = (Clauses,)

    def applies(self) -> bool:
        return _fits(self.model) and Solver(self.model, self.query).applies()

    def setup(self) -> float:
        return _SETUP_SHARE * tuning.SLOW_START

    def cost(self, planning: float, incumbent: float) -> float:
        slabs = _affordable(self.model)
        if self._is_tallied():
            return slabs.cost + _TALLY_COST * slabs.size
        match self.query:
            case Count() | Exists():
                diagrams = 0
            case Member() | Rank() | Parts():
                diagrams = 1
            case Sample(weights=None):
                diagrams = min(self.query.draws, slabs.size)
            case _:
                diagrams = slabs.size
        return slabs.cost + _DIAGRAM_COST * diagrams

    def describe(self) -> str:
        return f"truth table: {self.model.written().variables} variables, 64 assignments at a time"

    def attempt(self, budget: float) -> Any:
        if self.cost(budget, math.inf) > budget:
            raise OutOfWork
        return super().attempt(budget)

    def _is_tallied(self) -> bool:
        if isinstance(self.query, Probabilities):
            return as_integers(self.query.weights)[0] is None
        if isinstance(self.query, Marginals):
            return self.query.weights is None
        return isinstance(self.query, SizeCounts)

    @answers(Count)
    def count(self, query: Count, budget: float) -> int:
        return sum(_counts(_slabs(self.model)))

    @answers(Exists)
    def exists(self, query: Exists, budget: float) -> bool:
        return any(_counts(_slabs(self.model)))

    @answers(SizeCounts)
    def size_counts(self, query: SizeCounts, budget: float) -> list[int]:
        return _tally(self.model)[0]

    @answers(*SEMIRING_SUMS)
    def in_semiring(self, query: Sum[Any], budget: float) -> Any:
        if self._is_tallied():
            sizes, marginals = _tally(self.model)
            is_exact = isinstance(query, Marginals)
            return marginals if is_exact else shares_of(marginals, sum(sizes), 1)
        slabs = _slabs(self.model)
        fitting = int(min(current_limits().memory / _DIAGRAM_BYTES, slabs.size))
        doublings = min(max(fitting.bit_length() - 1, 0), _MOST_DOUBLINGS)
        parts = (slabs.diagram(first, doublings) for first in range(0, slabs.size, 2**doublings))
        return sum_over_parts(parts, query, self.model.variables, math.inf)

    @answers(Compile)
    def compile(self, query: Compile, budget: float) -> Compiled:
        slabs = _slabs(self.model)
        return Compiled(slabs.diagram(0, slabs.size.bit_length() - 1))

    @answers(Parts)
    def parts(self, query: Query[Any], budget: float) -> Iterator[_core.Diagram]:
        slabs = _slabs(self.model)
        return (slabs.diagram(slab, 0) for slab, count in enumerate(_counts(slabs)) if count)

    @answers(Member)
    def member(self, query: Member, budget: float) -> list[int]:
        starts = _starts(self.model)
        slab = bisect_right(starts, query.rank) - 1
        return self._ask_slab(slab, Member(query.rank - starts[slab]))

    @answers(Rank)
    def rank(self, query: Rank, budget: float) -> int | None:
        slab = _slabs(self.model).slab_of(query.member)
        within = self._ask_slab(slab, query)
        return None if within is None else _starts(self.model)[slab] + within

    @answers(Sample)
    def sample(self, query: Sample, budget: float) -> Batch | None:
        starts: Any = _starts(self.model)
        if query.weights is not None:
            mass = WeightedCount(query.weights)
            masses = (self._ask_slab(slab, mass) for slab in range(len(starts) - 1))
            starts = [*accumulate(masses, initial=0)]
        return query.among(starts, self.model.variables, self._ask_slab)

    def _ask_slab(self, slab: int, query: Query[T]) -> T:
        return on_diagram(Compiled(_slabs(self.model).diagram(slab, 0)), query)


@cached
def _optima(model: Optimal) -> tuple[int | None, Clauses]:
    """The best weight, and the base with the constraint that a member weighs that much."""
    assert isinstance(model.base, Clauses)
    best = _slabs(model.base).best_weight(model.weights)
    literals = tuple(range(1, model.variables + 1))
    no_member = ()  # the empty clause
    is_best = no_member if best is None else Linear(literals, tuple(model.weights), best, best)
    return best, Clauses(extended(model.base.written(), [is_best]), stage=Stage.FINAL)


class TruthTableOptimum(Engine[Optimal]):
    """One pass over the table finds the best weight, and that is then one more constraint."""

    models = (Optimal,)
    queries = (Compile, CommonWeight, Stream, Count, SizeCounts, *SEMIRING_SUMS)

    def applies(self) -> bool:
        if isinstance(self.query, CommonWeight) and [*self.query.weights] != [*self.model.weights]:
            return False
        return _fits(self.model.base) and fit_a_word(self.model.weights)

    def setup(self) -> float:
        return _SETUP_SHARE * tuning.SLOW_START

    def cost(self, planning: float, incumbent: float) -> float:
        slabs = _affordable(self.model.base)
        return 2 * (slabs.cost + _TALLY_COST * slabs.size)  # optima are few, as are their nodes

    def describe(self) -> str:
        return "keep the members of best weight, by the truth table"

    def attempt(self, budget: float) -> Any:
        if self.cost(budget, math.inf) > budget:
            raise OutOfWork
        best, optima = _optima(self.model)
        if isinstance(self.query, CommonWeight):
            return best
        if isinstance(self.query, Stream):
            parts = TruthTable(optima, PARTS).attempt(math.inf)
            return self.query.of_parts(parts, optima.variables)
        return TruthTable(optima, self.query).attempt(math.inf)
