"""Matchings as clauses, without the quadratic line graph of a vertex of very high degree."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import combinations

from allsat_wild import _core
from allsat_wild.base.limits import check_deadline

LARGEST_PAIRWISE_DEGREE = 200  # edges at a vertex; checkpoints hash the clauses, so it must stay


def incident_edges(vertices: int, ends: Sequence[int]) -> list[list[int]]:
    """For each vertex, the literals of its edges."""
    incident: list[list[int]] = [[] for _ in range(vertices)]
    for i, vertex in enumerate(ends):
        incident[vertex].append(i // 2 + 1)
    return incident


def matching_formula(
    ends: Sequence[int], optional: bytes, blossom_of: Sequence[int], parents: Sequence[int]
) -> _core.Formula:
    """Variable i is the edge between ends[2i] and ends[2i + 1]. See `Matchings` for the rest.

    The edges at a hub are paired up in a tree: a hidden variable says whether either of two is in.
    Another says that a vertex in a blossom is exposed, which counts as leaving the blossom.
    """
    edges = variables = len(ends) // 2
    incident = incident_edges(len(optional), ends)
    needed = [not each for each in optional]
    leaving: list[list[int]] = [[] for _ in parents]
    if parents:
        for i in range(edges):
            for blossom in _between(blossom_of[ends[2 * i]], blossom_of[ends[2 * i + 1]], parents):
                leaving[blossom].append(i + 1)
    for vertex, inner in enumerate(blossom_of):
        if inner >= 0 and optional[vertex]:
            variables, needed[vertex] = variables + 1, True
            incident[vertex].append(variables)
            for blossom in _between(inner, -1, parents):
                leaving[blossom].append(variables)

    literals: list[int] = []
    for group, is_needed in zip(incident + leaving, needed + [True] * len(parents), strict=True):
        check_deadline()
        queue = deque(group)
        if len(group) <= LARGEST_PAIRWISE_DEGREE:
            for x, y in combinations(group, 2):
                literals += (-x, -y, 0)
        else:
            while len(queue) > 1:
                x, y = queue.popleft(), queue.popleft()
                either = variables = variables + 1
                literals += (-x, -y, 0, -x, either, 0, -y, either, 0, -either, x, y, 0)
                queue.append(either)
        if is_needed:
            literals += (*queue, 0)
    return _core.Formula(variables, literals, edges, variables)


def _between(first: int, second: int, parents: Sequence[int]) -> Iterator[int]:
    """The blossoms that hold just one of two. A parent comes after its children; -1 is none."""
    while first != second:
        if first < 0 or 0 <= second < first:
            first, second = second, first
        yield first
        first = parents[first]
