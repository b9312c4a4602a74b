"""States intersections, differences and unions as constraints on one family, where it can.

Each operand becomes a base and disjoint cases, each case a set of constraints on that base.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from allsat_wild.base import tuning
from allsat_wild.base.limits import check_deadline
from allsat_wild.engines.pivot import is_listed
from allsat_wild.model.constraints import (
    Constraint,
    canonical,
    constraints_of,
    formula_of,
    unit_of,
    violations,
)
from allsat_wild.model.model import Clauses, Model
from allsat_wild.model.nodes import DisjointUnion, Operation, SetOperation, Where, bottom_up
from allsat_wild.reductions.reduction import Rewrite

_LONGEST_CHAIN = 4  # times MOST_CASES, over all steps: each step redoes the cases of the last

Case: TypeAlias = dict[Constraint, None]
"""A set that keeps its order."""


def _case(constraints: Iterable[Constraint]) -> Case:
    return dict.fromkeys(map(canonical, constraints))


class _Stated(NamedTuple):
    base: Model
    cases: list[Case]


class SetOperations(Rewrite[SetOperation]):
    models = (SetOperation,)

    def rewritten(self) -> Model | None:
        model = self.model
        known: dict[Model, _Stated] = {}
        further_cases = 0
        for each in bottom_up(model):
            stated: _Stated | None = _Stated(each, [{}])
            if isinstance(each, Where):
                base, cases = known[each.base]
                stated = _Stated(base, _both(cases, [_case(each.constraints)]))
            elif isinstance(each, SetOperation):
                stated = _combined(each.operation, known[each.first], known[each.second])
            if stated is None:
                return None
            further_cases += max(len(stated.cases) - 1, 0)
            if further_cases > _LONGEST_CHAIN * tuning.MOST_CASES:
                return None
            known[each] = stated
        base, cases = known[model]
        parts = [Where(base, case) for case in cases]
        return parts[0] if len(parts) == 1 else DisjointUnion(model.variables, parts)


def _combined(operation: Operation, x: _Stated, y: _Stated) -> _Stated | None:
    if x.base is not y.base:
        if not (pair := _on_one_base(operation, x, y)):
            return None
        x, y = pair
    if len(x.cases) * len(y.cases) > tuning.MOST_CASES**2:
        return None
    if operation == "intersection":
        cases = _both(x.cases, y.cases)
    elif operation == "difference":
        cases = _without(x.cases, y.cases)
    else:
        cases = min(
            [*x.cases, *_without(y.cases, x.cases)],
            [*y.cases, *_without(x.cases, y.cases)],
            key=len,
        )
    return _Stated(x.base, cases) if len(cases) <= tuning.MOST_CASES else None


def _on_one_base(operation: Operation, x: _Stated, y: _Stated) -> tuple[_Stated, _Stated] | None:
    """Both as cases of one base. Except for a union, y may lose the members that x lacks."""
    ours, theirs = (None if is_listed(each.base) else each.base.formula() for each in (x, y))
    if not ours or not theirs:
        return None
    n = ours.visible
    if theirs.variables > n:  # hidden variables cannot be negated or shared
        can_swap = operation == "intersection" and ours.variables == n
        return _on_one_base(operation, y, x) if can_swap else None
    own, other = (_case(constraints_of(f)) for f in (ours, theirs))
    y_cases = _both([{c: None for c in other if c not in own}], y.cases)
    if operation != "union":
        return x, _Stated(x.base, y_cases)
    if ours.variables > n:
        return None
    base = Clauses(formula_of(n, (c for c in own if c in other)))
    x_cases = _both([{c: None for c in own if c not in other}], x.cases)
    return _Stated(base, x_cases), _Stated(base, y_cases)


def _both(first: list[Case], second: list[Case]) -> list[Case]:
    check_deadline()
    joined = (x | y for x in first for y in second)
    return [case for case in joined if not any((-u,) in case for u in map(unit_of, case) if u)]


def _without(first: list[Case], second: list[Case]) -> list[Case]:
    """It may stop early with too many cases, which nobody then uses."""
    for removed in second:
        rest: list[Case] = []
        for case in first:
            open_ones = [c for c in removed if c not in case]
            if max(len(rest), sum(not unit_of(c) for c in open_ones)) > tuning.MOST_CASES:
                return [{}] * (tuning.MOST_CASES + 1)
            if not _both([case], [removed]):
                rest.append(case)
            else:
                rest += _both([case], [_case(each) for each in violations(open_ones)])
        first = rest
    return first
