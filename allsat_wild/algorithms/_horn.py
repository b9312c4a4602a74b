"""Wild's e- and n-algorithms, and the counts of their rows' members.

The rules are in cpp/engines/rows/horn.hpp.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from allsat_wild import _core
from allsat_wild.algorithms._working_stack import ALL_ROWS, FinalRows
from allsat_wild.base import coefficients
from allsat_wild.base.limits import require_memory


@dataclass(frozen=True)
class HornRows(FinalRows):
    """Rows of 0s, 1s, 2s and one kind of wildcard, which can be counted without being written."""

    new_stack: Callable[[], _core.HornRows]

    def count(self) -> int:
        return self.new_stack().sum_counts(ALL_ROWS)[1]

    def size_counts(self) -> list[int]:
        stack = self.new_stack()
        return size_counts_from(stack.sum_polynomials(ALL_ROWS)[1], stack.is_mirrored)


def e_algorithm(elements: int, sets: Sequence[Sequence[int]]) -> HornRows:
    return HornRows(elements, partial(_core.HornRows, elements, sets, [()] * len(sets), True))


def n_algorithm(
    elements: int, implications: Sequence[tuple[Sequence[int], Sequence[int]]]
) -> HornRows:
    """No conclusion may be empty: to the core, that forbids the premise."""
    premises = [premise for premise, _ in implications]
    conclusions = [conclusion for _, conclusion in implications]
    return HornRows(elements, partial(_core.HornRows, elements, premises, conclusions, False))


def horn_algorithm(formula: _core.Formula) -> HornRows | None:
    """For clauses that all have at most one positive literal, or all at most one negative."""
    if not _core.is_horn_or_dual(formula):
        return None
    return HornRows(formula.variables, partial(_core.HornRows, formula))


def size_counts_from(in_y: list[int], is_mirrored: bool) -> list[int]:
    """From a sum of the rows' polynomials in y = 1 + x, which has a term for each degree.

    With e-wildcards of lengths s and with f free cells, a row's polynomial by size is y^f times the
    product of the y^s - 1. In y its terms are few and small, so x comes in only once, at the end.
    Rows of n-wildcards hold the complements of such members.
    """
    from flint import fmpz_poly

    variables = len(in_y) - 1
    # FLINT ends the process when it runs out of memory, so the size is checked first.
    require_memory(variables**2 / 2)
    counts = [int(count) for count in fmpz_poly(in_y)(fmpz_poly([1, 1])).coeffs()]
    return counts if is_mirrored else coefficients.mirrored(counts, variables)
