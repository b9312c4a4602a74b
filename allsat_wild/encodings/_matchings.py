"""Matchings as clauses, without the quadratic line graph of a vertex of very high degree."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from allsat_wild import _core

LARGEST_PAIRWISE_DEGREE = 200


def matching_formula(vertices: int, ends: Sequence[int], *, perfect: bool = False) -> _core.Formula:
    """Variable i is the edge between ends[2i] and ends[2i + 1].

    The edges at a hub play a knockout: a hidden variable says whether either of two is in.
    """
    edges = variables = len(ends) // 2
    incident: list[list[int]] = [[] for _ in range(vertices)]
    for i, vertex in enumerate(ends):
        incident[vertex].append(i // 2 + 1)
    literals: list[int] = []
    for players in incident:
        if len(players) <= LARGEST_PAIRWISE_DEGREE:
            for x, y in combinations(players, 2):
                literals += (-x, -y, 0)
            literals += (*players, 0) if perfect else ()
            continue
        for i in range(0, 2 * len(players) - 2, 2):
            x, y = players[i : i + 2]
            either = variables = variables + 1
            literals += (-x, -y, 0, -x, either, 0, -y, either, 0, -either, x, y, 0)
            players.append(either)
        literals += (players[-1], 0) if perfect else ()
    return _core.Formula(variables, literals, edges, variables)
