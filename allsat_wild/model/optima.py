"""The stages that the heaviest independent sets of a graph go through. No weight is negative."""

from __future__ import annotations

from collections.abc import Sequence

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.model.graphs import IndependentSets
from allsat_wild.model.nodes import Factor, Optimal


class SmallComponents(Optimal):
    """Of a graph whose components are all small, so that one branch and bound takes them."""

    def __init__(self, graph: _core.Graph, weights: Sequence[int]) -> None:
        super().__init__(IndependentSets(graph), weights)
        self.graph = graph


class Component(Optimal):
    """Of a connected graph that is not small, after the linear relaxation.

    `is_tested` says that the quick tests for useless vertices have run. If there is a `witness`, it
    is a member, and every vertex is in some member.
    """

    def __init__(
        self,
        sets: IndependentSets,
        weights: Sequence[int],
        witness: Sequence[int] | None = None,
        *,
        is_tested: bool = False,
        first_turn: float = 0,
    ) -> None:
        super().__init__(sets, weights)
        self.sets, self.graph, self.witness = sets, sets.graph, witness
        self.is_dense = _core.is_evenly_dense(self.graph)
        self.is_tested = is_tested or self.is_dense or witness is not None
        self.first_turn = first_turn


def by_components(
    whole: IndependentSets,
    weights: Sequence[int],
    kept: Sequence[int],
    witness: Sequence[int] | None = None,
    *,
    outlasted: float | None = None,
) -> list[Factor]:
    """The optima among the `kept` vertices, which increase. With a witness, all must be useful.

    If the vertices were tested, `outlasted` is the turn of the race that the whole had come to. A
    component that is still most of it is taken to be no easier.
    """
    graph = whole.graph
    inside = graph if len(kept) == graph.size else graph.induced(kept)
    small: list[int] = []
    factors = []
    members = set(witness or ())
    for places in inside.components():
        group = [kept[v] for v in places]
        if len(group) <= tuning.SMALL_COMPONENT:
            small += group
            continue
        sets = whole if len(group) == graph.size else IndependentSets(graph.induced(group))
        own_weights = [weights[v] for v in group]
        if not any(own_weights):
            factors.append(Factor(sets, group))
            continue
        own_witness = None if witness is None else [i for i, v in enumerate(group) if v in members]
        is_as_hard = outlasted is not None and len(group) > tuning.AS_HARD * graph.size
        component = Component(
            sets,
            own_weights,
            own_witness,
            is_tested=outlasted is not None and 2 * len(group) > graph.size,
            first_turn=outlasted if outlasted and is_as_hard else 0,
        )
        factors.append(Factor(component, group))
    if small:
        rest = SmallComponents(graph.induced(small), [weights[v] for v in small])
        factors.insert(0, Factor(rest, small))
    return factors
