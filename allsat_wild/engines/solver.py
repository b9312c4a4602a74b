"""Any formula, by whichever of tables and search wins the core's race for each component."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from allsat_wild import _core
from allsat_wild.base import coefficients, tuning
from allsat_wild.base.diagrams import Batch
from allsat_wild.base.errors import OutOfWork
from allsat_wild.base.outlook import HOPELESS_JOB
from allsat_wild.engines.diagram import Compiler
from allsat_wild.engines.engine import Engine, answers, describe_cost
from allsat_wild.engines.semirings import SEMIRING_SUMS, SemiringSum, semiring_sum
from allsat_wild.model.constraints import extended
from allsat_wild.model.graphs import MaximalSets
from allsat_wild.model.matchings import Matchings
from allsat_wild.model.model import Clauses, Compiled, Constraints, Stage, cached
from allsat_wild.model.nodes import Optimal
from allsat_wild.model.optima import Component, SmallComponents
from allsat_wild.queries.extremes import CommonWeight, Terms, TopCounts
from allsat_wild.queries.listing import Compile, Stream
from allsat_wild.queries.partition import Probabilities
from allsat_wild.queries.query import Query
from allsat_wild.queries.selection import Member, Rank, Sample
from allsat_wild.queries.sums import Count, Exists, Marginals, SizeCounts, WeightedCount

_PASSES: dict[type, float] = {
    Compile: 20,
    Marginals: 6,
    **dict.fromkeys((WeightedCount, Probabilities, Sample, Member, Rank), 3),
}
"""What a query costs as a multiple of a count: its passes over the tables, roughly."""
_SLOW = 1e9  # ns: a reader of a plan needs no word on what races tables that take less
_LONG_POLYNOMIAL = 12_000  # variables: on a random tree the two ways are about level here
_THIN_WIDTH = 5  # variables: a wider table makes a diagram of many nodes for each
_POLYNOMIAL_NODE_COST = 5e3  # ns at the least, for Python to fold one node's long polynomial
_BEST_TERM = "best term"  # the key under which an `Optimal` remembers its optimum and count


@cached
def solver(model: Constraints) -> _core.Solver:
    """Use it only under the model's lock."""
    return _core.Solver(model.written(), model.engine, model.hint)


@contextmanager
def solving(model: Constraints, budget: float) -> Iterator[_core.Solver]:
    """The model's solver, which raises `OutOfWork` if a component takes more than the budget."""
    if budget < setup_cost(model):
        raise OutOfWork
    with model:
        solver(model).budget = budget
        try:
            yield solver(model)
        finally:
            solver(model).budget = math.inf


def setup_cost(model: Constraints) -> float:
    return tuning.CLAUSE_COST * model.clause_count()


def head_start(model: Constraints) -> float:
    """The solver's trial before reductions study the problem. They all enter at this one turn,
    since the solver starts afresh after each."""
    return min(
        tuning.HEAD_START + tuning.STUDY * setup_cost(model),
        tuning.LONGEST_HEAD_START + setup_cost(model),
    )


def forecast(
    model: Constraints,
    incumbent: float = math.inf,
    *,
    optimum: bool = False,
    most_planning: float = math.inf,
) -> float:
    """Nanoseconds for a count or an optimum; infinite if unknown. No earlier question sways it.

    Planning takes a share of that cost, and less if it is unlikely to beat `incumbent`.
    """
    with model:
        return sum(cost for *_, cost in solver(model).forecast(optimum, incumbent, most_planning))


def _is_long_and_thin(solver: _core.Solver) -> bool:
    """Whether FLINT's products along a diagram are likely to beat tables of residues.

    Changing primes takes time cubic in the variables, which tells where the tables cost nothing.
    """
    if solver.variables < _LONG_POLYNOMIAL:
        return False
    components = solver.forecast(False, math.inf, 0)
    is_thin = all(not on_tables or width <= _THIN_WIDTH for on_tables, _, width, _ in components)
    return is_thin and any(tables and size >= _LONG_POLYNOMIAL for tables, size, *_ in components)


