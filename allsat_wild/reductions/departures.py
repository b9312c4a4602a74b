"""A stream of the heaviest independent sets, for when they cannot all be had at once.

First comes one optimum. Then, for each of its vertices, come the members that first differ from it
there. The later vertices go first, since they leave the smallest graphs.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from allsat_wild import _core
from allsat_wild.engines.one_maximum import OneMaximum
from allsat_wild.model.graphs import IndependentSets
from allsat_wild.model.nodes import Factor, Optimal, Product, all_in
from allsat_wild.model.optima import Component
from allsat_wild.queries.listing import PARTS, Parts
from allsat_wild.queries.query import Answers, Step
from allsat_wild.reductions.reduction import Reduction


class Departures(Reduction[Component]):
    models = (Component,)
    queries = (Parts,)

    def applies(self) -> bool:
        return self.model.is_tested

    def describe(self) -> str:
        return f"stream: one optimum at a time, in a component of {self.model.variables:,} vertices"

    def step(self) -> Step:
        return self.via((), self._parts)

    def _parts(self, answers: Answers) -> Iterator[_core.Diagram]:
        graph, weights = self.model.graph, self.model.weights
        order = _breadth_first(graph, self.model.witness or OneMaximum(graph, weights).finish())
        blocked_at = [len(order)] * graph.size
        for i, v in reversed(list(enumerate(order))):
            for u in (v, *graph.neighbours(v)):
                blocked_at[u] = i
        for i in range(len(order), -1, -1):
            left_out = order[i] if i < len(order) else None
            kept = [v for v, at in enumerate(blocked_at) if at >= i and v != left_out]
            rest, own = graph.induced(kept), [weights[v] for v in kept]
            best = sum(own[v] for v in OneMaximum(rest, own).finish())
            if best == sum(weights[v] for v in order[i:]):
                others = Factor(Optimal(IndependentSets(rest), own), kept)
                yield from answers.ask(Product(graph.size, [all_in(order[:i]), others]), PARTS)


def _breadth_first(graph: _core.Graph, witness: Sequence[int]) -> list[int]:
    """The witness in an order that keeps its later vertices together."""
    seen, queue = {0}, [0]
    for v in queue:
        new = [u for u in graph.neighbours(v) if u not in seen]
        queue += new
        seen.update(new)
    members = set(witness)
    return [v for v in queue if v in members]
