"""A check of rows by PySAT, against the problem's clauses.

The meaning of each wildcard is stated again here on purpose: a check that used the core's own
would share its mistakes.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any

from allsat_wild.base.diagrams import RawRow
from allsat_wild.base.errors import VerificationError
from allsat_wild.encodings._gates import Gates
from allsat_wild.model.model import Model
from allsat_wild.oracles._sat import SatSolver
from allsat_wild.planner.membership import encode
from allsat_wild.planner.plan import ask
from allsat_wild.queries.listing import CHEAP_DIAGRAM
from allsat_wild.queries.selection import Member
from allsat_wild.queries.sums import COUNT

_MOST_WITNESSES = 300  # assignments to the hidden variables; past these, the check is a sample
_SPOT_CHECKS = 100  # random members, and as many random solutions
_MOST_CELLS = 5_000_000  # in all the rows that are checked, each of which becomes clauses


@dataclass(frozen=True)
class Verification:
    """What `Family.verify` checked. It exists only if nothing was wrong."""

    rows: int
    complete: bool
    """False if only a sample was checked."""

    def __str__(self) -> str:
        if self.complete:
            return f"verified all {self.rows:,} rows: only solutions, disjoint, and none is missing"
        return f"checked a sample only, of {self.rows:,} rows and some random solutions: no fault"


def verify(
    model: Model, labels: tuple[Any, ...], rows: Iterable[RawRow], most_rows: int
) -> Verification:
    most_rows = min(most_rows, 1 + _MOST_CELLS // (1 + model.variables))
    chosen = list(islice(rows, most_rows + 1))
    checker = _Checker(model, labels)
    with checker.problem, checker.negation:
        for number, row in enumerate(chosen[:most_rows], 1):
            checker.add_row(number, row)
        if len(chosen) <= most_rows:
            checker.check_none_is_missing()
        else:
            checker.spot_check()
    return Verification(min(len(chosen), most_rows), len(chosen) <= most_rows and checker.exact)


class _Checker:
    """`problem` knows the solutions. `negation` knows the sets not yet shown to be solutions:
    where there are hidden variables, it learns their values one witness at a time."""

    def __init__(self, model: Model, labels: tuple[Any, ...]) -> None:
        self.model = model
        self.labels = labels
        self.visible = range(1, model.variables + 1)
        self.gates = Gates(model.variables)
        encode(model, self.gates, self.visible)
        if self.gates.loose:
            _loosen(self.gates)
        self.problem = SatSolver(self.gates.requirements)
        self.negation = SatSolver()
        self.covered = self.gates.constant(False)
        self.unproven = self.gates.constant(True)
        self.witnesses = 0
        self.exact = True
        if not self.gates.loose:
            self._accept(set())

    def add_row(self, number: int, row: RawRow) -> None:
        inside = _row_gate(self.gates, row)
        while self._solve(self.negation, [inside, self.unproven]):
            member = self._member(self.negation)
            if not self._solve(self.problem, member):
                raise VerificationError(
                    f"row {number} holds {self._show(member)}, which is no solution"
                )
            if self.witnesses == _MOST_WITNESSES:
                self.exact = False
                break
            self._accept(set(self.problem.model()))
        if self._solve(self.negation, [inside, self.covered]):
            member = self._member(self.negation)
            raise VerificationError(f"row {number} repeats {self._show(member)} of an earlier row")
        self.covered = self.gates.any([self.covered, inside])

    def check_none_is_missing(self) -> None:
        if self._solve(self.problem, [-self.covered]):
            raise VerificationError(
                f"no row holds the solution {self._show(self._member(self.problem))}"
            )

    def spot_check(self) -> None:
        """Random members must be solutions, and random solutions members."""
        if not (cheap := ask(self.model, CHEAP_DIAGRAM)):
            return
        rng, total = random.Random(0), ask(cheap, COUNT)
        for _ in range(_SPOT_CHECKS if total else 0):
            ones = set(ask(cheap, Member(rng.randrange(total))))
            member = [v if v - 1 in ones else -v for v in self.visible]
            if not self._solve(self.problem, member):
                raise VerificationError(f"the member {self._show(member)} is no solution")
            self.problem.prefer([rng.choice((v, -v)) for v in self.visible])
            if self.problem.solve_within((), 10_000):
                solution = self._member(self.problem)
                if not cheap.holds([x - 1 for x in solution if x > 0]):
                    raise VerificationError(f"no row holds the solution {self._show(solution)}")

    def _accept(self, assignment: set[int]) -> None:
        """Every set that satisfies the clauses with the model's hidden values is a solution."""
        values = {v if v in assignment else -v for v in self.gates.loose}
        broken = [
            self.gates.all([-x for x in clause if -x not in values])
            for clause in self.gates.requirements
            if values.isdisjoint(clause)
        ]
        self.unproven = self.gates.all([self.unproven, self.gates.any(broken)])
        self.witnesses += 1

    def _solve(self, solver: SatSolver, assumptions: list[int]) -> bool:
        for each in (self.problem, self.negation):
            each.add_clauses(self.gates.definitions)
        self.gates.definitions.clear()
        return solver.solve(assumptions)

    def _member(self, solver: SatSolver) -> list[int]:
        assignment = set(solver.model())
        return [v if v in assignment else -v for v in self.visible]

    def _show(self, member: list[int]) -> str:
        return "{" + ", ".join(repr(self.labels[x - 1]) for x in member if x > 0) + "}"


def _loosen(gates: Gates) -> None:
    """A gate over a hidden variable is hidden too, so that a witness gives its value."""
    loose = set(gates.loose)
    outputs = [max(map(abs, clause)) for clause in gates.definitions]
    pairs = sorted(zip(outputs, gates.definitions, strict=True))
    for output, clause in pairs:
        if not loose.isdisjoint(map(abs, clause)):
            loose.add(output)
    gates.loose[:] = sorted(loose)
    gates.requirements += [clause for output, clause in pairs if output in loose]
    gates.definitions[:] = [clause for output, clause in pairs if output not in loose]


def _row_gate(gates: Gates, row: RawRow) -> int:
    cells, links = row
    conditions = []
    groups: dict[tuple[str, int], list[int]] = defaultdict(list)
    for v, symbol in enumerate(cells.decode(), 1):
        other = links[v - 1] + 1 if links else 0
        if symbol in "01":
            conditions.append(v if symbol == "1" else -v)
        elif symbol in "bc":
            conditions.append(gates.any([-other, v if symbol == "b" else -v]))
        elif symbol in "=!":
            conditions.append(gates.odd([v, other if symbol == "!" else -other]))
        elif symbol in "eng":
            groups[symbol, other].append(-v if symbol == "n" else v)
    for (symbol, _), group in groups.items():
        conditions.append(gates.exactly_one(group) if symbol == "g" else gates.any(group))
    return gates.all(conditions)
