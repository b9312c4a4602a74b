"""The maximum independent sets by the ac-algorithm, dropping hopeless rows (Wild, section 6)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from allsat_wild import _core


def best_rows(graph: _core.Graph, weights: Sequence[int]) -> Iterator[_core.Diagram]:
    """The heaviest members of each final row that holds an optimum.

    A first pass finds the optimum, so that the second has nothing to take back.
    """
    cover = _core.small_vertex_cover(graph)

    def reaching(stream: _core.AnticliqueRows, least: int) -> tuple[_core.Diagram, int] | None:
        row = stream.next_reaching(weights, least)
        return _core.Diagram.of_rows(graph.size, [row]).heaviest(weights) if row else None

    best = -1
    stream = _core.AnticliqueRows(graph, cover, True)
    while found := reaching(stream, best + 1):
        best = found[1]
    stream = _core.AnticliqueRows(graph, cover, True)
    while found := reaching(stream, best):
        yield found[0]
