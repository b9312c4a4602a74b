"""Homomorphisms as clauses (Wild, section 4.3)."""

from __future__ import annotations

from itertools import combinations

from allsat_wild import _core
from allsat_wild.base.errors import InputError
from allsat_wild.base.inputs import MAX_VARIABLES
from allsat_wild.base.limits import check_deadline, require_memory

_MEMORY_PER_CLAUSE = 200  # bytes: its literals as Python's integers, and the core's copies
_MEMORY_PER_LABEL = 200  # bytes: a pair, and its entry in the table of labels


def check_size(source: _core.Graph, images: int) -> None:
    if source.size * images > MAX_VARIABLES:
        raise InputError(
            f"{source.size * images:,} pairs of a vertex and an image "
            f"are past the limit of {MAX_VARIABLES:,}"
        )
    require_memory(source.size * images * _MEMORY_PER_LABEL)


def check_memory(source: _core.Graph, images: int) -> None:
    """For the clauses that allow each vertex only one image."""
    require_memory((1 + source.size) * images**2 / 2 * _MEMORY_PER_CLAUSE)


def homomorphism_formula(
    source: _core.Graph, images: int, forbidden: list[tuple[int, int]]
) -> _core.Formula:
    """Variable v * images + x says that v goes to x. `forbidden` holds the target's non-edges,
    both ways round, and (x, x) for each x without a loop."""
    require_memory(source.edge_count * len(forbidden) * _MEMORY_PER_CLAUSE)
    literals: list[int] = []
    for v, neighbours in enumerate(source.adjacency()):
        check_deadline()
        own = range(v * images + 1, (v + 1) * images + 1)
        literals += (*own, 0)
        for x, y in combinations(own, 2):
            literals += (-x, -y, 0)
        for u in neighbours:
            if u < v:
                for x, y in forbidden:
                    literals += (-own[x], -u * images - y - 1, 0)
    for v in source.loops:
        for x, y in forbidden:
            if x == y:
                literals += (-v * images - x - 1, 0)
    variables = source.size * images
    return _core.Formula(variables, literals, variables, variables)
