"""The constraints that may stand where a clause does: over the user's labels, and over literals."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from allsat_wild.base.arguments import whole
from allsat_wild.base.errors import InputError

_LARGEST_TOTAL = 2**61
"""Of the coefficients' magnitudes: the core adds them in 64 bits."""


@dataclass(frozen=True)
class Linear:
    """lower <= the sum of the coefficients of the true DIMACS literals <= upper.

    Checkpoints hash the `repr` of this class and of `Parity`.
    """

    literals: tuple[int, ...]
    coefficients: tuple[int, ...]
    lower: int
    upper: int

    def reach(self) -> tuple[int, int]:
        """Bounds that every sum keeps."""
        least = sum(c for c in self.coefficients if c < 0)
        return least, sum(self.coefficients) - least


@dataclass(frozen=True)
class Parity:
    """An odd number of the DIMACS literals is true."""

    literals: tuple[int, ...]


class Condition:
    """What `AtLeast`, `AtMost`, `Exactly` and `Xor` share."""

    def __init__(self, items: Iterable[Hashable]) -> None:
        if isinstance(items, str | bytes) or not isinstance(items, Iterable):
            raise InputError(f"{type(self).__name__} takes a list of items, such as [{items!r}]")
        kind = getattr(getattr(items, "dtype", None), "kind", "O")
        if kind in "biuf" and hasattr(items, "to_dict"):
            raise InputError(
                "pandas' numbers may be items or coefficients: pass .tolist() or .to_dict()"
            )
        self.items = tuple(items)

    def _stated(self, literal: Callable[[Any], int]) -> Linear | Parity:
        """Over the literal of each item."""
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(self.items)


class _Bound(Condition):
    _from_below: ClassVar[bool] = False
    _from_above: ClassVar[bool] = False

    def __init__(self, k: int, items: Iterable[Hashable] | Mapping[Any, int]) -> None:
        self.k = whole(k, f"the bound of {type(self).__name__}")
        super().__init__(items)
        self.coefficients = (1,) * len(self.items)
        if isinstance(items, Mapping):
            self.coefficients = tuple(
                c if type(c) is int else whole(c, f"the coefficient of {x!r}")
                for x, c in items.items()
            )
            if sum(map(abs, self.coefficients)) >= _LARGEST_TOTAL * self._divisor():
                raise InputError("the coefficients are too large: their sum must be below 2^61")

    def _divisor(self) -> int:
        return math.gcd(*self.coefficients) or 1

    def _stated(self, literal: Callable[[Any], int]) -> Linear:
        divisor, coefficients = self._divisor(), self.coefficients
        if divisor > 1:
            coefficients = tuple(c // divisor for c in coefficients)
        literals = tuple(map(literal, self.items))
        least, most = Linear(literals, coefficients, 0, 0).reach()
        lower = min(max(-(-self.k // divisor), least), most + 1) if self._from_below else least
        upper = max(min(self.k // divisor, most), least - 1) if self._from_above else most
        return Linear(literals, coefficients, lower, upper)

    def __repr__(self) -> str:
        is_plain = all(c == 1 for c in self.coefficients)
        terms = (
            list(self.items) if is_plain else dict(zip(self.items, self.coefficients, strict=True))
        )
        return f"{type(self).__name__}({self.k}, {terms!r})"


class AtLeast(_Bound):
    """At least k of the items hold. It may stand in place of a clause in `where` and `models`.

    An item is a label, which holds if it is in the member, or `Not(label)`. One that is listed
    twice counts twice. With a mapping from items to integers, of either sign, the integers of the
    items that hold add up to at least k. Fractions raise `InputError`, as do integers whose
    magnitudes add up to 2^61 times their common divisor.

    >>> import allsat_wild as aw
    >>> aw.subsets(range(4)).where([aw.AtLeast(3, range(4))]).count()
    5
    """

    _from_below = True


class AtMost(_Bound):
    """At most k of the items hold, or their integers add up to at most k. See `AtLeast`.

    >>> import allsat_wild as aw
    >>> pounds = {"tent": 5, "stove": 3, "book": 1}
    >>> aw.subsets(pounds).where([aw.AtMost(6, pounds)]).count()
    6
    """

    _from_above = True


class Exactly(_Bound):
    """Exactly k of the items hold, or their integers add up to k. See `AtLeast`.

    >>> import allsat_wild as aw
    >>> [str(row) for row in aw.subsets(range(4)).where([aw.Exactly(1, [0, 1, 2])]).rows()]
    ['ggg2']
    """

    _from_below = _from_above = True


class Xor(Condition):
    """An odd number of the items hold. For an even number, negate one of them with `Not`.

    >>> import allsat_wild as aw
    >>> aw.models([aw.Xor([1, 2, 3]), [1, 2]]).count()
    3
    """

    def __init__(self, items: Iterable[Hashable]) -> None:
        if isinstance(items, Mapping):
            raise InputError("Xor takes no coefficients: give it a list of items")
        super().__init__(items)

    def _stated(self, literal: Callable[[Any], int]) -> Parity:
        return Parity(tuple(map(literal, self.items)))

    def __repr__(self) -> str:
        return f"Xor({list(self.items)!r})"
