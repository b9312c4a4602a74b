"""Looks for symmetry once a question proves slow, and opens a race for those who can use it."""

from __future__ import annotations

import math
from copy import copy
from functools import cached_property

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.errors import OutOfMemory, OutOfWork
from allsat_wild.base.race import Withdrawn
from allsat_wild.engines import symmetries
from allsat_wild.engines.margins import matrix_of, may_be_matrix
from allsat_wild.engines.partition_tables import coloring_of
from allsat_wild.engines.semirings import SEMIRING_SUMS
from allsat_wild.engines.solver import head_start
from allsat_wild.model.model import Clauses, Constraints, Model, Stage, cached
from allsat_wild.model.nodes import Factor, Optimal, Product
from allsat_wild.model.symmetric import Colorings, Symmetric, constraints_under
from allsat_wild.queries.extremes import CommonWeight
from allsat_wild.queries.partition import LogCount, Probabilities
from allsat_wild.queries.query import Answers, Step
from allsat_wild.queries.selection import Sample
from allsat_wild.queries.sums import Count, Exists, SizeCounts
from allsat_wild.reductions.merged_branches import FEWEST_BITS
from allsat_wild.reductions.normal_form import normal_form
from allsat_wild.reductions.reduction import Alternative, Preparation, Reduction

_QUERIES = (Count, Exists, SizeCounts, Sample, *SEMIRING_SUMS)
_WRITING_COST = 1500  # ns for Python to write a clause of a coloring, and for its normal form
_MATRIX_LOOK = 1e4  # ns for each cell, to recognise a matrix in Python and start its tables
_LATEST_TURN = 1e9  # ns: from here on, even a small group is worth a race
_FACTOR_COST = 3e5  # ns to plan and ask one copy of a component, where weights tell them apart


@cached
def _repeated_components(model: Constraints) -> Product | None:
    """If much of the formula lies in components that have an isomorphic one."""
    if model.written().variables > _core.LARGEST_REMAINDER:
        return None
    try:
        found = _core.repeated_components(model.written(), head_start(model))
    except OutOfWork:
        return None
    if not found:
        return None
    factors = []
    for formula, copies in found:
        component = Clauses(formula)
        factors += [Factor(component, names) for names in copies]
    return Product(model.variables, factors)


@cached
def _symmetric(model: Constraints | Optimal) -> Symmetric:
    return Symmetric(model)


class FindSymmetry(Preparation[Constraints | Optimal]):
    """It leaves the race at its first turn unless there is symmetry. The less there is, the longer
    it lets the others try alone, since a race with more contestants slows them down."""

    models = (Constraints, Optimal)
    queries = (*_QUERIES, CommonWeight)

    def applies(self) -> bool:
        model, query = self.model, self.query
        stated = model.base if isinstance(model, Optimal) else model
        if model.ignores_symmetry or not isinstance(stated, Constraints):
            return False
        if isinstance(model, Optimal):
            is_optimum = isinstance(query, CommonWeight) and query.weights == model.weights
            if query.is_repeatable or not (is_optimum or isinstance(query, Count)):
                return False
        elif isinstance(query, CommonWeight):
            return False
        is_final = isinstance(stated, Clauses) and stated.stage is Stage.FINAL
        return stated.offers_formula and not is_final

    def setup(self) -> float:
        stated = constraints_under(self.model)
        if self.model is stated and may_be_matrix(stated):
            return _MATRIX_LOOK * stated.variables
        return head_start(stated)

    @cached_property
    def found(self) -> tuple[Model, float]:
        """The model to go on with, and the turn at which that is worth it."""
        try:
            return self._look()
        except OutOfMemory:
            if self.query.is_repeatable:
                raise
        raise Withdrawn

    def _look(self) -> tuple[Model, float]:
        model, stated = self.model, constraints_under(self.model)
        first = head_start(stated)
        if model is stated and (coloring_of(stated) or matrix_of(stated)):
            # These go ahead even of an estimate that is due.
            return _symmetric(model), self.setup() / tuning.PATIENCE
        if model is stated and (product := _repeated_components(stated)):
            return product, first + _FACTOR_COST * len(product.factors)
        bits = symmetries.symmetry_bits(stated)
        if bits < FEWEST_BITS:
            raise Withdrawn
        if bits >= symmetries.BREAK_EVEN_BITS:
            return _symmetric(model), first
        turn = tuning.TURN_GROWTH * first * math.exp2(symmetries.BREAK_EVEN_BITS - bits)
        return _symmetric(model), max(first, min(turn, _LATEST_TURN))

    def cost(self) -> float:
        return tuning.PATIENCE * self.found[1]

    def prepared(self, answers: Answers) -> Model:
        return self.found[0]

    def describe(self) -> str:
        if isinstance(product := self.found[0], Product):
            kinds = len({factor.model for factor in product.factors})
            return f"merge {len(product.factors):,} independent parts into {kinds:,} by isomorphism"
        stated = constraints_under(self.model)
        if coloring := coloring_of(stated):
            return f"use the symmetry of {coloring.colors - len(coloring.named):,} colors"
        if matrix_of(stated):
            return "use the symmetry of the columns of a matrix"
        return f"use {symmetries.describe_bits(symmetries.symmetry_bits(stated))}"


class InterchangeableColors(Reduction[Colorings]):
    """A shortcut to where the normal form would lead, which spares writing the clauses."""

    models = (Colorings,)
    queries = _QUERIES

    def step(self) -> Step | None:
        return self.via([(_symmetric(self.model), self.query)]) if self.model.variables else None


@cached
def _ignoring_symmetry(model: Symmetric) -> Model:
    base = model.base
    plain = copy(normal_form(base) if isinstance(base, Colorings) else base)
    plain.ignores_symmetry = True
    return plain


class WithoutSymmetry(Alternative[Symmetric]):
    models = (Symmetric,)
    description = "without the symmetry"

    def setup(self) -> float:
        stated = self.model.constraints
        if isinstance(stated, Colorings):
            return _WRITING_COST * stated.clause_count()
        return head_start(stated)  # they have had all the shorter turns

    def share(self) -> float:
        # Their favourite may cost `PATIENCE` turns, and so fits into the second of these trials.
        return (tuning.PATIENCE + 1) / tuning.TURN_GROWTH

    def step(self) -> Step:
        return self.via([(_ignoring_symmetry(self.model), self.query)])


class ExactWeights(Alternative[Symmetric]):
    """The engines for symmetry sum integers, which also answers a question in floating point."""

    models = (Symmetric,)
    queries = (LogCount, Probabilities)
    query: LogCount | Probabilities

    def applies(self) -> bool:
        return 2 * len(set(self.query.weights)) <= self.model.variables

    def setup(self) -> float:
        return tuning.SLOW_START

    def step(self) -> Step | None:
        return self.query.derived(self.model)
