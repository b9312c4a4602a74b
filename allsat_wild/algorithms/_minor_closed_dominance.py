"""The number of undominated vertices, in constant time per update on a minor-closed family of
graphs (Eppstein, All maximal independent sets and dynamic dominance for sparse graphs, section 4).

Level by level, the vertices of low degree with the same neighbours of high degree are gathered in
a supervertex. A vertex of high degree then speaks to a few supervertices instead of its neighbours.
"""

from __future__ import annotations

from allsat_wild.algorithms._steps import Adjacency, Steps

_SHRINK = 0.75  # share of its nodes that a level may leave, so that all levels take linear space
_FIRST_THRESHOLD = 8  # degree from which a vertex is high: above the mean of any planar graph


class MinorClosedDominance:
    """Nodes 0..n-1 are the vertices; the others are supervertices."""

    def __init__(self, adjacency: Adjacency, steps: Steps | None = None) -> None:
        self._steps = steps or Steps()
        n = self._vertices = len(adjacency)
        self._above = [-1] * n
        self._speaks_to: list[list[int]] = [[] for _ in range(n)]
        self._open = [1] * n
        """The vertices of a node that are not in the set, nor dominated within the node."""
        level = {v: list(around) for v, around in enumerate(adjacency)}
        threshold = _FIRST_THRESHOLD
        while len(level) != 1 or next(iter(level)) < n:
            # The family is not known, so the threshold rises until the graph shrinks enough.
            high, classes = self._classes(level, threshold)
            if high and len(high) + len(classes) > _SHRINK * len(level):
                threshold *= 2
            else:
                level = self._gather(level, high, classes or {(): []})
        self._root = next(iter(level))
        self._dominators = [0] * len(self._open)

    @property
    def undominated(self) -> int:
        return self._open[self._root]

    def update(self, v: int, change: int) -> None:
        """With change 1, v enters the set; with -1 it leaves."""
        self._open[v] -= change
        self._pass_up(v, -change)
        for node in self._speaks_to[v]:
            self._steps.count += 1
            if change < 0:
                self._dominators[node] -= 1
            self._pass_up(node, -change * self._open[node])
            if change > 0:
                self._dominators[node] += 1

    def _pass_up(self, node: int, change: int) -> None:
        while change and not self._dominators[node] and (node := self._above[node]) >= 0:
            self._steps.count += 1
            self._open[node] += change

    def _classes(
        self, level: dict[int, list[int]], threshold: int
    ) -> tuple[set[int], dict[tuple[int, ...], list[int]]]:
        high = {v for v, around in level.items() if len(around) >= threshold}
        classes: dict[tuple[int, ...], list[int]] = {}
        for v, around in level.items():
            if v not in high:
                classes.setdefault(tuple(sorted(high.intersection(around))), []).append(v)
        return high, classes

    def _gather(
        self, level: dict[int, list[int]], high: set[int], classes: dict[tuple[int, ...], list[int]]
    ) -> dict[int, list[int]]:
        following = {v: [u for u in level[v] if u in high] for v in sorted(high)}
        for shared, nodes in classes.items():
            # A supervertex that keeps its degree keeps its identity, which bounds the chains.
            same = (v for v in nodes if v >= self._vertices and len(level[v]) == len(shared))
            if (top := next(same, len(self._open))) == len(self._open):
                self._open.append(0)
                self._above.append(-1)
            for node in nodes:
                if node != top:
                    self._above[node] = top
                    self._open[top] += self._open[node]
                if node < self._vertices:
                    self._speaks_to[node] = level[node]
            following[top] = list(shared)
            for v in shared:
                following[v].append(top)
        return following
