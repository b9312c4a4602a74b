"""The ideals of a poset."""

from __future__ import annotations

from allsat_wild.encodings._posets import Poset
from allsat_wild.engine._clauses import ClauseSource
from allsat_wild.engine._independent import IndependentSource
from allsat_wild.engine._source import cached

_LARGEST_CLOSURE = 1024
_NEGLIGIBLE = 1e7


class IdealSource(ClauseSource):
    def __init__(self, poset: Poset) -> None:
        super().__init__(poset.ideal_formula())
        self._poset = poset

    @cached
    def count(self) -> int:
        # An ideal is fixed by its maximal elements, and the search on graphs is the fastest.
        if (
            self.variables <= _LARGEST_CLOSURE
            and (cost := self.cost(most_planning=_NEGLIGIBLE)) > _NEGLIGIBLE
        ):
            antichains = IndependentSource(self._poset.comparability_graph())
            if antichains.cost(cost) < cost:
                return antichains.count()
        return super().count()
