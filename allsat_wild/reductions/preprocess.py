"""A formula that proves hard is preprocessed, once for all its restrictions."""

from __future__ import annotations

import math

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.engines.diagram import SELECTIONS
from allsat_wild.engines.forward_checking import suits_forward_checking
from allsat_wild.engines.preprocessing import budget_for, equivalent, rough_cost
from allsat_wild.engines.semirings import SEMIRING_SUMS
from allsat_wild.engines.solver import head_start
from allsat_wild.model.constraints import constraints_of, flatten, variables_of
from allsat_wild.model.model import Clauses, Model, Stage, cached
from allsat_wild.model.nodes import Optimal, Restricted
from allsat_wild.queries.extremes import CommonWeight
from allsat_wild.queries.listing import Compile, Parts
from allsat_wild.queries.query import Answers
from allsat_wild.queries.sums import Count, SizeCounts
from allsat_wild.reductions.reduction import Preparation


@cached
def preprocessed(model: Clauses) -> Clauses | None:
    """The steps read only clauses, so a sum that is too long to spell out waits outside."""
    if isinstance(model, Restricted):
        whole = preprocessed(model.whole)
        return None if whole is None else Restricted(whole, model.constraints)
    formula = _core.spelt_out(model.written()) or model.written()
    if formula.is_cnf:
        return _of_clauses(formula, model.size)
    others = [each for each in constraints_of(formula) if not isinstance(each, tuple)]
    if any(v >= formula.visible for each in others for v in variables_of(each)):
        return None
    literals = flatten(formula.plain_clauses())
    clauses = _core.Formula(formula.variables, literals, formula.visible, formula.counted)
    return Restricted(_of_clauses(clauses, None), others)


def _of_clauses(formula: _core.Formula, size: int | None) -> Clauses:
    """The cheapest of three forms: merely propagated, with its groups as sums, or simplified."""
    propagated = _core.Draft(formula, range(formula.visible)).finish()[0]
    plain = Clauses(propagated, stage=Stage.PREPROCESSED, size=size)
    with_sums = _core.with_cardinalities(propagated, tuning.GROUP_SEARCH)
    grouped = Clauses(with_sums, stage=Stage.FINAL, size=size)
    grouped_cost = math.inf if with_sums.is_cnf else tuning.ESTIMATE_MARGIN * rough_cost(grouped)
    if grouped_cost < budget_for(rough_cost(plain)):
        return grouped
    if suits_forward_checking(plain):
        return plain  # elimination would only break up the groups that it needs
    simpler = equivalent(formula, budget_for(rough_cost(plain)))
    best = min(Clauses(simpler, stage=Stage.PREPROCESSED, size=size), plain, key=rough_cost)
    return grouped if grouped_cost < rough_cost(best) else best


class Preprocess(Preparation[Clauses | Optimal]):
    models = (Clauses, Optimal)
    queries = (Count, SizeCounts, Compile, Parts, CommonWeight, *SEMIRING_SUMS, *SELECTIONS)
    description = "preprocess: forced, equal and hidden variables, shorter clauses, and groups"

    @property
    def formula(self) -> Clauses:
        stated = self.model.base if isinstance(self.model, Optimal) else self.model
        assert isinstance(stated, Clauses)
        return stated

    def applies(self) -> bool:
        model = self.model
        if isinstance(model, Optimal):
            if not isinstance(model.base, Clauses) or isinstance(self.query, SELECTIONS):
                return False
        elif isinstance(self.query, CommonWeight):
            return False
        return self.formula.stage is Stage.NORMAL and _has_clauses(self.formula)

    def setup(self) -> float:
        formula = self.formula
        whole = formula.whole if isinstance(formula, Restricted) else formula
        if not self.query.is_repeatable and preprocessed.if_known(whole):
            return 0
        return head_start(formula)

    def cost(self) -> float:
        return tuning.PATIENCE * max(self.setup(), tuning.PART_COST)  # so it is due as it enters

    def prepared(self, answers: Answers) -> Model | None:
        simpler = preprocessed(self.formula)
        if simpler is None:
            return None
        model = self.model.over(simpler) if isinstance(self.model, Optimal) else simpler
        model.ignores_symmetry = self.model.ignores_symmetry
        return model


@cached
def _has_clauses(model: Clauses) -> bool:
    """Where nearly all is sums or parities, as in an exact cover, there is nothing to find."""
    formula = model.written()
    is_projected = formula.counted < formula.variables
    return is_projected or _core.share_of_clauses(formula) > tuning.FEW_CLAUSES
