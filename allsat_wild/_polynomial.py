"""Polynomials as users hold them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import sympy


def as_poly(coefficients: Sequence[int]) -> sympy.Poly:
    """The polynomial in x with these coefficients, from degree 0 up."""
    import sympy

    return sympy.Poly.from_list(list(reversed(coefficients)), sympy.Symbol("x"), domain=sympy.ZZ)
