"""All the optima of a covering problem: see cpp/engines/covering.

Backtracking wins where a few elements hit everything. Where the linear relaxation is nearly tight,
as it is with varied costs and on sparse boards, the search that is bounded by it wins.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import chain

from allsat_wild import _core
from allsat_wild.algorithms._hitting_kernel import kernel
from allsat_wild.base import tuning
from allsat_wild.base.race import Withdrawn
from allsat_wild.engines.diagram import Compiler
from allsat_wild.model.covering import Covering, covering_of, may_be_covering
from allsat_wild.model.formulas import fit_a_word
from allsat_wild.model.model import Clauses, cached
from allsat_wild.model.nodes import Optimal

_READING_COST = 300  # ns for each literal, to see whether it is a covering problem
_KERNEL_COST = 500  # ns for each literal, for the reductions
_FEW_ELEMENTS = 10  # in a member: with more, backtracking without a strong bound seldom ends
_MOST_ELEMENTS = 24  # and past this, never
_LARGEST_MATRIX = 2**26  # edges times elements: 16 MB of bits


class Backtracking:
    """The smallest hitting sets, by trying each size in turn, from one that none is below."""

    def __init__(self, elements: int, edges: Sequence[Sequence[int]], size: int) -> None:
        self._elements, self._edges, self._size = elements, edges, size

    def within(self, budget: float) -> _core.Diagram:
        """After `OutOfWork`, another call goes on at the size that this one reached."""
        if self._elements * len(self._edges) > _LARGEST_MATRIX:
            raise Withdrawn
        while self._size <= _MOST_ELEMENTS:
            found = _core.hitting_sets_of_size(self._elements, self._edges, self._size, budget)
            if not found.is_empty:
                return found
            self._size += 1
        raise Withdrawn


class _OnCovering(Compiler[Optimal]):
    models = (Optimal,)

    def applies(self) -> bool:
        return may_be_covering(self.model)

    def literals(self) -> int:
        assert isinstance(self.model.base, Clauses)
        return self.model.base.written().literal_count

    def covering(self) -> Covering:
        if (covering := covering_of(self.model)) is None:
            raise Withdrawn
        return covering


class SmallCovers(_OnCovering):
    _search: Backtracking | None = None

    def applies(self) -> bool:
        return super().applies() and len(set(self.model.weights)) == 1

    def setup(self) -> float:
        return tuning.FIRST_TURN + _READING_COST * self.literals()

    def share(self) -> float:
        return tuning.LIKELY if _least_size(self.model) <= _FEW_ELEMENTS / 2 else tuning.UNLIKELY

    def describe(self) -> str:
        return "backtracking on bitsets, if a few elements can hit all the sets"

    def compile(self, budget: float) -> _core.Diagram:
        covering = self.covering()
        if self._search is None:
            least = _least_size(self.model)
            self._search = Backtracking(self.model.variables, covering.edges, least)
        return covering.members(self._search.within(budget))


@cached
def _least_size(model: Optimal) -> int:
    if (covering := covering_of(model)) is None or not covering.edges:
        return 0
    most_hits = max(Counter(chain.from_iterable(covering.edges)).values())
    return -(-len(covering.edges) // most_hits)


@cached
def _reduced_edges(model: Optimal) -> list[list[int]]:
    covering = covering_of(model)
    assert covering is not None
    return kernel(covering.edges, covering.costs, keeps_all=True).edges


class RelaxedCovers(_OnCovering):
    def applies(self) -> bool:
        return super().applies() and fit_a_word(self.model.weights)

    def setup(self) -> float:
        return tuning.FIRST_TURN + _KERNEL_COST * self.literals()

    def share(self) -> float:
        return tuning.LIKELY

    def describe(self) -> str:
        return "branch and bound on the linear relaxation, if it is a covering problem"

    def compile(self, budget: float) -> _core.Diagram:
        covering = self.covering()
        found = _core.cheapest_hitting_sets(
            _reduced_edges(self.model), covering.costs, True, budget
        )
        if found is None:
            raise Withdrawn
        return covering.members(found)
