"""Maximal independent sets with polynomial delay in linear space (Tsukiyama and others, 1977).

Level j of a tree holds the maximal sets of the first j vertices. If vertex j can join a set, that
is its only child. Otherwise the set stays, and may have a second child: j in place of its
neighbours, if that is maximal and this set is the first that leads to it.
"""

from __future__ import annotations

from collections.abc import Iterator

from allsat_wild.algorithms._steps import Adjacency
from allsat_wild.base.limits import check_deadline


def members(adjacency: Adjacency) -> Iterator[frozenset[int]]:
    chosen: set[int] = set()
    blockers = [0] * len(adjacency)

    def move(vertices: list[int], change: int) -> None:
        chosen.symmetric_difference_update(vertices)
        for v in vertices:
            for u in adjacency[v]:
                blockers[u] += change

    def swap_in(j: int, displaced: list[int]) -> bool:
        move(displaced, -1)
        freed = sorted({u for v in displaced for u in adjacency[v] if u < j and not blockers[u]})
        # The set is the first one if each freed vertex has an earlier displaced one beside it.
        is_child = set(adjacency[j]).issuperset(freed) and all(
            any(v < u for v in set(displaced).intersection(adjacency[u])) for u in freed
        )
        move([j] if is_child else displaced, 1)
        return is_child

    # For each level: None while its second child is to come, else what j took the place of.
    path: list[list[int] | None] = []
    while True:
        for j in range(len(path), len(adjacency)):
            if blockers[j]:
                path.append(None)
            else:
                path.append([])
                move([j], 1)
        yield frozenset(chosen)
        while path:
            check_deadline()
            j = len(path) - 1
            if (replaced := path.pop()) is not None:
                move([j], -1)
                move(replaced, 1)
            elif swap_in(j, displaced := [v for v in adjacency[j] if v in chosen]):
                path.append(displaced)
                break
        else:
            return
