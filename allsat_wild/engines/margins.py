"""Matrices of 0s and 1s with bounds on the sum of each row and column.

Columns with the same bounds are interchangeable. So a state, row after row, says only how many
columns have each pair of bounds left.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from allsat_wild.base import coefficients, tuning
from allsat_wild.base.errors import OutOfWork
from allsat_wild.base.limits import check_deadline, require_memory
from allsat_wild.engines.engine import Engine, answers
from allsat_wild.model.model import Clauses, Constraints, cached
from allsat_wild.model.symmetric import Symmetric
from allsat_wild.queries.query import Query
from allsat_wild.queries.sums import Count, Exists, SizeCounts

_STATE_COST = 1000  # ns of Python for a state and its few successors
_STATE_BYTES = 300  # for an entry of a dict, and its two long numbers
_STATES_AT_ONCE = 4096  # between two looks at the limits


class Bounds(NamedTuple):
    lower: int
    upper: float
    """Infinite if the line may be full."""

    def after_one(self) -> Bounds:
        return Bounds(max(self.lower - 1, 0), self.upper - 1)

    def and_later(self) -> Iterator[Bounds]:
        yield self
        while self.upper > 0 and self.after_one() != self:
            self = self.after_one()
            yield self


class Matrix(NamedTuple):
    rows: list[Bounds]
    columns: list[Bounds]


def may_be_matrix(model: Constraints) -> bool:
    """A quick test: it has sums, and two literals for each variable."""
    if not isinstance(model, Clauses) or model.clause_count() != model.variables:
        return False
    formula = model.written()
    return not formula.is_cnf and formula.variables == formula.visible


@cached
def matrix_of(model: Constraints) -> Matrix | None:
    """If each variable is the one crossing of a row's sum and a column's, and there is no more."""
    if not may_be_matrix(model) or (formula := model.written()).parities():
        return None
    clauses = [(each, [1], 1, len(each)) for each in formula.plain_clauses()]
    lines: list[tuple[set[int], Bounds]] = []
    for literals, factors, lower, upper in [*formula.linears(), *clauses]:
        if set(factors) != {1} or len({x > 0 for x in literals}) != 1:
            return None
        size = len(literals)
        if literals[0] < 0:
            lower, upper = size - upper, size - lower
        lines.append((set(map(abs, literals)), Bounds(lower, upper if upper < size else math.inf)))
    columns = [line for line in lines[1:] if not line[0].isdisjoint(lines[0][0])]
    rows = [lines[0], *(line for line in lines[1:] if line[0].isdisjoint(lines[0][0]))]
    if len(rows) * len(columns) != formula.variables:
        return None
    crossings = [row & column for (row, _), (column, _) in product(rows, columns)]
    if any(len(each) != 1 for each in crossings) or len(set().union(*crossings)) < len(crossings):
        return None
    sides = [sorted(bounds for _, bounds in side) for side in (rows, columns)]
    return Matrix(*sorted(sides, key=_state_bound, reverse=True))


def _classes(columns: list[Bounds]) -> list[Bounds]:
    """A 1 moves a column to an earlier class, or leaves it where it is."""
    return sorted({later for bounds in columns for later in bounds.and_later()})


def _state_bound(columns: list[Bounds]) -> int:
    return math.comb(len(columns) + len(_classes(columns)) - 1, len(columns))


def _weigh_matrices(matrix: Matrix, weight: int) -> Iterator[int | None]:
    """The sum of weight ** ones over the matrices, after a None for each batch of states.

    A state is an integer with a digit for each class, and a last one for the 1s of the current row.
    """
    classes, base = _classes(matrix.columns), len(matrix.columns) + 1
    units = {bounds: base**place for place, bounds in enumerate(classes)}
    row_unit = base ** len(classes)
    choices = [[math.comb(n, k) * weight**k for k in range(n + 1)] for n in range(base)]
    ways = {sum(units[bounds] for bounds in matrix.columns): 1}
    work = 0
    for done, row in enumerate(matrix.rows):
        most = int(min(row.upper, base - 1))
        for bounds in (bounds for bounds in classes if bounds.upper > 0):
            unit, after = units[bounds], defaultdict[int, int](int)
            move = row_unit + units[bounds.after_one()] - unit
            is_urgent = bounds.lower >= len(matrix.rows) - done
            for state, count in ways.items():
                columns, room = state // unit % base, most - state // row_unit
                factors = choices[columns]
                for ones in range(columns if is_urgent else 0, min(columns, room) + 1):
                    after[state + ones * move] += count * factors[ones]
                if (work := work + 1) % _STATES_AT_ONCE == 0:
                    require_memory(_STATE_BYTES * (len(ways) + len(after)))
                    yield None
            ways = after
        after = defaultdict(int)
        for state, count in ways.items():
            if state // row_unit >= row.lower:
                after[state % row_unit] += count
        ways = after
    unmet = [units[bounds] for bounds in classes if bounds.lower > 0]
    yield sum(n for state, n in ways.items() if not any(state // unit % base for unit in unmet))


class Margins(Engine[Symmetric]):
    models = (Symmetric,)
    _steps: Iterator[int | None] | None = None
    _work = 0

    def applies(self) -> bool:
        return not self.model.is_optimum and matrix_of(self.model.constraints) is not None

    @property
    def matrix(self) -> Matrix:
        matrix = matrix_of(self.model.constraints)
        assert matrix is not None
        return matrix

    def share(self) -> float:
        return tuning.LIKELY

    def describe(self) -> str:
        rows, columns = map(len, self.matrix)
        return f"tables over interchangeable columns: a matrix of {rows:,} by {columns:,}"

    def weighed(self, weight: int, budget: float) -> int:
        self._steps = self._steps or _weigh_matrices(self.matrix, weight)
        while (total := next(self._steps)) is None:
            check_deadline()
            self._work += _STATE_COST * _STATES_AT_ONCE
            if self._work > budget:
                raise OutOfWork
        return total

    @answers(Count)
    def count(self, query: Query[Any], budget: float) -> int:
        return self.weighed(1, budget)

    @answers(Exists)
    def exists(self, query: Exists, budget: float) -> bool:
        return self.weighed(1, budget) > 0

    @answers(SizeCounts)
    def size_counts(self, query: SizeCounts, budget: float) -> list[int]:
        width = self.model.variables // 8 + 1
        return coefficients.of_digits(self.weighed(1 << 8 * width, budget), width)
