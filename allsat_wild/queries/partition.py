"""The queries in floating point: the logarithm of a weighted count, and each variable's share."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeAlias

from allsat_wild.base.reals import Real, real_exp, real_product, real_ratio
from allsat_wild.model.model import Model
from allsat_wild.model.nodes import Factor, Product
from allsat_wild.queries.query import Answers, Step
from allsat_wild.queries.sums import Marginals, Pairs, Sum, mass

if TYPE_CHECKING:
    from fractions import Fraction

Fractions: TypeAlias = "Sequence[tuple[Fraction, Fraction]]"
"""For each variable, its weight for being out and for being in. None is negative."""
Shares: TypeAlias = tuple[Real, list[float], list[float]]
"""The weighted count; each variable's chance of being out; and of being in.

Both chances are kept, since one minus the other would cancel.
"""

_ERROR_PER_VARIABLE = 1e-15  # of a sum in floats: a few roundings for its weights and its steps
_PROMISED_ERROR = 1e-9  # relative: what `log_count` and `probabilities` promise


def log_ratio(above: int, below: int) -> float:
    """To nearly full precision, also next to 1 and far outside the range of floats."""
    if above == 0:
        return -math.inf
    if below < 2 * above < 4 * below:
        return math.log1p((above - below) / below)
    fraction, exponent = real_ratio(above, below)
    return math.log(fraction) + exponent * math.log(2)


def shares_of(counts: Sequence[int], total: int, scale: int) -> Shares:
    """From exact marginals, which are `scale` times too large."""
    outs = [(total - count) / (total or 1) for count in counts]
    return real_ratio(total, scale), outs, [count / (total or 1) for count in counts]


def as_integers(weights: Fractions) -> tuple[Pairs | None, int]:
    """None if all are 1; and what their products are too large by."""
    if all(out == inside == 1 for out, inside in weights):
        return None, 1
    scales = [math.lcm(out.denominator, inside.denominator) for out, inside in weights]
    pairs = [
        (int(x * scale), int(y * scale)) for (x, y), scale in zip(weights, scales, strict=True)
    ]
    return pairs, math.prod(scale**uses for scale, uses in Counter(scales).items())


def is_blurred(log: float, variables: int, terms: float = 0) -> bool:
    """Whether a logarithm is so near 0 that the rounding of its sum, and of the `terms` that were
    added up for it, may pass the promised error."""
    return abs(log) * _PROMISED_ERROR <= _ERROR_PER_VARIABLE * (1 + variables + terms)


def _unless_cancelled(logs: Sequence[float], variables: int) -> float:
    total, terms = math.fsum(logs), sum(map(abs, logs))
    return math.nan if terms > 2 * abs(total) and is_blurred(total, variables, terms) else total


class LogCount(Sum[float]):
    """The answer is NaN where the logarithms of parts cancel: it then takes the exact sum."""

    def __init__(self, weights: Fractions) -> None:
        self.weights = weights

    def add(self, answers: Iterable[float], variables: int) -> float:
        if any(map(math.isnan, logs := [-math.inf, *answers])):
            return math.nan
        *others, largest = sorted(logs)
        if largest == -math.inf:
            return largest
        rest = math.log1p(math.fsum(math.exp(each - largest) for each in others))
        return _unless_cancelled([largest, rest], variables)

    def within(self, factor: Factor) -> LogCount:
        return LogCount(factor.pairs(self.weights))

    def multiply(self, model: Product, answers: Answers) -> float:
        absent = [log_ratio(*self.weights[v][0].as_integer_ratio()) for v in model.absent()]
        return _unless_cancelled([*answers, *absent], model.variables)

    def derived(self, model: Model) -> Step:
        pairs, scale = as_integers(self.weights)
        return Step("exactly", [(model, mass(pairs))], lambda found: log_ratio(next(found), scale))


def _mixed(first: Shares, second: Shares) -> Shares:
    """The shares in the union of two disjoint families, neither of which weighs 0."""
    exponent = max(first[0][1], second[0][1])
    a, b = (math.ldexp(total[0], total[1] - exponent) for total, _, _ in (first, second))
    outs, ins = (
        [(a * x + b * y) / (a + b) for x, y in zip(xs, ys, strict=True)]
        for xs, ys in zip(first[1:], second[1:], strict=True)
    )
    fraction, shift = math.frexp(a + b)
    return (fraction, exponent + shift), outs, ins


class Probabilities(Sum[Shares]):
    """Where the members weigh 0 in all, the chances mean nothing.

    Unless it `needs_outs`, the chances of being out may be one minus the others.
    """

    def __init__(self, weights: Fractions, needs_outs: bool = False) -> None:
        self.weights, self.needs_outs = weights, needs_outs

    def add(self, answers: Iterable[Shares], variables: int) -> Shares:
        whole: Shares = (0.0, 0), [0.0] * variables, [0.0] * variables
        for total, outs, ins in answers:
            # The checkpoints of release 0.1.0 hold the logarithm of the total.
            more = real_exp(total) if isinstance(total, float) else total, outs, ins
            if more[0][0] > 0:
                whole = _mixed(whole, more) if whole[0][0] > 0 else more
        return whole

    def within(self, factor: Factor) -> Probabilities:
        return Probabilities(factor.pairs(self.weights), self.needs_outs or factor.flipped)

    def multiply(self, model: Product, answers: Answers) -> Shares:
        totals = [real_ratio(*self.weights[v][0].as_integer_ratio()) for v in model.absent()]
        outs, ins = [1.0] * model.variables, [0.0] * model.variables
        for factor, (total, own_outs, own_ins) in zip(model.factors, answers, strict=True):
            totals.append(total)
            for v, x, y in zip(factor.names, own_outs, own_ins, strict=True):
                outs[v], ins[v] = (y, x) if factor.flipped else (x, y)
        return real_product(totals), outs, ins

    def derived(self, model: Model) -> Step:
        def join(answers: Answers) -> Shares:
            counts, total = next(answers), next(answers)
            return shares_of(counts, total, scale)

        pairs, scale = as_integers(self.weights)
        return Step("exactly", [(model, Marginals(pairs)), (model, mass(pairs))], join)
