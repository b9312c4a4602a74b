"""Formulas of "exactly one" groups and conflicts, by going through their models at great speed."""

from __future__ import annotations

import math
from typing import Any

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.race import Withdrawn
from allsat_wild.engines.diagram import SELECTIONS, on_diagram
from allsat_wild.engines.engine import Engine
from allsat_wild.engines.preprocessing import rough_cost
from allsat_wild.engines.semirings import SEMIRING_SUMS
from allsat_wild.model.model import Clauses, Compiled, Stage, cached
from allsat_wild.queries.listing import Compile
from allsat_wild.queries.sums import Count, SizeCounts


@cached
def _search(model: Clauses) -> _core.ForwardChecking | None:
    return _core.ForwardChecking.of(model.written())


@cached
def forward_checking_cost(model: Clauses) -> float:
    search = _search(model)
    return search.estimate() if search else math.inf


def suits_forward_checking(model: Clauses) -> bool:
    """Whether it is likely to beat the solver, also after preprocessing."""
    return forward_checking_cost(model) < min(rough_cost(model), tuning.DOMAINS_REACH)


@cached
def _listed(model: Clauses) -> Compiled | None:
    search = _search(model)
    members = search.members(tuning.DOMAINS_MOST_LISTED) if search else None
    return None if members is None else Compiled.of_members(model.variables, members)


class ForwardChecking(Engine[Clauses]):
    models = (Clauses,)
    queries = (Count, SizeCounts, Compile, *SEMIRING_SUMS, *SELECTIONS)

    def applies(self) -> bool:
        return self.model.stage is Stage.PREPROCESSED and _search(self.model) is not None

    def cost(self, planning: float, incumbent: float) -> float:
        return forward_checking_cost(self.model)

    def describe(self) -> str:
        return "forward checking on groups of exactly one"

    def attempt(self, budget: float) -> Any:
        search, formula = _search(self.model), self.model.written()
        assert search is not None
        if isinstance(self.query, Count) and formula.counted == formula.variables:
            return search.count_models()
        if listed := _listed(self.model):
            return on_diagram(listed, self.query)
        raise Withdrawn
