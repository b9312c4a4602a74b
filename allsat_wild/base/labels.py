"""The one place where the user's labels and weights turn into variables and integers."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral, Number, Rational, Real
from typing import TYPE_CHECKING, Any, TypeAlias

from allsat_wild.base.errors import InputError

if TYPE_CHECKING:
    from fractions import Fraction

Weight: TypeAlias = "Mapping[Any, Any] | str | float | Fraction"
"""A mapping from labels to numbers, the name of an attribute, or one number for every label."""


_Ratio: TypeAlias = tuple[int, int]
_MOST_COMPARED = 50_000  # labels: looking for the nearest takes up to half a second
_LARGEST_EXPONENT = 100_000  # of a decimal weight, since it is written out as an integer


@dataclass(frozen=True)
class Not:
    """A label's absence: an alternative in `Family.where`, or a key in a mapping of weights.

    >>> import allsat_wild as aw
    >>> aw.subsets('a b'.split()).where([[Not('a'), 'b']]).count()
    3
    """

    label: Hashable


class Labels:
    """`data` holds each label's attributes. With `edges`, (v, u) also names the edge (u, v)."""

    def __init__(
        self,
        names: Sequence[Hashable],
        data: Sequence[Mapping[str, Any]] | None = None,
        *,
        edges: bool = False,
    ) -> None:
        self.names = tuple(names)
        self.data = data
        self.edges = edges

    def __reduce__(self) -> tuple[Any, ...]:
        return Labels, (self.names, self.data), {"edges": self.edges}

    @cached_property
    def _variables(self) -> dict[Hashable, int]:
        variables: dict[Hashable, int] = {}
        if self.edges:
            for variable, name in enumerate(self.names):
                if isinstance(name, tuple):
                    variables[(name[1], name[0], *name[2:])] = variable
        variables.update(zip(self.names, range(len(self.names)), strict=True))
        return variables

    def only(self, variables: Sequence[int]) -> Labels:
        data = [self.data[v] for v in variables] if self.data else None
        return Labels([self.names[v] for v in variables], data, edges=self.edges)

    def find(self, label: object) -> int | None:
        try:
            return self._variables.get(label)
        except TypeError:
            return None

    def variable(self, label: object) -> int:
        variable = self.find(label)
        if variable is None:
            raise InputError(f"unknown label {label!r}{self._nearest(label) or self._name(label)}")
        return variable

    def _nearest(self, label: object) -> str:
        from difflib import get_close_matches

        if len(self.names) > _MOST_COMPARED:
            return ""
        texts = {str(name).lower(): name for name in self.names}
        close = get_close_matches(str(label)[:100].lower(), texts, 1, 0.7)
        return f": did you mean {texts[close[0]]!r}?" if close else ""

    def _name(self, label: object) -> str:
        """For a number that was given where the labels are names."""
        name = next((name for name in self.names if isinstance(name, str)), None)
        if name is None or type(label) is not int:
            return ""
        return f": give a name such as {name!r}, or, to use a CNF's numbers, read it without names"

    def variables(self, labels: Iterable[Hashable]) -> list[int]:
        if isinstance(labels, str | bytes) or not isinstance(labels, Iterable):
            raise InputError(f"expected a collection of labels, such as [{labels!r}]")
        try:
            return [self.variable(label) for label in labels]
        except InputError:
            if self.find(labels) is None:
                raise
            raise InputError(f"{labels!r} is one label: put it in a list, [{labels!r}]") from None

    def member(self, labels: object) -> set[int] | None:
        """The variables of a would-be member; None if it is not a collection of these labels."""
        if not isinstance(labels, Iterable):
            return None
        found = {self.find(label) for label in labels}
        return None if None in found else {v for v in found if v is not None}

    def literal(self, item: Hashable) -> int:
        """In DIMACS form. -k stands for Not(k) when it is not itself a label."""
        if isinstance(item, Not):
            return -self.variable(item.label) - 1
        if (variable := self.find(item)) is not None:
            return variable + 1
        if type(item) is int or isinstance(item, Integral):  # the first test is far quicker
            number = int(item)
            if number in self._variables:
                return self._variables[number] + 1
            if number < 0 and -number in self._variables:
                return -self._variables[-number] - 1
        return self.variable(item) + 1

    def weights(self, weight: Weight | None) -> list[int]:
        """For sums: integers in the proportion of the weights. A label without one weighs 1."""
        return self.gains(weight)[0]

    def gains(self, weight: Weight | None) -> tuple[list[int], int, int]:
        """Those integers, an offset and a scale: a member weighs (its sum + offset) / scale."""
        ratios = self._ratios(weight, (0, 1))
        scale = math.lcm(*{below for pair in ratios for _, below in pair})
        outs = [c * (scale // d) for (c, d), _ in ratios]
        gains = [a * (scale // b) - out for (_, (a, b)), out in zip(ratios, outs, strict=True)]
        return gains, sum(outs), scale

    def fractions(self, weight: Weight | None) -> list[tuple[Fraction, Fraction]]:
        """For products in floating point: each label's weight for being out and in."""
        from fractions import Fraction

        ratios = self._ratios(weight, (1, 1))
        made = {pair: (Fraction(*pair[0]), Fraction(*pair[1])) for pair in set(ratios)}
        return [made[pair] for pair in ratios]

    def factors(self, weight: Weight | None) -> tuple[list[tuple[int, int]], int]:
        """For products: integers for being out and in, and what their products are too large by."""
        pairs, scales = [], []
        for (c, d), (a, b) in self._ratios(weight, (1, 1)):
            scales.append(scale := math.lcm(b, d))
            pairs.append((c * (scale // d), a * (scale // b)))
        return pairs, math.prod(scale**uses for scale, uses in Counter(scales).items())

    def literal_weights(self, weight: Weight) -> dict[int, Fraction]:
        """For a DIMACS file: both literals of each variable that has a weight."""
        from fractions import Fraction

        return {
            literal: Fraction(*ratio)
            for v, (out, inside) in enumerate(self._ratios(weight, (1, 1)), 1)
            if not out == inside == (1, 1)
            for literal, ratio in ((v, inside), (-v, out))
        }

    def _ratios(self, weight: Weight | None, out: _Ratio) -> list[tuple[_Ratio, _Ratio]]:
        if isinstance(weight, Number) or _is_flint(weight):
            return [(out, exact_ratio(weight, "the weight"))] * len(self.names)
        ratios = [(out, (1, 1))] * len(self.names)
        known: dict[int, _Ratio] = {}  # the list of weights keeps each alive
        for literal, value in self._given(weight):
            v = abs(literal) - 1
            if (ratio := known.get(id(value))) is None:
                ratio = known[id(value)] = exact_ratio(value, f"the weight of {self.names[v]!r}")
            ratios[v] = (ratios[v][0], ratio) if literal > 0 else (ratio, ratios[v][1])
        return ratios

    def _given(self, weight: Weight | None) -> list[tuple[int, Any]]:
        if weight is None:
            return []
        if isinstance(weight, str):
            given = [
                (v + 1, data[weight]) for v, data in enumerate(self.data or ()) if weight in data
            ]
            if self.names and not given:
                kind = "edge" if self.edges else "vertex"
                raise InputError(f"no {kind} has the attribute {weight!r}")
            return given
        series: Any = weight
        if hasattr(series, "to_dict") and getattr(series, "ndim", 0) == 1:
            if not series.index.is_unique:
                raise InputError("a label stands twice in the index of the weights")
            weight = series.to_dict()
        if not isinstance(weight, Mapping):
            raise InputError(
                f"a weight is a number, a mapping from labels or an attribute, not {weight!r}"
            )
        return [(self.literal(label), value) for label, value in weight.items()]


def _is_flint(value: Any) -> bool:
    return type(value).__name__ in ("fmpz", "fmpq")


def exact_ratio(value: Any, what: str) -> tuple[int, int]:
    """A number as a fraction in lowest terms. A float stands for its shortest decimal."""
    if type(value) is int:
        return value, 1
    if isinstance(value, Rational):
        return int(value.numerator), int(value.denominator)
    if _is_flint(value):
        return (int(value.p), int(value.q)) if hasattr(value, "q") else (int(value), 1)
    from decimal import Decimal, InvalidOperation

    if isinstance(value, Real | Decimal):
        try:
            number = Decimal(str(value))
        except InvalidOperation:
            number = Decimal("nan")
        if number.is_finite() and abs(number.adjusted()) < _LARGEST_EXPONENT:
            return number.as_integer_ratio()
    raise InputError(f"{what} must be a finite number, not {value!r}")
