"""PySAT in short stretches, so that Ctrl-C and deadlines are seen in time.

The solver is MapleSAT. Glucose looks at its budget only when it restarts, which can be seconds
later, and MiniSat forgets so much between stretches that it stalls.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

from allsat_wild.base.limits import check_deadline

# Between two looks at the deadline: either takes a fraction of a second.
_PROPAGATIONS_PER_STRETCH = 300_000
_CONFLICTS_PER_STRETCH = 3000


class SatSolver:
    """An incremental solver over DIMACS literals."""

    def __init__(self, clauses: Iterable[Sequence[int]] = ()) -> None:
        from pysat.solvers import Maplesat

        self._solver = Maplesat()
        self._solver.add_clause([1, -1])  # with no variable at all, it crashes
        self.add_clauses(clauses)

    def __enter__(self) -> SatSolver:
        return self

    def __exit__(self, *exception: object) -> None:
        self._solver.delete()

    def add_clause(self, clause: Sequence[int]) -> None:
        self._solver.add_clause(clause)

    def add_clauses(self, clauses: Iterable[Sequence[int]]) -> None:
        for number, clause in enumerate(clauses):
            if number % 4096 == 0:
                check_deadline()
            self._solver.add_clause(clause)

    def prefer(self, literals: Sequence[int]) -> None:
        """The values to try first."""
        self._solver.set_phases(literals)

    def solve(self, assumptions: Sequence[int]) -> bool:
        return bool(self.solve_within(assumptions, math.inf))

    def solve_within(self, assumptions: Sequence[int], conflicts: float) -> bool | None:
        """None if it is still open after about that many conflicts."""
        return solve_in_stretches(self._solver, assumptions, conflicts)

    def model(self) -> list[int]:
        """After a satisfiable call. A variable that the solver has never seen is left out."""
        return self._solver.get_model() or []


def solve_in_stretches(solver: Any, assumptions: Sequence[int], conflicts: float) -> bool | None:
    propagations = _PROPAGATIONS_PER_STRETCH + 4 * solver.nof_vars()
    while conflicts > 0:
        check_deadline()
        solver.conf_budget(math.ceil(min(conflicts, _CONFLICTS_PER_STRETCH)))
        solver.prop_budget(propagations)
        # With expect_interrupt PySAT releases the GIL and leaves the SIGINT handler alone.
        answer: bool | None = solver.solve_limited(assumptions, expect_interrupt=True)
        if answer is not None:
            return answer
        conflicts -= _CONFLICTS_PER_STRETCH
    return None
