"""One maximum independent set by PySAT's RC2. Importing this imports PySAT."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from allsat_wild.base.errors import OutOfWork
from allsat_wild.base.limits import check_deadline
from allsat_wild.oracles._sat import solve_in_stretches

_CONFLICTS_FOR_A_SMALLER_CORE = 1000  # RC2's own bound for each literal that it tries to drop
_CALL_IN_CONFLICTS = 5  # a call without any conflict still assigns every variable
_LARGEST_CLIQUE_SEARCH = 60_000  # vertices and edges: RC2's search for cliques cannot be stopped


class _BudgetedOracle:
    """Stands in for RC2's SAT solver, whose public calls are the same in every release of PySAT."""

    def __init__(self, solver: Any, conflicts: float) -> None:
        self._solver = solver
        self._conflicts_left = conflicts
        self.shrinking = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._solver, name)

    def solve(self, assumptions: Sequence[int] = (), expect_interrupt: bool = False) -> bool | None:
        before = self._solver.accum_stats()["conflicts"]
        allowed = _CONFLICTS_FOR_A_SMALLER_CORE if self.shrinking else self._conflicts_left
        answer = solve_in_stretches(self._solver, assumptions, allowed)
        spent = self._solver.accum_stats()["conflicts"] - before
        self._conflicts_left -= spent + _CALL_IN_CONFLICTS
        if answer is None and not self.shrinking:
            raise OutOfWork
        return answer

    solve_limited = solve


class _Stoppable(RC2):  # type: ignore[misc]
    def minimize_core(self) -> None:
        """A core that cannot be shrunk in time is still a core."""
        self.oracle.shrinking = True
        super().minimize_core()
        self.oracle.shrinking = False


def maximum_by_rc2(
    size: int, edges: Iterable[tuple[int, int]], conflicts: float = math.inf
) -> list[int]:
    """Raises OutOfWork after about that many conflicts."""
    formula = WCNF()
    formula.hard = [[-u - 1, -v - 1] for u, v in edges]
    if not formula.hard:
        return list(range(size))
    for v in range(size):
        formula.append([v + 1], weight=1)
    check_deadline()
    adapt = size + len(formula.hard) < _LARGEST_CLIQUE_SEARCH
    with _Stoppable(formula, solver="maplesat", adapt=adapt, exhaust=True, minz=True) as solver:
        solver.oracle = _BudgetedOracle(solver.oracle, conflicts)
        return [literal - 1 for literal in solver.compute() if literal > 0]
