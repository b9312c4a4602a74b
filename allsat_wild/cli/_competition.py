"""The lines of the Model Counting Competition."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from allsat_wild.base.dimacs import task
from allsat_wild.base.errors import LimitExceeded
from allsat_wild.base.text import digits
from allsat_wild.cli._output import Output
from allsat_wild.family.family import Family

if TYPE_CHECKING:
    from fractions import Fraction


@contextmanager
def unknown_at_a_limit(is_competing: bool) -> Iterator[None]:
    try:
        yield
    except (LimitExceeded, MemoryError):
        if is_competing:
            print("s UNKNOWN", flush=True)
        raise


def write_competition(
    out: Output, family: Family, count: int | Fraction, *, projected: bool, weighted: bool
) -> None:
    is_satisfiable = bool(count) or (weighted and bool(family))  # weights may add up to 0
    logarithm = _log10(-count if count < 0 else count)
    out.line("s SATISFIABLE" if is_satisfiable else "s UNSATISFIABLE")
    out.line(f"c s type {task(projected=projected, weighted=weighted)}")
    out.line(f"c s {'neg' if count < 0 else ''}log10-estimate {logarithm:.15g}")
    out.line(f"c s exact arb {'frac' if weighted else 'int'} {digits(count)}")


def _log10(value: int | Fraction) -> float:
    """To full precision, which the difference of two logarithms loses."""
    if value.denominator == 1:
        return math.log10(value.numerator) if value else -math.inf
    if 0.5 < value < 2:
        return math.log1p(value - 1) / math.log(10)
    shift = value.numerator.bit_length() - value.denominator.bit_length()
    if abs(shift) < sys.float_info.max_exp - 10:
        return math.log10(value)
    return math.log10(value / 2**shift if shift > 0 else value * 2**-shift) + shift * math.log10(2)
