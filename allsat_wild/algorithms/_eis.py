"""All independent sets in O(q) amortised time each, where q is the clique number (Kurita, Wasa,
Uno and Arimura, A constant amortized time enumeration algorithm for independent sets in graphs
with bounded clique number).

Output the set. Then, while vertices remain, take one of least degree, go on with it in the set and
its neighbours gone, and delete it. The paper's analysis lets a call spend the square of its graph's
size, and so does this. For linear space there is one graph, changed in place and restored, where
the paper compresses a matrix.
"""

from __future__ import annotations

from collections.abc import Iterator

from allsat_wild.algorithms._steps import Adjacency, Changes, Difference, Steps, applied


class _ShrinkingGraph:
    """Vertices are removed, and come back in the opposite order."""

    def __init__(self, adjacency: Adjacency, steps: Steps) -> None:
        self.neighbours = [dict.fromkeys(around) for around in adjacency]
        self.vertices = list(range(len(adjacency)))
        self.size = len(adjacency)
        """The first `size` of `vertices` are present."""
        self._place = list(range(len(adjacency)))
        self._steps = steps

    def least_degree(self) -> int:
        self._steps.count += self.size
        return min(self.vertices[: self.size], key=lambda v: (len(self.neighbours[v]), v))

    def remove(self, v: int) -> None:
        self.size -= 1
        last, place = self.vertices[self.size], self._place[v]
        self.vertices[place], self.vertices[self.size] = last, v
        self._place[last], self._place[v] = place, self.size
        self._steps.count += 1 + len(self.neighbours[v])
        for u in self.neighbours[v]:
            del self.neighbours[u][v]

    def restore(self, size: int) -> None:
        for v in self.vertices[self.size : size]:
            self._steps.count += 1 + len(self.neighbours[v])
            for u in self.neighbours[v]:
                self.neighbours[u][v] = None
        self.size = size


def members(adjacency: Adjacency) -> Iterator[frozenset[int]]:
    return applied(differences(adjacency))


def differences(adjacency: Adjacency, steps: Steps | None = None) -> Iterator[Difference]:
    graph = _ShrinkingGraph(adjacency, steps or Steps())
    changes = Changes()
    path: list[tuple[int, int]] = []
    yield changes.take()
    while graph.size or path:
        if graph.size:
            v = graph.least_degree()
            graph.remove(v)
            path.append((v, graph.size))
            for u in list(graph.neighbours[v]):
                graph.remove(u)
            changes.toggle(v, True)
            yield changes.take()
        else:
            v, size = path.pop()
            graph.restore(size)
            changes.toggle(v, False)
