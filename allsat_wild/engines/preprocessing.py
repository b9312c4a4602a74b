"""The order and the budgets of the steps in cpp/preprocess, and the choice among their results."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable
from itertools import chain
from typing import NamedTuple

from allsat_wild import _core
from allsat_wild._core import Draft
from allsat_wild.base import tuning
from allsat_wild.engines.solver import forecast
from allsat_wild.model.model import Clauses, Stage, cached

_PROGRESS = 0.99  # share of the variables or literals: a round that leaves more is the last
_GENTLE = 0, 1.0  # new clauses and fill per elimination: the width seldom rises
_BOLD = 4, 3.0  # the same: circuits collapse, but the width may rise
_SAT_SWEEPING = 4.0  # budgets: most of it is spent only if the formula is about to collapse
_HOPELESS = 1e11  # ns: tables that cost more are given up, which lets the search take parities


class Eliminated(NamedTuple):
    """Its members correspond one to one to another formula's, whose variables `sources` it has."""

    model: Clauses
    sources: list[int]
    cost: float
    """The estimate for a count."""
    work: float
    """What it took to make."""


class _Run:
    def __init__(self, formula: _core.Formula, kept: Iterable[int], budget: float) -> None:
        self.draft, self.left = Draft(formula, kept), budget

    def do(self, step: Callable[..., tuple[Draft, float]], share: float, *bounds: float) -> None:
        """`share` is of the budget that is left."""
        if self.left > 0 and self.draft.variables:
            self.draft, work = step(self.draft, share * self.left, *bounds)
            self.left -= work

    def eliminate(self, bounds: tuple[int, float]) -> None:
        """In rounds: each step clears the way for the other."""
        while True:
            before = self.draft
            self.do(Draft.eliminate, 0.3, *bounds)
            self.do(Draft.vivify, 0.1)
            is_smaller = self.draft.variables < _PROGRESS * before.variables
            if not (is_smaller or self.draft.literals < _PROGRESS * before.literals):
                return


@cached
def rough_cost(model: Clauses) -> float:
    """Of a count, after one round of the search for an order: enough to compare two formulas."""
    return forecast(model, most_planning=tuning.ROUGH_PLANNING)


def _final(formula: _core.Formula) -> Clauses:
    return Clauses(formula, stage=Stage.FINAL)


def budget_for(cost: float) -> float:
    return min(tuning.PREPROCESS_SHARE * cost, tuning.PREPROCESS_LONGEST)


def equivalent(formula: _core.Formula, budget: float) -> _core.Formula:
    """A formula with the same members, and few hidden variables or none."""
    run = _Run(formula, range(formula.visible), budget)
    if run.draft.hidden:
        run.do(Draft.define_by_gates, 0.1)
    run.do(Draft.vivify, 0.1)
    completed = run.draft.complete_gates(0.1 * budget)[0] if run.draft.hidden else run.draft
    run.draft = run.draft.sat_sweep(_SAT_SWEEPING * budget)[0]
    swept = run.draft
    # A variable that is known to be defined is eliminated less freely, so Padoa's test goes first
    # only where it leaves nothing hidden.
    if swept.hidden:
        run.do(Draft.define_by_padoa, 0.1)
        if run.draft.hidden:
            run.draft = swept
    run.eliminate(_GENTLE)
    if run.draft.hidden:
        run.do(Draft.define_by_padoa, 0.1)
    # These make the formula larger, which pays only if nothing stays hidden.
    if run.draft.hidden:
        options = (each.replace_by_automata(0.25 * budget)[0] for each in (swept, run.draft))
        if defined := next((each for each in chain(options, [completed]) if not each.hidden), None):
            run.draft = defined
            run.do(Draft.vivify, 0.1)
            run.eliminate(_GENTLE)
    return run.draft.finish()[0]


def without_defined(
    formula: _core.Formula, kept: Collection[int], cost: float
) -> Eliminated | None:
    """Without the variables that others define, but for those kept. None if that is no cheaper.

    `cost` is the estimate for the formula as it is.
    """
    budget = budget_for(cost)
    run = _Run(formula, kept, budget)
    size = run.draft.variables
    if run.draft.hidden:  # if not, elimination itself finds which variables the others define
        run.do(Draft.find_independent_support, 0.1)
        run.eliminate(_GENTLE)
    run.draft = run.draft.with_defined_counted()
    best, limit = None, cost / tuning.ESTIMATE_MARGIN
    for bounds in (_GENTLE, _BOLD):
        run.eliminate(bounds)
        if run.draft.variables == size:
            continue
        size = run.draft.variables
        finished, sources = run.draft.finish()
        smaller = _final(finished)
        own = rough_cost(smaller)
        # Where there is no estimate, the search runs, and long resolvents slow it down.
        if own < limit or (cost == math.inf and bounds is _GENTLE):
            best, limit = Eliminated(smaller, sources, own, budget - run.left), own
            run.left = min(run.left, budget_for(own))
    chosen = best or Eliminated(_final(formula), [*range(formula.visible)], cost, 0)
    if chosen.cost > _HOPELESS:
        lifted = _core.normal_form(chosen.model.written(), tuning.GROUP_SEARCH)
        if lifted.parities():
            return chosen._replace(model=_final(lifted))
    return best
