"""The sums that the core works out in a semiring, alike from a solver and from a diagram."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from allsat_wild import _core
from allsat_wild.base.reals import Real, real_log, real_ratio
from allsat_wild.queries.extremes import Terms, TopCounts
from allsat_wild.queries.partition import (
    Fractions,
    LogCount,
    Probabilities,
    Shares,
    as_integers,
    is_blurred,
    log_ratio,
)
from allsat_wild.queries.sums import Marginals, WeightedCount

if TYPE_CHECKING:
    from fractions import Fraction

A = TypeVar("A")
B = TypeVar("B")
Source: TypeAlias = _core.Solver | _core.Diagram

SemiringSum = WeightedCount | Marginals | LogCount | Probabilities | TopCounts
SEMIRING_SUMS = (WeightedCount, Marginals, LogCount, Probabilities, TopCounts)


def semiring_sum(source: Source, query: SemiringSum) -> Any:
    match query:
        case WeightedCount():
            return _core.Integers().sum(source, query.weights)
        case Marginals():
            weights = query.weights or [(1, 1)] * source.variables
            return _core.Integers().marginals(source, weights, False)[2]
        case LogCount():
            return _log_count(source, query.weights)
        case Probabilities():
            return _shares(source, query)
    return _top_counts(source, query)


def _each(convert: Callable[[A], B], items: Iterable[A]) -> list[B]:
    """A run of one object is converted once, and stays a run."""
    converted: list[B] = []
    last: A | None = None
    for item in items:
        converted.append(converted[-1] if item is last else convert(item))
        last = item
    return converted


def _real(number: Fraction) -> Real:
    return real_ratio(*number.as_integer_ratio())


def _reals(weights: Fractions) -> Sequence[tuple[Real, Real]]:
    return _each(lambda pair: (_real(pair[0]), _real(pair[1])), weights)


def _log_count(source: Source, weights: Fractions) -> float:
    log = real_log(_core.Reals().sum(source, _reals(weights)))
    if not is_blurred(log, len(weights)):
        return log

    # So near 1, the rounding of the sum matters. Mostly one member weighs 1 and the rest little.
    def split(weight: Fraction) -> tuple[Real, Real]:
        return ((1, 0), (0, 0)) if weight == 1 else ((0, 0), _real(weight))

    parts = _each(lambda pair: (split(pair[0]), split(pair[1])), weights)
    units, rest = _core.NearOne().sum(source, parts)
    if math.ldexp(*units) == 1:
        return math.log1p(math.ldexp(*rest))
    pairs, scale = as_integers(weights)
    return log_ratio(_core.Integers().sum(source, pairs or [(1, 1)] * len(weights)), scale)


def _shares(source: Source, query: Probabilities) -> Shares:
    total, outs, ins = _core.Reals().marginals(source, _reals(query.weights), query.needs_outs)
    return total, outs or [1 - chance for chance in ins], ins


def _top_counts(source: Source, query: TopCounts) -> Terms:
    weights = _each(lambda weight: (0, weight), query.weights)
    if query.terms > 1:
        return _core.BestTerms(query.terms).sum(source, weights)
    total, count = _core.BestTerm().sum(source, weights)
    return [(total, count)] if count else []
