"""The search of cpp/engines/frontier, on the best of several orders.

No width is known beforehand, so planning is the search itself. Most of the work goes to the order
that has been cheapest so far. It reports before each step, so that a race can stop it.
"""

from __future__ import annotations

import math
from collections.abc import Generator
from itertools import combinations
from typing import NamedTuple, TypeAlias

from allsat_wild import _core
from allsat_wild.base.limits import check_deadline
from allsat_wild.model.constraints import flatten

ORDER_COSTS = (200, 300, 2000)  # ns for each literal, by the core's `Heuristic`
_STEP_COST = 1e4  # ns for one step of a search, whatever its states
_OTHERS_SHARE = 1 / 8  # of the best order's work, for each of the others
_MARGIN = 1.5  # factor by which another order must have been cheaper, to take the lead
_DOUBT = 12  # factor by which the promise may be too high, as the states are at their peak
# Where states never merge, the search is mere backtracking, at which the solver is better. It then
# gets one in so many parts of a budget, and all of it once a state stands for as many assignments.
_WARINESS = 6
_HALF_COST = 1500  # ns for each subset of half the terms of a sum that meets in the middle
_GROUP_COST = 200  # ns for each literal, at most, to find the groups that clauses spell out
_BYTES_PER_WORK = 0.25  # for each ns of the search: an arc and a share of a node in 60 ns
_MANY_STATES = 2000  # fewer say nothing about how the search will go on
_LARGE_SUM = 32  # values: an equation with fewer adds few states, even if it is implied
_MOST_ENTRIES = 50_000  # of the equations' matrix, for which elimination takes milliseconds


class Outlook(NamedTuple):
    planning: float
    """What planning must be allowed to spend to get past this point."""
    cost: float
    """Of the rest of the search, if its states have stopped growing; else infinite."""
    bytes: float = 0
    """Roughly what the search holds."""


Search: TypeAlias = Generator[Outlook, None, _core.Layers]


class _Run:
    """The search on one order."""

    def __init__(self, formula: _core.Formula, heuristic: int) -> None:
        self.search = _core.Frontier(formula, heuristic)
        self.merging = 1.0
        """About how many partial assignments a state stands for."""
        self._steps = self.search.steps_left
        self._work = [0.0]  # so far, after each step
        self._states = self._peak = self._steps_to_peak = 1

    @property
    def work(self) -> float:
        return self._work[-1]

    def progress(self) -> float:
        return 1 - self.search.steps_left / self._steps

    def work_until(self, progress: float) -> float:
        return self._work[round(progress * self._steps)] + _STEP_COST * self._steps

    def advance(self) -> float:
        self._states += self.search.states
        work = self.search.advance()
        self._work.append(self.work + work)
        states = self.search.states
        self.merging = min(self.merging * max(self.search.arcs, 1) / max(states, 1), _WARINESS)
        if states > self._peak:
            self._peak, self._steps_to_peak = states, len(self._work)
        return work + _STEP_COST

    def promise(self) -> float:
        """The work that is left, if the states stay as many as they are."""
        per_step = _STEP_COST + self.search.states * self.work / self._states
        return self.search.steps_left * per_step

    def has_levelled(self) -> bool:
        return self._peak >= _MANY_STATES and len(self._work) > 8 + 1.25 * self._steps_to_peak

    def beats(self, other: _Run) -> bool:
        common = min(self.progress(), other.progress())
        return _MARGIN * self.work_until(common) < other.work_until(common)


def search(formula: _core.Formula) -> Search:
    spent = (_GROUP_COST + ORDER_COSTS[0]) * float(formula.literal_count)
    yield Outlook(spent, math.inf)
    formula = _without_implied_sums(formula)
    formula = _core.with_cardinalities(formula, _GROUP_COST * formula.literal_count)
    runs = [leader := _Run(formula, 0)]
    while leader.search.steps_left:
        if not leader.search.is_lone_sum and len(runs) < len(ORDER_COSTS):
            ordering = ORDER_COSTS[len(runs)] * formula.literal_count
            if ordering + _STEP_COST * leader.search.steps_left < _OTHERS_SHARE * leader.promise():
                spent += ordering
                yield Outlook(spent, math.inf)
                runs.append(_Run(formula, len(runs)))
        yield _outlook(leader, formula, spent, _BYTES_PER_WORK * sum(run.work for run in runs))
        least_tried = min(runs, key=lambda run: run.work)
        mover = least_tried if least_tried.work < _OTHERS_SHARE * leader.work else leader
        spent += mover.advance()
        for run in runs:
            if run.beats(leader) or not run.search.steps_left:
                leader = run
            if not leader.search.steps_left:
                break
    return leader.search.finish()


def _outlook(run: _Run, formula: _core.Formula, spent: float, held: float) -> Outlook:
    planning = spent + run.promise() / _DOUBT
    cost = run.promise() if run.has_levelled() else math.inf
    if run.search.has_dense_sum:
        cost = math.inf  # what its arrays take is known only at the end
    elif run.search.is_lone_sum and formula.variables < 100:
        cost = min(_HALF_COST * 2 ** (formula.variables / 2), cost)
    if run.search.states >= _MANY_STATES and not run.search.is_lone_sum:
        planning *= _WARINESS / run.merging
    return Outlook(planning, cost, held)


def _without_implied_sums(formula: _core.Formula) -> _core.Formula:
    """Where things are dealt out, the last share follows from the others. Without its equation,
    another one can be the dense sum."""
    linears = sorted(formula.linears(), key=lambda linear: linear[3])
    equations = [linear for linear in linears if linear[2] == linear[3]]
    is_worthwhile = len(equations) > 1 and equations[-2][3] >= _LARGE_SUM
    if not is_worthwhile or len(equations) * formula.variables > _MOST_ENTRIES:
        return formula
    clauses, basis = formula.plain_clauses(), _Basis()
    known = set(map(frozenset, clauses))
    for clause in clauses:  # a short "exactly one" is spelt out in the normal form
        if all(frozenset((-x, -y)) in known for x, y in combinations(clause, 2)):
            basis.add(clause, [1] * len(clause), 1)
    kept = [each for each in linears if each[2] != each[3] or basis.add(*each[:3])]
    n = formula.variables
    return _core.Formula(n, flatten(clauses), n, n, kept, formula.parities())


class _Basis:
    """Equations in echelon form, over the integers. The key 0 holds the constant."""

    def __init__(self) -> None:
        self._rows: dict[int, dict[int, int]] = {}

    def add(self, literals: list[int], coefficients: list[int], total: int) -> bool:
        """Whether the earlier ones do not imply it."""
        terms = [*zip(literals, coefficients, strict=True)]
        row = {abs(x): c if x > 0 else -c for x, c in terms}
        row[0] = sum(c for x, c in terms if x < 0) - total
        while row := {v: c for v, c in row.items() if c}:
            check_deadline()
            pivot = max(row)
            if (other := self._rows.setdefault(pivot, row)) is row:
                return True
            a, b = other[pivot], row[pivot]
            row = {v: a * row.get(v, 0) - b * other.get(v, 0) for v in row | other}
            divisor = math.gcd(*row.values()) or 1
            row = {v: c // divisor for v, c in row.items()}
        return False
