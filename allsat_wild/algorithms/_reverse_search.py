"""Maximal independent sets of a sparse graph by reverse search, without a stack (Eppstein, All
maximal independent sets and dynamic dominance for sparse graphs, listing 2).

A set costs O(n) updates of a dominance structure: O(n) time on a minor-closed family, and
O(n^(2-1/k)) on a k-orientable graph.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from allsat_wild.algorithms._minor_closed_dominance import MinorClosedDominance
from allsat_wild.algorithms._orientable_dominance import OrientableDominance
from allsat_wild.algorithms._parent_tree import ParentTree
from allsat_wild.algorithms._steps import Adjacency, Steps
from allsat_wild.base.limits import check_deadline

_EDGES_PER_VERTEX = 3  # no planar graph has more


def refuse_hopeless(adjacency: Adjacency) -> None:
    ParentTree(adjacency, Steps())


def members(adjacency: Adjacency, steps: Steps | None = None) -> Iterator[list[int]]:
    tree = ParentTree(adjacency, steps or Steps())
    # Both structures are right on any graph; the first is faster on those as thin as planar ones.
    thin = sum(map(len, adjacency)) <= 2 * _EDGES_PER_VERTEX * len(adjacency)
    dominance = (MinorClosedDominance if thin else OrientableDominance)(tree.adjacency, tree.steps)
    pairs = [(v, choice) for v, choices in tree.choices.items() for choice in choices]
    numbers = {pair: number for number, pair in enumerate(pairs)}

    def move(leaving: Sequence[int], entering: Sequence[int]) -> None:
        tree.move(leaving, entering)
        for change, vertices in ((-1, leaving), (1, entering)):
            for v in vertices:
                dominance.update(v, change)

    def current() -> list[int]:
        tree.steps.count += len(adjacency)
        return [name for name, is_in in zip(tree.names, tree.is_in, strict=True) if is_in]

    def descend(v: int, choice: tuple[int, ...]) -> bool:
        displaced = tree.displaced(choice)
        move(displaced, choice)
        if not dominance.undominated and tree.refill(v, choice) == displaced:
            return True
        move(choice, displaced)
        return False

    move((), tree.root)
    yield current()
    at = 0
    while True:
        check_deadline()
        if at < len(pairs) and tree.is_in[pairs[at][0]]:
            if descend(*pairs[at]):
                yield current()
                at = 0
            else:
                at += 1
        elif at == len(pairs):
            return  # only the root holds all the root's vertices
        else:
            v = pairs[at][0]
            choice = tuple(u for u in tree.around([v]) if tree.is_in[u])
            move(choice, tree.refill(v, choice))
            at = numbers[v, choice] + 1