def size_counts(solver: _core.Solver) -> list[int]:
    factors = solver.size_factors()
    nodes = sum(each.size for each in factors if not isinstance(each, list))
    if _POLYNOMIAL_NODE_COST * nodes > solver.budget:
        raise OutOfWork
    return coefficients.multiply(
        [f if isinstance(f, list) else coefficients.size_counts_of(f) for f in factors]
    )


def halves(model: Constraints, most_planning: float) -> list[tuple[int, Clauses]]:
    """A literal and its negation, each with its part. Nothing if every variable is fixed."""
    most_planning = min(most_planning, tuning.LONGEST_SLICING)
    with model:
        v, hint = solver(model).split_variable(most_planning), solver(model).hint(most_planning)
    if v is None:
        return []
    return [
        (x, Clauses(extended(model.written(), [(x,)]), model.engine, hint, stage=Stage.FINAL))
        for x in (-v - 1, v + 1)
    ]


@cached
def on_tables(model: Constraints) -> Constraints:
    """Where propagation gains little, the search is no match for cheap tables."""
    return model if model.propagates else Clauses(model.written(), _core.Engine.TABLES)


def _described(model: Constraints, planning: float, passes: float, *, optimum: bool) -> list[str]:
    with model:
        components = solver(model).forecast(optimum, math.inf, planning)
    lines = []
    for are_tables, name in ((True, "tables"), (False, "search")):
        if group := [each for each in components if each[0] == are_tables]:
            _, sizes, widths, costs = zip(*group, strict=True)
            shape = f"{len(group):,} components of up to" if len(group) > 1 else "1 component of"
            width = f", width {max(widths)}" if are_tables else ""
            cost = describe_cost(passes * sum(costs))
            lines.append(f"{name}: {shape} {max(sizes):,} variables{width}; {cost}")
    has_slow_tables = any(are_tables and cost > _SLOW for are_tables, *_, cost in components)
    if has_slow_tables and model.propagates and model.engine == _core.Engine.AUTO:
        lines.append("  a search may get turns first, and finish long before that")
    if any(cost == math.inf for *_, cost in components):
        with model:
            wide = solver(model).widest_tables(planning)
        if wide and wide[1] > 1e9 * HOPELESS_JOB:
            lines.append(f"  not tables, of width {wide[0]}: {describe_cost(passes * wide[1])}")
    return lines or [f"propagation settles it; {describe_cost(0)}"]


