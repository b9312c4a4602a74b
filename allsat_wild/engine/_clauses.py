"""The models of a formula, by whichever of tables and search the core's planner picks."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, TypeVar

from allsat_wild import _core
from allsat_wild._errors import OutOfMemory
from allsat_wild.engine import _polynomials
from allsat_wild.engine._diagrams import union_of
from allsat_wild.engine._source import Clause, Source, cached, describe_cost, unscaled

if TYPE_CHECKING:
    from fractions import Fraction

T = TypeVar("T")

_DEEPEST_SLICE = 24
_LOOK = 2e8
"""The ceiling, in nanoseconds, for a plan that is only looked at."""


def flatten(clauses: Iterable[Iterable[int]]) -> list[int]:
    """The form that the core reads: each clause ends in 0."""
    return [literal for clause in clauses for literal in chain(clause, (0,))]


class ClauseSource(Source):
    """`engine` forces one engine wherever it applies; `hint` is a known good order."""

    def __init__(
        self,
        formula: _core.Formula,
        engine: _core.Engine = _core.Engine.AUTO,
        hint: Sequence[int] = (),
    ) -> None:
        super().__init__(formula.visible)
        self._formula = formula
        self._engine = engine
        self._hint = hint

    @cached
    def solver(self) -> _core.Solver:
        """Use it only under this source's lock."""
        return _core.Solver(self._formula, self._engine, self._hint)

    def formula(self) -> _core.Formula:
        return self._formula

    def narrowed(self, clauses: Sequence[Clause]) -> ClauseSource:
        return ClauseSource(self._formula.extended(flatten(clauses)), self._engine, self._hint)

    def compile(self, budget: float) -> _core.Diagram | None:
        with self:
            return self.solver().diagram(budget)

    def stream(self) -> Iterator[_core.Diagram]:
        from allsat_wild.engine._cubes import stream_models

        return stream_models(self._formula)

    @cached
    def count(self) -> int:
        if diagram := self.known_diagram():
            return diagram.count()
        return sum(self._in_slices(lambda part: part.solver().count()))

    @cached
    def size_counts(self) -> Sequence[int]:
        def product(part: ClauseSource) -> list[int]:
            return _polynomials.multiply(
                [
                    factor if isinstance(factor, list) else _polynomials.size_counts_of(factor)
                    for factor in part.solver().size_factors()
                ]
            )

        return _polynomials.add(self._in_slices(product))

    @cached
    def marginals(self) -> Sequence[int]:
        def doubled(part: ClauseSource) -> list[int]:
            return part.census().doubled_marginals()

        return [count >> 1 for count in _polynomials.add(self._in_slices(doubled))]

    def weighted_count(self, weights: Sequence[int], denominator: int) -> Fraction:
        def total(part: ClauseSource) -> Fraction:
            engine = part.known_diagram() or part.solver()
            return unscaled(engine.weighted_count(weights, denominator), denominator)

        first, *others = self._in_slices(total)
        return sum(others, first)

    def optimum(self, weights: Sequence[int]) -> _core.Diagram:
        optima = list(self._in_slices(lambda part: part.solver().optimum(weights)))
        if len(optima) == 1:
            return optima[0]
        return union_of(self.variables, optima).heaviest(weights)[0]

    def is_empty(self) -> bool:
        if diagram := self.known_diagram():
            return diagram.is_empty
        from allsat_wild.engine._cubes import is_satisfiable

        return not is_satisfiable(self._formula)

    def contains(self, member: Collection[int]) -> bool:
        chosen = set(member)
        units = [(v + 1 if v in chosen else -v - 1,) for v in range(self.variables)]
        fixed = ClauseSource(self._formula.extended(flatten(units)))
        return (
            fixed.count() > 0
            if self._formula.counted == self._formula.variables
            else not fixed.is_empty()
        )

    def split_variable(self) -> int | None:
        with self:
            return self.solver().split_variable(_LOOK)

    def halves(self, variable: int, ceiling: float = _LOOK) -> list[ClauseSource]:
        """With the variable false and with it true. Both start from this source's order."""
        with self:
            hint = self.solver().hint(ceiling)
        formulas = (self._formula.extended((sign * (variable + 1), 0)) for sign in (-1, 1))
        return [ClauseSource(formula, self._engine, hint) for formula in formulas]

    def cost(self, ceiling: float = _LOOK, *, optimum: bool = False) -> float:
        """Nanoseconds for a count or an optimum; infinite if unknown. Plans for part of `ceiling`."""
        with self:
            return sum(cost for *_, cost in self.solver().forecast(optimum, ceiling))

    def explain(self) -> str:
        with self:
            pieces = self.solver().forecast(False, _LOOK)
        lines = []
        for on_tables, name in ((True, "tables"), (False, "diagram")):
            if group := [piece for piece in pieces if piece[0] == on_tables]:
                _, sizes, widths, costs = zip(*group, strict=True)
                shape = (
                    f"{len(group):,} components of up to" if len(group) > 1 else "1 component of"
                )
                width = f", width {max(widths)}" if on_tables else ""
                lines.append(
                    f"{name}: {shape} {max(sizes):,} variables{width}; {describe_cost(sum(costs))}"
                )
        return "\n".join(lines) or f"diagram: propagation settles it; {describe_cost(0)}"

    def _in_slices(self, question: Callable[[ClauseSource], T]) -> Iterator[T]:
        """The answer, or where memory is short, the answers for disjoint parts."""
        waiting = [(self, 0)]
        while waiting:
            part, depth = waiting.pop()
            try:
                with part:
                    answer = question(part)
            except OutOfMemory:
                variable = part.split_variable() if depth < _DEEPEST_SLICE else None
                if variable is None:
                    raise
                waiting += [(half, depth + 1) for half in part.halves(variable, 10 * _LOOK)]
            else:
                yield answer
