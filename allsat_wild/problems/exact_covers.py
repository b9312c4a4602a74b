"""Choices of sets that do not overlap: packings, and the exact covers among them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from itertools import combinations
from typing import Any

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.errors import InputError
from allsat_wild.base.labels import Labels
from allsat_wild.base.set_systems import IndexedSets, SetList, elements_of, index_sets
from allsat_wild.family.family import Family
from allsat_wild.model.graphs import IndependentSets
from allsat_wild.model.model import Clauses
from allsat_wild.problems.registry import register


@register(takes="sets", labels="names")
def set_packings(sets: Any) -> Family:
    """The choices of sets of which no two share an element.

    `sets` is a mapping from names to iterables, and members are sets of names; or it is an iterable
    of iterables, and members are sets of positions, from 0.

    >>> set_packings([[1, 2], [2, 3], [3, 4]]).size_counts()
    [1, 3, 1]
    """
    indexed = _choices(sets)
    holders, labels = _holders(indexed), Labels(indexed.names)
    if sum(math.comb(len(each), 2) for each in holders) > tuning.MOST_PAIRS:
        return Family(labels, _covering(len(indexed.names), holders, [0] * len(holders)))
    ends = [i for each in holders for pair in combinations(each, 2) for i in pair]
    return Family(labels, IndependentSets(_core.Graph(len(indexed.names), ends)))


@register(takes="sets", labels="names")
def exact_covers(sets: Any, optional: Iterable[Hashable] = ()) -> Family:
    """The choices of sets that hold each element once, and each `optional` one at most once.

    `sets` is as for `set_packings`. The elements are those that the sets hold. A set with only
    optional elements may be chosen too, where dancing links would never try it. What
    `read_sets` returns brings its own optional elements, such as the secondary items of DLX.

    >>> tiles = {"A": [1, 2], "B": [3], "C": [1], "D": [2, 3], "E": [2]}
    >>> sorted(map(sorted, exact_covers(tiles)))
    [['A', 'B'], ['B', 'C', 'E'], ['C', 'D']]
    >>> exact_covers(tiles, optional=[3]).count()
    5
    """
    indexed = _choices(sets)
    spare = {
        *elements_of(optional, "`optional`"),
        *(sets.optional if isinstance(sets, SetList) else ()),
    }
    absent = {str(x): x for x in spare.difference(indexed.elements)}
    for element in indexed.elements:
        if str(element) in absent and element not in spare:
            given = absent[str(element)]
            raise InputError(f"`optional` holds {given!r}, but the element is {element!r}")
    least = [0 if element in spare else 1 for element in indexed.elements]
    return Family(Labels(indexed.names), _covering(len(indexed.names), _holders(indexed), least))


def _choices(sets: Any) -> IndexedSets:
    if isinstance(sets, SetList):
        sets.heed_caveat()
    return index_sets(sets)


def _holders(indexed: IndexedSets) -> list[list[int]]:
    holders: list[list[int]] = [[] for _ in indexed.elements]
    for i, each in enumerate(indexed.sets):
        for element in each:
            holders[element].append(i)
    return holders


def _covering(n: int, holders: list[list[int]], least: list[int]) -> Clauses:
    pairs = zip(holders, least, strict=True)
    linears = (([i + 1 for i in each], [1] * len(each), lower, 1) for each, lower in pairs)
    return Clauses(_core.Formula(n, (), n, n, linears))