class Solver(Engine[Constraints]):
    models = (Constraints,)
    needs_tables = True

    def applies(self) -> bool:
        if isinstance(self.query, TopCounts) and self.query.is_most_of_polynomial():
            return False
        return self.model.offers_formula

    def passes(self) -> float:
        if isinstance(self.query, SizeCounts):
            return 1 + self.model.variables / 8  # one for every four points
        return _PASSES.get(type(self.query), 1)

    def setup(self) -> float:
        return setup_cost(self.model)

    def cost(self, planning: float, incumbent: float) -> float:
        passes = self.passes()
        return passes * forecast(
            on_tables(self.model),
            incumbent / passes,
            most_planning=tuning.PLANNING_SHARE * planning,
        )

    def share(self) -> float:
        match self.model:
            case MaximalSets():  # only on a sparse graph does the search fall into components
                return 1 if self.model.conflict_degree() < tuning.SPARSE_DEGREE else 0
            case Matchings():
                return tuning.UNLIKELY
        return 1

    def explained(self, planning: float) -> list[str]:
        return _described(self.model, planning, self.passes(), optimum=False)

    @answers(Count)
    def count(self, query: Query[Any], budget: float) -> int:
        model, cheap = self.model, tuning.CHEAP_TABLES
        if not model.propagates and forecast(on_tables(model), most_planning=cheap / 10) < cheap:
            model = on_tables(model)
        with solving(model, budget) as core:
            return core.count()

    @answers(Exists)
    def exists(self, query: Exists, budget: float) -> bool:
        return self.count(query, budget) > 0

    @answers(SizeCounts)
    def size_counts(self, query: SizeCounts, budget: float) -> list[int]:
        with solving(self.model, budget) as core:
            if _is_long_and_thin(core) and (diagram := core.diagram(budget)):
                return coefficients.size_counts_of(diagram)
            return size_counts(core)

    @answers(*SEMIRING_SUMS)
    def in_semiring(self, query: SemiringSum, budget: float) -> Any:
        with solving(self.model, budget) as core:
            return semiring_sum(core, query)

    @answers(Compile)
    def compile(self, query: Compile, budget: float) -> Compiled:
        with solving(self.model, budget) as core:
            if diagram := core.diagram(budget):
                return Compiled(diagram)
        raise OutOfWork

    @answers(Member)
    def member(self, query: Member, budget: float) -> list[int]:
        with self.model:
            return self._selector(budget).member(query.rank)

    @answers(Rank)
    def rank(self, query: Rank, budget: float) -> int | None:
        with self.model:
            return self._selector(budget).rank(query.member)

    @answers(Sample)
    def sample(self, query: Sample, budget: float) -> Batch | None:
        with self.model:
            return self._selector(budget).sample(query.weights, query.draws, query.words())

    def _selector(self, budget: float) -> _core.Selector:
        def build() -> _core.Selector:
            with solving(self.model, budget) as core:
                return _core.Selector(core)

        return self.model.remember_attempt((_core.Selector, budget), build)


class SolverOptimum(Compiler[Optimal]):
    """The same engines on the semiring of best terms. A count needs no diagram."""

    models = (Optimal,)
    queries = (*Compiler.queries, Stream)
    needs_tables = True

    def __init__(self, model: Optimal, query: Query[Any]) -> None:
        super().__init__(model, query)
        self.component = model if isinstance(model, Component) else None

    @property
    def base(self) -> Constraints:
        assert isinstance(self.model.base, Constraints)
        return self.model.base

    def applies(self) -> bool:
        if isinstance(self.model, SmallComponents) or (self.component and self.query.is_lazy):
            return False
        return isinstance(self.model.base, Constraints) and self.model.base.offers_formula

    def takes_best_term(self) -> bool:
        if isinstance(self.query, CommonWeight) and not self.query.is_repeatable:
            return list(self.query.weights) == list(self.model.weights)
        return isinstance(self.query, Count)

    def is_known(self) -> bool:
        return self.takes_best_term() and self.model.recall(_BEST_TERM) is not None

    def cost(self, planning: float, incumbent: float) -> float:
        if self.is_known():
            return tuning.PART_COST
        return forecast(
            self.base, incumbent, optimum=True, most_planning=tuning.PLANNING_SHARE * planning
        )

    def setup(self) -> float:
        if self.is_known():
            return 0
        # A dense graph is seldom narrow, and planning it takes longer than most searches.
        is_dense = self.component is not None and self.component.is_dense
        return setup_cost(self.base) * (tuning.DENSE_HEAD_START if is_dense else 1)

    def share(self) -> float:
        return 0 if self.component else 1  # on a graph, the searches with bounds are better

    def explained(self, planning: float) -> list[str]:
        lines = _described(self.base, planning, 1, optimum=True)
        return [f"keep the members of best weight, by {lines[0]}", *lines[1:]]

    def compile(self, budget: float) -> _core.Diagram:
        with solving(self.base, budget) as core:
            return core.optimum(self.model.weights)

    def attempt(self, budget: float) -> Any:
        if not self.takes_best_term():
            return super().attempt(budget)

        def best_term() -> tuple[int | None, int]:
            with solving(self.base, budget) as core:
                terms: Terms = semiring_sum(core, TopCounts(1, self.model.weights))
            return terms[0] if terms else (None, 0)

        weight, count = self.model.remember(_BEST_TERM, best_term)
        return count if isinstance(self.query, Count) else weight
