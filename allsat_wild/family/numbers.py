"""The questions of a family whose answers are numbers."""

from __future__ import annotations

import math
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeVar, Unpack

from allsat_wild.approximate.estimate import Estimate
from allsat_wild.base.arguments import natural, whole
from allsat_wild.base.errors import InputError
from allsat_wild.base.labels import Weight, exact_ratio
from allsat_wild.base.outlook import Outlook, adviser
from allsat_wild.base.polynomial import as_poly
from allsat_wild.distributed.options import SpreadOptions, spread_of
from allsat_wild.family.labelled import Labelled
from allsat_wild.planner.plan import ask
from allsat_wild.queries.extremes import TopCounts
from allsat_wild.queries.partition import Fractions, LogCount, Probabilities, as_integers, log_ratio
from allsat_wild.queries.sums import (
    COUNT,
    MARGINALS,
    SIZES,
    SUPPORT,
    Marginals,
    Sum,
    WeightedCount,
    mass,
)

if TYPE_CHECKING:
    from fractions import Fraction

    import sympy


T = TypeVar("T")

# Of an estimate. Less would take 10^12 runs, and more is likely meant as a percentage.
_LEAST_ERROR, _MOST_ERROR = 1e-6, 1


class Numbers(Labelled):
    def count(self, **spread: Unpack[SpreadOptions]) -> int:
        """The exact number of members. Its cost grows with the problem's width: see `explain`.

        This and the other methods that take `**spread` can run over `slices` of the family: on an
        `executor` (from `concurrent.futures`, or a Dask client), and with the folder `checkpoint`
        keeping each finished slice for a rerun. Like every question, it raises `LimitExceeded` past
        the `limits`, and the family stays usable.

        >>> import allsat_wild as aw
        >>> aw.independent_sets([(1, 2), (2, 3)]).count()
        5
        """
        return self._total(COUNT, spread)

    def size_counts(self, **spread: Unpack[SpreadOptions]) -> list[int]:
        """Entry k is the number of members with k elements. There are no trailing zeros.

        It costs up to a count for every few sizes. For the ends alone, use `top_counts` or
        `of_size`.

        >>> import allsat_wild as aw
        >>> aw.independent_sets([(1, 2), (2, 3)]).size_counts()
        [1, 3, 1]
        """
        return self._sum(SIZES, spread).copy()

    def polynomial(self, **spread: Unpack[SpreadOptions]) -> sympy.Poly:
        """The sum of x^|S| over the members S, as a `sympy.Poly`, at the cost of `size_counts`.

        >>> import allsat_wild as aw
        >>> aw.independent_sets([(1, 2), (2, 3)]).polynomial()
        Poly(x**2 + 3*x + 1, x, domain='ZZ')
        """
        return as_poly(self.size_counts(**spread))

    def top_counts(
        self, k: int, weight: Weight | None = None, **spread: Unpack[SpreadOptions]
    ) -> list[tuple[int | Fraction, int]]:
        """The k highest sizes, or sums of weights, that occur, each with its number of members.

        The list of `(total, count)` runs from the highest down, and is shorter than k if fewer
        totals occur. It is exact, and for a small k costs a few counts, not a polynomial.

        >>> import allsat_wild as aw
        >>> aw.independent_sets([(1, 2), (2, 3), (3, 4)]).top_counts(2)
        [(2, 3), (1, 4)]
        """
        gains, offset, scale = self._labels.gains(weight)
        most = min(natural(k, "the number of totals"), 2**31 - 1)
        terms = self._sum(TopCounts(most, gains), spread) if most else []
        return [(_quotient(total + offset, scale), count) for total, count in terms]

    def weighted_count(self, weight: Weight, **spread: Unpack[SpreadOptions]) -> int | Fraction:
        """The sum over the members of the product of their labels' weights, exactly.

        `weight` is a mapping from labels, an attribute's name, or one number for all. A label
        without a weight weighs 1, and a float stands for its shortest decimal. The key
        `Not(label)`, or a negative DIMACS literal, gives a factor for the label's absence. The
        cost grows with the weights' digits: `log_count` is quicker.

        >>> import allsat_wild as aw
        >>> aw.independent_sets([("a", "b")]).weighted_count({"a": 0.5, "b": 2})
        Fraction(7, 2)
        """
        factors, scale = self._labels.factors(weight)
        is_signed = any(min(pair) < 0 for pair in factors)
        add_up = self._sum if is_signed else self._total
        return _quotient(add_up(WeightedCount(factors), spread), scale)

    def evaluate(
        self, fugacity: int | float | Fraction, **spread: Unpack[SpreadOptions]
    ) -> int | Fraction:
        """The exact value of `polynomial()` at one point, found without expanding it.

        >>> import allsat_wild as aw
        >>> aw.independent_sets([(1, 2), (2, 3)]).evaluate(-1)
        -1
        """
        above, below = exact_ratio(fugacity, "the fugacity")
        total = self._sum(WeightedCount([(below, above)] * len(self.labels)), spread)
        return _quotient(total, below ** len(self.labels))

    def log_count(self, weight: Weight | None = None, **spread: Unpack[SpreadOptions]) -> float:
        """The natural logarithm of the weighted count, in floating point; `-inf` for 0.

        It costs about a count, never overflows, and is right to a relative error of 1e-9. Where
        the weighted count is next to 1, that may take the exact sum. A negative weight raises
        `InputError`: `weighted_count` takes it.

        >>> import allsat_wild as aw
        >>> round(aw.independent_sets([(1, 2), (2, 3)]).log_count(2.5), 6)
        2.691243
        """
        weights = self._not_negative(weight, "weighted_count")
        if not math.isnan(log := self._total(LogCount(weights), spread)):
            return log
        pairs, scale = as_integers(weights)
        spread.pop("checkpoint", None)  # the folder now belongs to the other question
        return log_ratio(self._sum(mass(pairs), spread), scale)

    def estimate(
        self, weight: Weight | None = None, error: float = 0.05, seed: int | None = None
    ) -> Estimate:
        """The weighted count to about that relative `error`, as an `Estimate` with a 95% interval.

        What is cheap is counted exactly. The rest is annealed, if members can shrink or grow a
        label at a time, or else goes to ApproxMC, which takes no weights. `InputError` is raised if
        neither applies, or if the runs cannot be trusted: see docs/estimates.md. The same `seed`
        gives the same result within a release. A `LimitExceeded` holds the `estimate` so far.

        >>> import allsat_wild as aw
        >>> aw.independent_sets([(1, 2), (2, 3)]).estimate().is_exact
        True
        """
        from allsat_wild.approximate.parts import estimate

        if not isinstance(error, Real) or not _LEAST_ERROR <= error <= _MOST_ERROR:
            raise InputError(
                f"the relative error must be a number from {_LEAST_ERROR:g} to {_MOST_ERROR:g}, "
                f"such as 0.05 for 5%, not {error!r}"
            )
        weights = self._not_negative(weight, "weighted_count")
        whole_seed = None if seed is None else whole(seed, "the seed")
        return estimate(self._model, weights, float(error), whole_seed)

    def marginals(
        self, weight: Weight | None = None, **spread: Unpack[SpreadOptions]
    ) -> dict[Any, Any]:
        """For each label, the number of members that hold it, or their weighted count. Exact.

        It costs several counts. For shares in floating point, `probabilities` is quicker.

        >>> import allsat_wild as aw
        >>> aw.independent_sets([(1, 2), (2, 3)]).marginals()
        {1: 2, 2: 1, 3: 2}
        """
        if weight is None:
            counts = self._sum(MARGINALS, spread)
            return dict(zip(self.labels, counts, strict=True))
        factors, scale = self._labels.factors(weight)
        counts = self._sum(Marginals(factors), spread)
        return {x: _quotient(count, scale) for x, count in zip(self.labels, counts, strict=True)}

    def probabilities(
        self, weight: Weight | None = None, **spread: Unpack[SpreadOptions]
    ) -> dict[Any, float]:
        """For each label, the chance that a draw of `sample(weight=weight)` holds it.

        It costs a few counts, and each float is right to a relative error of 1e-9. `InputError`
        is raised if nothing can be drawn, or if a weight is negative: `marginals` takes those.

        >>> import allsat_wild as aw
        >>> chances = aw.independent_sets([(1, 2), (2, 3)]).probabilities()
        >>> [round(chance, 9) for chance in chances.values()]
        [0.4, 0.2, 0.4]
        """
        query = Probabilities(self._not_negative(weight, "marginals"))
        (fraction, _), _, chances = self._sum(query, spread)
        if fraction == 0:
            raise InputError(f"there are no probabilities: {self._why_weightless()}")
        return dict(zip(self.labels, chances, strict=True))

    def always(self) -> frozenset[Any]:
        """The labels that are in every member: all of them, if there is no member.

        It costs `marginals`, except for maximum sets and matchings, which need no count for it.

        >>> import allsat_wild as aw
        >>> aw.maximum_independent_sets([(1, 2), (2, 3)]).always()
        frozenset({1, 3})
        """
        support = ask(self._model, SUPPORT)
        return self._other_labels(support[0] if support else set())

    def never(self) -> frozenset[Any]:
        """The labels that are in no member, at the cost of `always`.

        >>> import allsat_wild as aw
        >>> aw.maximum_independent_sets([(1, 2), (2, 3)]).never()
        frozenset({2})
        """
        support = ask(self._model, SUPPORT)
        return self._other_labels(support[1] if support else set())

    def _sum(self, query: Sum[T], spread: SpreadOptions) -> T:
        sliced = spread_of(spread)
        return sliced.sum(self._model, query) if sliced else ask(self._model, query)

    def _total(self, query: Sum[T], spread: SpreadOptions) -> T:
        """A sum that `estimate` can stand in for, which the note on a hopeless job then says."""
        token = adviser.set(self._advice)
        try:
            return self._sum(query, spread)
        finally:
            adviser.reset(token)

    def _advice(self, found: Outlook) -> str:
        from allsat_wild.approximate.parts import advice_on_count

        return advice_on_count(self._model, found)

    def _other_labels(self, variables: set[int]) -> frozenset[Any]:
        return frozenset(label for v, label in enumerate(self.labels) if v not in variables)

    def _not_negative(self, weight: Weight | None, exact_method: str) -> Fractions:
        weights = self._labels.fractions(weight)
        for label, (out, inside) in zip(self.labels, weights, strict=True):
            if out.numerator < 0 or inside.numerator < 0:
                raise InputError(
                    f"the weight of {label!r} is negative, and floating point would cancel: "
                    f"{exact_method}() is exact and takes it"
                )
        return weights


def _quotient(above: int, below: int) -> int | Fraction:
    from fractions import Fraction

    value = Fraction(above, below)
    return value.numerator if value.denominator == 1 else value
