"""Any formula with a SAT solver's help: whether it has a model, and a stream of its models.

The stream fixes variables until what remains is cheap to compile. The solver vouches for each
partial assignment, so no time goes into parts without a model, and memory stays polynomial.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.errors import OutOfMemory, OutOfWork
from allsat_wild.base.race import Contestant, Withdrawn, race
from allsat_wild.engines.engine import Engine, answers
from allsat_wild.engines.solver import setup_cost, solving
from allsat_wild.model.constraints import extended, formula_of, lowered, units
from allsat_wild.model.model import Clauses, Constraints
from allsat_wild.oracles._sat import SatSolver
from allsat_wild.queries.listing import Parts
from allsat_wild.queries.query import Query
from allsat_wild.queries.sums import Exists


class Sat(Engine[Constraints]):
    models = (Constraints,)

    def __init__(self, model: Constraints, query: Query[Any]) -> None:
        super().__init__(model, query)
        self._oracle: SatSolver | None = None

    def applies(self) -> bool:
        return self.model.offers_formula

    def setup(self) -> float:
        return 0 if self.query.is_lazy else tuning.SLOW_START + setup_cost(self.model)

    def cost(self, planning: float, incumbent: float) -> float:
        return tuning.STREAMED_PART + setup_cost(self.model) if self.query.is_lazy else math.inf

    def share(self) -> float:
        return 0 if self.query.is_lazy else tuning.LIKELY

    def describe(self) -> str:
        if self.query.is_lazy:
            return "stream: parts that a SAT solver vouches for"
        return "a SAT solver"

    @answers(Exists)
    def exists(self, query: Exists, budget: float) -> bool:
        self._oracle = self._oracle or SatSolver(lowered(self.model.written()))
        return _SatCall(self._oracle, []).attempt(budget)

    @answers(Parts)
    def parts(self, query: Parts, budget: float) -> Iterator[_core.Diagram]:
        return stream_by_cubes(self.model.written())


class _SatCall(Contestant):
    def __init__(self, oracle: SatSolver, cube: list[int]) -> None:
        self.oracle, self.cube = oracle, cube

    def share(self) -> float:
        return tuning.LIKELY

    def attempt(self, budget: float) -> bool:
        answer = self.oracle.solve_within(self.cube, budget / tuning.CONFLICT_COST)
        if answer is None:
            raise OutOfWork
        return answer


class _Counting(Contestant):
    """Parities and pigeonholes defeat a SAT solver, but not a count."""

    def __init__(self, formula: _core.Formula, cube: list[int]) -> None:
        self.formula, self.cube = formula, cube

    @cached_property
    def rest(self) -> Clauses:
        return Clauses(extended(self.formula, units(self.cube)))

    def share(self) -> float:
        return 1

    def attempt(self, budget: float) -> bool:
        try:
            with solving(self.rest, budget) as core:
                return core.count() > 0
        except OutOfMemory:
            raise Withdrawn from None


def stream_by_cubes(formula: _core.Formula) -> Iterator[_core.Diagram]:
    def has_model(cube: list[int]) -> bool:
        return bool(race([_SatCall(oracle, cube), _Counting(formula, cube)]))

    clauses = lowered(formula)
    occurrences = Counter(abs(literal) for clause in clauses for literal in clause)
    order = [v for v, _ in occurrences.most_common() if v <= formula.visible]
    cube: list[int] = []
    flipped: list[bool] = []
    with SatSolver(clauses) as oracle:
        while True:
            if has_model(cube):
                model = set(oracle.model())  # none if the count answered
                while not (part := _compile(formula, cube, last=len(cube) == len(order))):
                    # A model vouches for any number of literals, so the cube can grow by half.
                    more = 4 + len(cube) // 2 if model else 1
                    for v in order[len(cube) : len(cube) + more]:
                        is_true = v in model if model else has_model([*cube, v])
                        cube.append(v if is_true else -v)
                        flipped.append(False)
                yield part
            while flipped and flipped[-1]:
                del cube[-1], flipped[-1]
            if not cube:
                return
            cube[-1], flipped[-1] = -cube[-1], True


def _compile(formula: _core.Formula, cube: list[int], *, last: bool) -> _core.Diagram | None:
    if last:  # the oracle has settled the hidden variables, and the others occur nowhere
        formula = formula_of(formula.visible, ())
    fixed = extended(formula, units(cube))
    return _core.Solver(fixed, _core.Engine.AUTO, ()).diagram(tuning.STREAMED_PART)
