"""The number of undominated vertices, in O(n^(1-1/k)) per update on a k-orientable graph
(Eppstein, All maximal independent sets and dynamic dominance for sparse graphs, section 5).

A vertex of low degree tells all its neighbours. One of high degree tells its out-neighbours, and
the classes of vertices that have the same out-neighbours of high degree.
"""

from __future__ import annotations

from allsat_wild.algorithms._orientation import out_neighbours
from allsat_wild.algorithms._steps import Adjacency, Steps


class OrientableDominance:
    def __init__(self, adjacency: Adjacency, steps: Steps | None = None) -> None:
        self._steps = steps or Steps()
        n = self.undominated = len(adjacency)
        out = out_neighbours(adjacency)
        threshold = n ** (1 - 1 / max([1, *map(len, out)]))
        high = [len(around) > threshold for around in adjacency]
        self._told = [[v, *(out[v] if high[v] else adjacency[v])] for v in range(n)]
        numbers: dict[tuple[int, ...], int] = {}
        keys = (tuple(u for u in out[v] if high[u]) for v in range(n))
        self._class = [numbers.setdefault(key, len(numbers)) for key in keys]
        self._classes_of: list[list[int]] = [[] for _ in range(n)]
        for key, number in numbers.items():
            for v in key:
                self._classes_of[v].append(number)
        self._direct = [0] * n
        self._shared = [0] * len(numbers)
        self._open = [0] * len(numbers)
        """The vertices of a class that nobody has told."""
        for number in self._class:
            self._open[number] += 1

    def update(self, v: int, change: int) -> None:
        """With change 1, v enters the set; with -1 it leaves."""
        crossing = int(change > 0)  # the count just after it has left 0, or come back to it
        self._steps.count += len(self._told[v]) + len(self._classes_of[v])
        for u in self._told[v]:
            self._direct[u] += change
            if self._direct[u] == crossing:
                self._open[self._class[u]] -= change
                if not self._shared[self._class[u]]:
                    self.undominated -= change
        for number in self._classes_of[v]:
            self._shared[number] += change
            if self._shared[number] == crossing:
                self.undominated -= change * self._open[number]
