"""A maximal set is one from each component, and each large component may suit another engine."""

from __future__ import annotations

from allsat_wild.base import tuning
from allsat_wild.model.graphs import MaximalSets
from allsat_wild.model.model import Model
from allsat_wild.model.nodes import Factor, Product
from allsat_wild.reductions.reduction import Rewrite


class MaximalComponents(Rewrite[MaximalSets]):
    models = (MaximalSets,)

    def applies(self) -> bool:
        model = self.model
        is_connected = model.cliques and model.conflict_degree() > model.variables / 2
        return not (model.pivot or is_connected or model.is_split or self.query.is_lazy)

    def rewritten(self) -> Model | None:
        model = self.model
        components = model.conflicts().components()
        groups = [group for group in components if len(group) > tuning.SMALL_MAXIMAL]
        small = [v for group in components if len(group) <= tuning.SMALL_MAXIMAL for v in group]
        if small:
            groups.append(small)
        if len(groups) < 2:
            return None
        factors = []
        for group in groups:
            part = MaximalSets(model.conflicts().induced(group), cliques=False, is_split=True)
            factors.append(Factor(part, group))
        return Product(model.variables, factors)
