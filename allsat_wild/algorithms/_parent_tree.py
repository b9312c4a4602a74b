"""The tree of maximal independent sets that both of Eppstein's searches walk (his section 3).

Its root is the greedy set in a degeneracy order. A set's parent takes back the first root vertex v
that the set lacks, drops the neighbours of v, and fills up greedily. Those neighbours lie in
later(v): the vertices whose first neighbour in the root is v.
"""

from __future__ import annotations

from collections.abc import Iterable

from allsat_wild.algorithms._dynamic_independence import Independence
from allsat_wild.algorithms._orientation import degeneracy_order
from allsat_wild.algorithms._steps import Adjacency, Steps
from allsat_wild.base.errors import InputError

_MOST_SUBSETS = 4096  # of one later(v): each of them is tried for every set


class ParentTree:
    """Vertices are renumbered by the order; `names` leads back. It also holds the current set."""

    def __init__(self, adjacency: Adjacency, steps: Steps) -> None:
        self.names = degeneracy_order(adjacency)
        place = {v: i for i, v in enumerate(self.names)}
        self.adjacency = [sorted(place[u] for u in adjacency[v]) for v in self.names]
        self.steps = steps
        self.root: list[int] = []
        self.choices: dict[int, list[tuple[int, ...]]] = {}
        """For each root vertex v, the independent subsets of later(v) that are not empty."""
        taken: set[int] = set()
        for v, around in enumerate(self.adjacency):
            if v not in taken:
                self.root.append(v)
                later = [u for u in around if u > v and u not in taken]
                taken.update(later)
                if later:
                    self.choices[v] = self._independent_subsets(later)
        self._set = Independence(self.adjacency, steps)
        self.is_in = self._set.is_in

    def move(self, leaving: Iterable[int], entering: Iterable[int]) -> None:
        for change, vertices in ((-1, leaving), (1, entering)):
            for v in vertices:
                self._set.update(v, change)

    def is_free(self, v: int) -> bool:
        return not self.is_in[v] and not self._set.neighbours_in(v)

    def around(self, vertices: Iterable[int]) -> list[int]:
        found = [u for v in vertices for u in self.adjacency[v]]
        self.steps.count += len(found)
        return sorted(set(found))

    def displaced(self, choice: tuple[int, ...]) -> list[int]:
        return [u for u in self.around(choice) if self.is_in[u]]

    def refill(self, v: int, choice: tuple[int, ...]) -> list[int]:
        """What the parent of the current set holds instead of `choice`. The set stays as it is."""
        self.move(choice, [v])
        added = [v]
        for u in self.around(choice):
            if self.is_free(u):
                self.move((), [u])
                added.append(u)
        self.move(added, choice)
        return sorted(added)

    def _independent_subsets(self, vertices: list[int]) -> list[tuple[int, ...]]:
        subsets: list[tuple[int, ...]] = [()]
        for u in vertices:
            around = set(self.adjacency[u])
            subsets += [(*subset, u) for subset in subsets if around.isdisjoint(subset)]
            if len(subsets) > _MOST_SUBSETS:
                raise InputError(
                    "this method takes time exponential in the degeneracy, which is too high "
                    "here: use the method 'tsukiyama' or 'pivot'"
                )
        return subsets[1:]
