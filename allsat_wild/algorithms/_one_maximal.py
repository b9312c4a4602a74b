"""One maximal independent set: greedily, or in a few rounds of steps on whole arrays."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from allsat_wild import _core
from allsat_wild.base.limits import check_deadline


def greedy(graph: _core.Graph, order: Iterable[int]) -> list[int]:
    chosen, blocked = [], set()
    for v in order:
        if v not in blocked:
            chosen.append(v)
            blocked.update(graph.neighbours(v))
    return chosen


class Rounds:
    """The vertices still undecided, and the arcs among them in both directions."""

    def __init__(self, graph: _core.Graph, seed: int | None) -> None:
        import numpy as np

        self.rng = np.random.default_rng(seed)
        pairs = np.array(graph.ends(), dtype=np.int64).reshape(-1, 2)
        self.tails, self.heads = np.concatenate([pairs, pairs[:, ::-1]]).T
        self.size = graph.size
        self.undecided = np.ones(graph.size, dtype=bool)
        self.chosen = np.zeros(graph.size, dtype=bool)
        self.count = 0

    def luby(self) -> None:
        """Mark with probability 1/(2d); of two marked neighbours, the lower degree yields."""
        import numpy as np

        while self.undecided.any():
            degree = np.bincount(self.tails, minlength=self.size)
            marked = self.undecided & (2 * degree * self.rng.random(self.size) < 1)
            self._play(marked, -degree * self.size + np.arange(self.size))

    def random_priority(self) -> None:
        """A vertex joins if its fresh random priority beats those of its neighbours."""
        while self.undecided.any():
            self._play(self.undecided, self.rng.permutation(self.size))

    def permutation(self, share: float) -> None:
        """One random order, of which the first `share` of what is left is settled at a time."""
        import numpy as np

        order = self.rng.permutation(self.size)
        rank = np.argsort(order)
        while len(order := order[self.undecided[order]]):
            prefix = rank <= rank[order[math.ceil(share * len(order)) - 1]]
            while (marked := prefix & self.undecided).any():
                self._play(marked, rank)

    def _play(self, marked: Any, rank: Any) -> None:
        """The marked vertices that rank before all their marked neighbours join the set."""
        check_deadline()
        self.count += 1
        winners = marked.copy()
        winners[self.tails[marked[self.heads] & (rank[self.heads] < rank[self.tails])]] = False
        self.chosen |= winners
        self.undecided &= ~winners
        self.undecided[self.heads[winners[self.tails]]] = False
        alive = self.undecided[self.tails] & self.undecided[self.heads]
        self.tails, self.heads = self.tails[alive], self.heads[alive]
