"""The one way in for every formula, whichever function made it and however it is spelt.

A problem that has engines of its own becomes that problem. Of the rest, a small sum becomes its
clauses, and a formula that is nearly all larger sums or parities becomes those: see
cpp/preprocess/normal_form.hpp. The other spelling may have narrower tables, so it races.
"""

from __future__ import annotations

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.engines.diagram import SELECTIONS
from allsat_wild.engines.preprocessing import rough_cost
from allsat_wild.engines.semirings import SEMIRING_SUMS
from allsat_wild.engines.solver import head_start
from allsat_wild.model.graphs import IndependentSets
from allsat_wild.model.model import Clauses, Constraints, Model, Stage, cached
from allsat_wild.model.nodes import Optimal
from allsat_wild.queries.listing import CheapDiagram, Compile
from allsat_wild.queries.query import Step
from allsat_wild.queries.sums import Count, SizeCounts
from allsat_wild.reductions import recognition
from allsat_wild.reductions.reduction import Alternative, Rewrite


@cached
def normal_form(model: Clauses) -> Model:
    formula = model.written()
    if problem := recognition.as_independent_sets(formula) or recognition.as_ideals(formula):
        return problem
    size = None
    if groups := recognition.Groups.of(formula):
        if problem := groups.as_problem():
            return problem
        size = groups.common_size()
    formula = _with_twins_if_narrower(formula)
    # The search for sums and parities is worth its time only where they could be nearly all.
    if not formula.is_cnf or _core.share_like_constraints(formula) > 1 - 2 * tuning.FEW_CLAUSES:
        lifted = _normal(formula)
        if _core.share_of_clauses(lifted) <= tuning.FEW_CLAUSES:
            formula = lifted
        else:
            formula = _core.spelt_out(formula) or formula
    return Clauses(formula, stage=Stage.NORMAL, size=size)


def _with_twins_if_narrower(formula: _core.Formula) -> _core.Formula:
    """Merged twins have fewer conflicts, and it may be those that keep the tables small."""
    merged = _core.with_twins(formula)
    if merged is None:
        return formula
    cost = rough_cost(Clauses(merged))
    if cost < tuning.HEAD_START:
        return merged
    is_in_reach = cost < tuning.PLANNING_LUCK * tuning.CHEAP_DIAGRAM
    is_narrower = is_in_reach and tuning.ESTIMATE_MARGIN * cost < rough_cost(Clauses(formula))
    return merged if is_narrower else formula


def _normal(formula: _core.Formula) -> _core.Formula:
    return _core.normal_form(formula, tuning.GROUP_SEARCH)


class NormalForm(Rewrite[Clauses]):
    models = (Clauses,)

    def applies(self) -> bool:
        if self.model.stage is not Stage.STATED:
            return False
        # The complements of a graph's independent sets have more rows than their own clauses give.
        is_for_rows = isinstance(self.query, CheapDiagram)
        return not (is_for_rows and recognition.is_flipped(normal_form(self.model)))

    def rewritten(self) -> Model:
        return normal_form(self.model)


@cached
def _respelt(model: Constraints) -> Clauses | None:
    formula = model.written()
    if isinstance(model, IndependentSets):
        other = _core.with_twins(formula) or _normal(formula)
        is_new = other.variables > formula.variables or not other.is_cnf
        return Clauses(other, stage=Stage.FINAL) if is_new else None
    if formula.is_cnf:
        lifted = _normal(formula)
        return None if lifted.is_cnf else Clauses(lifted, stage=Stage.FINAL)
    spelt_out = _core.spelt_out(formula)
    return None if spelt_out is None else Clauses(spelt_out, stage=Stage.FINAL)


class OtherSpelling(Alternative[Constraints | Optimal]):
    """Sums and parities as clauses, or the other way round; a graph by its cliques or twins."""

    models = (Clauses, IndependentSets, Optimal)
    queries = (Count, SizeCounts, Compile, *SEMIRING_SUMS, *SELECTIONS)
    description = "the same constraints in another spelling"
    _other: Model | None = None

    @property
    def stated(self) -> Model:
        return self.model.base if isinstance(self.model, Optimal) else self.model

    def applies(self) -> bool:
        stated = self.stated
        if isinstance(stated, IndependentSets):
            is_large = stated.variables > tuning.ALWAYS_COMPLEMENTED
            return is_large and stated is self.model and not isinstance(self.query, Compile)
        if not isinstance(stated, Clauses):
            return False
        # Preprocessing looks for the sums among clauses itself.
        return stated.stage is (Stage.PREPROCESSED if stated.written().is_cnf else Stage.NORMAL)

    def setup(self) -> float:
        assert isinstance(self.stated, Constraints)
        return head_start(self.stated)

    def share(self) -> float:
        """The search gains from parities, and else is better off with the normal form."""
        other = self._other.base if isinstance(self._other, Optimal) else self._other
        return 1 if isinstance(other, Clauses) and other.written().parities() else 0

    def step(self) -> Step | None:
        self._other = _other_model(self.model)
        return None if self._other is None else self.via([(self._other, self.query)])


@cached
def _other_model(model: Constraints | Optimal) -> Model | None:
    if not isinstance(model, Optimal):
        return _respelt(model)
    other = _respelt(model.base)
    return None if other is None else model.over(other)
