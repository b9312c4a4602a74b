"""Size counts as polynomials: lists of coefficients from degree 0, without trailing zeros."""

from __future__ import annotations

import operator
from collections import deque
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import zip_longest
from typing import Any

from allsat_wild import _core
from allsat_wild.base.diagrams import EMPTY_SET, FREE, ONE, Nodes
from allsat_wild.base.limits import check_deadline, require_memory

_SCHOOLBOOK_TERMS = 20_000  # products: about what importing FLINT costs


def add(polynomials: Iterable[Sequence[int]]) -> list[int]:
    total: list[int] = []
    for polynomial in polynomials:
        total = [a + b for a, b in zip_longest(total, polynomial, fillvalue=0)]
    return total


def single_term(degree: int, coefficient: int) -> list[int]:
    return [*[0] * degree, coefficient] if coefficient else []


def of_digits(value: int, width: int) -> list[int]:
    """The coefficients of a polynomial from its value at 256 ** width, which is above them all."""
    digits = value.to_bytes((value.bit_length() + 7) // 8, "little")
    starts = range(0, len(digits), width)
    return [int.from_bytes(digits[start : start + width], "little") for start in starts]


def mirrored(counts: list[int], variables: int) -> list[int]:
    """The size counts of the members' complements."""
    lowest = next((k for k, count in enumerate(counts) if count), None)
    return [] if lowest is None else [0] * (variables + 1 - len(counts)) + counts[lowest:][::-1]


def multiply(factors: Sequence[list[int]]) -> list[int]:
    if len(factors) == 1:
        return factors[0]
    if not all(factors):
        return []
    # An optimal family has one term: its zeros are not worth multiplying.
    lows = [next(k for k, count in enumerate(factor) if count) for factor in factors]
    if any(lows):
        return [0] * sum(lows) + multiply([f[low:] for f, low in zip(factors, lows, strict=True)])
    if sum(map(len, factors)) ** 2 <= _SCHOOLBOOK_TERMS:  # not worth importing FLINT
        return reduce(_schoolbook, factors, [1])
    from flint import fmpz_poly

    return _coefficients(_balanced_product([fmpz_poly(factor) for factor in factors]))


def size_counts_of(diagram: _core.Diagram) -> list[int]:
    counts = diagram.short_size_counts()
    if counts is not None:
        return counts
    degree = diagram.heaviest([1] * diagram.variables)[1]
    if degree == -diagram.heaviest([-1] * diagram.variables)[1]:
        return single_term(degree, diagram.count())
    from flint import fmpz_poly

    leaves = {ONE: fmpz_poly([0, 1]), FREE: fmpz_poly([1, 1]), EMPTY_SET & 3: fmpz_poly([1])}

    def combine(is_union: bool, values: list[Any]) -> Any:
        return reduce(operator.add, values) if is_union else _balanced_product(values)

    # FLINT ends the process when it runs out of memory, so the size is checked first.
    require_memory(degree * diagram.count().bit_length() / 2)
    return _coefficients(Nodes(diagram).fold(lambda ref: leaves[ref & 3], combine))


def _schoolbook(first: list[int], second: list[int]) -> list[int]:
    product = [0] * (len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for j, b in enumerate(second, i):
            product[j] += a * b
    return product


def _balanced_product(factors: list[Any]) -> Any:
    queue = deque(factors)
    while len(queue) > 1:
        check_deadline()
        queue.append(queue.popleft() * queue.popleft())
    return queue[0]


def _coefficients(polynomial: Any) -> list[int]:
    return [int(coefficient) for coefficient in polynomial.coeffs()]
