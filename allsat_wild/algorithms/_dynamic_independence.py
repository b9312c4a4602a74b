"""The number of edges within a changing set, in O(sqrt m) per update on any graph (Eppstein,
All maximal independent sets and dynamic dominance for sparse graphs, after corollary 1).

Each vertex counts the arcs that come in from the set, and looks along its few arcs out.
"""

from __future__ import annotations

from allsat_wild.algorithms._orientation import out_neighbours
from allsat_wild.algorithms._steps import Adjacency, Steps


class Independence:
    def __init__(self, adjacency: Adjacency, steps: Steps | None = None) -> None:
        self._steps = steps or Steps()
        self._out = out_neighbours(adjacency)
        self._incoming = [0] * len(adjacency)
        self.is_in = [False] * len(adjacency)
        self.conflicts = 0

    def neighbours_in(self, v: int) -> int:
        self._steps.count += 1 + len(self._out[v])
        return self._incoming[v] + sum(self.is_in[u] for u in self._out[v])

    def update(self, v: int, change: int) -> None:
        """With change 1, v enters the set; with -1 it leaves."""
        self.conflicts += change * self.neighbours_in(v)
        self.is_in[v] = change > 0
        for u in self._out[v]:
            self._incoming[u] += change
