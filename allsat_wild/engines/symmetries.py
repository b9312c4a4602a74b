"""Which symmetries of a formula a question keeps: those that keep the weight of every literal."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from allsat_wild import _core
from allsat_wild.base.errors import OutOfWork
from allsat_wild.model.model import Constraints, cached
from allsat_wild.model.nodes import Optimal
from allsat_wild.model.symmetric import Symmetric
from allsat_wild.queries.extremes import TopCounts
from allsat_wild.queries.query import Query
from allsat_wild.queries.selection import Sample
from allsat_wild.queries.sums import Marginals, Pairs, SizeCounts, WeightedCount

PLENTY_OF_BITS = 20  # with a million symmetries, merging nearly always wins
# A step of the isomorphic search takes about a thousand of the plain search, and merging saves far
# less than the number of symmetries. With this many bits of them the two are about level.
BREAK_EVEN_BITS = 16
_LOOK_PER_LITERAL = 2e3  # ns at most for the estimate: some three hundred rounds of refinement
_LABELLING = 20  # ns for each pair of a variable and a literal, where nearly all are alike


class Kinds(NamedTuple):
    """Literals that weigh the same are of one kind. The core keeps the kinds 0 and 1 for itself."""

    of_literals: tuple[int, ...]
    """Place 2v is for v being in, and 2v + 1 for its being out."""
    weights: Sequence[int]
    """By kind. The first is neutral: 1 if weights multiply, and 0 if they add up."""

    @staticmethod
    def of(pairs: Pairs, neutral: int) -> Kinds:
        kinds: dict[int | None, int] = {neutral: 0, None: 1}
        of_literals = tuple(kinds.setdefault(x, len(kinds)) for pair in pairs for x in pair[::-1])
        return Kinds(of_literals, [neutral if weight is None else weight for weight in kinds])

    def by_orbit(self, formula: _core.Formula, budget: float) -> Kinds:
        """Finer kinds, within each of which all literals are proven to have the same marginal."""
        orbits = _core.literal_orbits(formula, self.of_literals, budget)[: len(self.of_literals)]
        kinds = {least: kind for kind, least in enumerate(dict.fromkeys(orbits), 2)}
        weights = [self.weights[self.of_literals[least]] for least in kinds]
        return Kinds(tuple(kinds[least] for least in orbits), [*self.weights[:2], *weights])

    def marginals(self, totals: Sequence[int]) -> list[int]:
        """From the sum of the marginals of each orbit."""
        sizes = Counter(self.of_literals)
        return [totals[kind] // sizes[kind] for kind in self.of_literals[::2]]


def kinds_for(model: Symmetric, query: Query[Any]) -> Kinds:
    if isinstance(model.base, Optimal):
        return Kinds.of([(0, weight) for weight in model.base.weights], 0)
    match query:
        case TopCounts():
            return Kinds.of([(0, weight) for weight in query.weights], 0)
        case SizeCounts():
            return Kinds.of([(0, 1)] * model.variables, 0)
        case WeightedCount() | Marginals() | Sample() if query.weights is not None:
            return Kinds.of(query.weights, 1)
    return Kinds((0,) * (2 * model.variables), [1, 1])


def labelling_cost(formula: _core.Formula) -> float:
    return _LABELLING * formula.variables * (formula.variables + formula.literal_count)


def symmetry_bits(model: Constraints, kinds: Sequence[int] = ()) -> float:
    """Roughly, the binary logarithm of the number of symmetries, up to `PLENTY_OF_BITS`."""
    bits = _unweighted_bits(model)
    return _bits(model.written(), kinds) if bits and any(kinds) else bits


def is_known_to_be_large(model: Constraints) -> bool:
    """Whether a look has already found a group with which the isomorphic search should win."""
    return (_unweighted_bits.if_known(model) or 0) >= BREAK_EVEN_BITS


@cached
def _unweighted_bits(model: Constraints) -> float:
    if model.variables > _core.LARGEST_REMAINDER:
        return 0  # without writing the clauses, which for many colors may not fit
    return _bits(model.written(), [0] * (2 * model.variables))


def _bits(formula: _core.Formula, kinds: Sequence[int]) -> float:
    if formula.variables > _core.LARGEST_REMAINDER:
        return 0
    budget = _LOOK_PER_LITERAL * (formula.variables + formula.literal_count)
    try:
        return min(_core.symmetry_bits(formula, kinds, PLENTY_OF_BITS, budget), PLENTY_OF_BITS)
    except OutOfWork:
        return 0  # refinement is that slow only on long, thin formulas, which suit tables


def describe_bits(bits: float) -> str:
    if bits >= PLENTY_OF_BITS:
        return "over a million symmetries"
    return f"roughly {float(f'{math.exp2(bits):.1g}'):,.0f} symmetries"
