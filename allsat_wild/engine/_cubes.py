"""The stream engine for any formula: fix variables until what remains is cheap to compile.

A SAT solver vouches for each partial assignment, so no time goes into parts without a model, and
memory stays polynomial.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from allsat_wild import _core
from allsat_wild.engine._clauses import flatten
from allsat_wild.oracles._sat import SatSolver

_PART_BUDGET = 2e8


def is_satisfiable(formula: _core.Formula) -> bool:
    with SatSolver(formula.clauses()) as oracle:
        return oracle.solve(())


def stream_models(formula: _core.Formula, budget: float = _PART_BUDGET) -> Iterator[_core.Diagram]:
    clauses = formula.clauses()
    occurrences = Counter(abs(literal) for clause in clauses for literal in clause)
    order = [v for v, _ in occurrences.most_common() if v <= formula.visible]
    cube: list[int] = []
    flipped: list[bool] = []
    with SatSolver(clauses) as oracle:
        while True:
            if oracle.solve(cube):
                model = set(oracle.model())
                while not (part := _compile(formula, cube, budget, last=len(cube) == len(order))):
                    more = order[len(cube) : len(cube) + 4 + len(cube) // 2]
                    cube += [v if v in model else -v for v in more]
                    flipped += [False] * len(more)
                yield part
            while flipped and flipped[-1]:
                del cube[-1], flipped[-1]
            if not cube:
                return
            cube[-1], flipped[-1] = -cube[-1], True


def _compile(
    formula: _core.Formula, cube: list[int], budget: float, *, last: bool
) -> _core.Diagram | None:
    units = flatten((literal,) for literal in cube)
    if last:  # the oracle has settled the hidden variables, and the others occur nowhere
        formula = _core.Formula(formula.visible, (), formula.visible, formula.visible)
    return _core.Solver(formula.extended(units), _core.Engine.AUTO, ()).diagram(budget)
