"""Polynomials as users hold them."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence, Set
from typing import TYPE_CHECKING, Any

from allsat_wild.base.errors import InputError

if TYPE_CHECKING:
    import sympy

_MOST_DIGITS = 100_000  # of a root: the search for them cannot be interrupted


def as_poly(coefficients: Sequence[int]) -> sympy.Poly:
    """The polynomial in x with these coefficients, from degree 0 up."""
    import sympy

    return sympy.Poly.from_list(list(reversed(coefficients)), sympy.Symbol("x"), domain=sympy.ZZ)


def is_unimodal(polynomial: Any) -> bool:
    """Whether the coefficients never rise again after they have fallen.

    `polynomial` is a `Family`, a `sympy.Poly`, a `numpy.poly1d`, or integer coefficients from
    degree 0 up.

    Anything else raises `InputError`. A family costs its `size_counts`.

    >>> is_unimodal([1, 6, 8, 3]), is_unimodal([1, 3, 2, 4])
    (True, False)
    """
    last, has_fallen = None, False
    for coefficient in _coefficients(polynomial):
        if last is not None:
            if coefficient < last:
                has_fallen = True
            elif has_fallen and coefficient > last:
                return False
        last = coefficient
    return True


def is_log_concave(polynomial: Any) -> bool:
    """Whether a_k^2 >= a_(k-1) a_(k+1) for every k, with no zero between two other coefficients.

    `polynomial` is as in `is_unimodal`.

    >>> is_log_concave([1, 6, 8, 3]), is_log_concave([1, 2, 5])
    (True, False)
    """
    before = middle = 0
    for after in _coefficients(polynomial):
        if middle * middle < before * after or (middle and not after):
            return False
        before, middle = middle, after
    return True


def roots(polynomial: Any, *, digits: int = 15) -> list[tuple[Any, int]]:
    """The complex roots with their multiplicities, real ones first.

    Each is a `flint.acb` ball that is proven to hold exactly one distinct root, to at least
    `digits` digits. A real root has an imaginary part of exactly 0.

    `polynomial` is as in `is_unimodal`. Isolating the roots takes polynomial time, and cannot be
    interrupted.

    >>> [(complex(root), multiplicity) for root, multiplicity in roots([1, 2, 1])]
    [((-1+0j), 2)]
    """
    from flint import ctx, fmpz_poly

    if not isinstance(digits, int) or not 1 <= digits <= _MOST_DIGITS:
        raise InputError(f"digits must be a whole number from 1 to {_MOST_DIGITS:,}")
    coefficients = _coefficients(polynomial)
    if not coefficients:
        raise InputError("every number is a root of the polynomial 0")
    with ctx.workdps(digits + 2):
        return list(fmpz_poly(coefficients).complex_roots())


def _coefficients(polynomial: Any) -> list[int]:
    if type(polynomial) is not list:  # lists come by the million, and skip these questions
        polynomial = _by_degree(polynomial)
    try:
        coefficients = [*map(operator.index, polynomial)]
    except TypeError:
        raise InputError("expected a Family, a sympy.Poly or a list of integers") from None
    while coefficients and coefficients[-1] == 0:
        coefficients.pop()
    return coefficients


def _by_degree(polynomial: Any) -> Any:
    if hasattr(polynomial, "size_counts"):
        polynomial = polynomial.size_counts()
    elif hasattr(polynomial, "all_coeffs"):
        if len(polynomial.gens) != 1:
            raise InputError(f"expected a polynomial in one variable, not in {polynomial.gens}")
        polynomial = polynomial.all_coeffs()[::-1]
    elif type(polynomial).__name__ == "poly1d":  # NumPy's, which starts at the highest degree
        polynomial = polynomial.coeffs[::-1]
    # These iterate over integers too, but not over the coefficients by degree.
    if isinstance(polynomial, Mapping | Set | bytes) or hasattr(polynomial, "basis_name"):
        raise InputError(
            f"a {type(polynomial).__name__} is no polynomial here: "
            "list the coefficients from degree 0 up"
        )
    return polynomial
