"""Sub-families and set operations from the diagrams or the streams of their operands."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import chain
from typing import Any

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.diagrams import union_of
from allsat_wild.base.errors import OutOfWork
from allsat_wild.engines.diagram import BUILT_DIAGRAM, SELECTIONS, SUMS, on_diagram, sum_over_parts
from allsat_wild.engines.pivot import is_listed
from allsat_wild.engines.semirings import SEMIRING_SUMS
from allsat_wild.model.constraints import disjoint_cubes, formula_of
from allsat_wild.model.minimal import Extremal, MinimalHittingSets
from allsat_wild.model.model import Clauses, Compiled, Constraints, Model, cached
from allsat_wild.model.nodes import (
    DisjointUnion,
    OfSize,
    Optimal,
    SetOperation,
    Subfamily,
    Where,
    bottom_up,
)
from allsat_wild.queries.extremes import CommonWeight
from allsat_wild.queries.listing import CHEAP_DIAGRAM, DIAGRAM, PARTS, CheapDiagram, Compile, Parts
from allsat_wild.queries.query import Answers, Query, Step
from allsat_wild.queries.sums import Count, Exists, Sum
from allsat_wild.reductions.reduction import Alternative, LastResort


@cached
def _cubes(model: Where) -> list[set[int]] | None:
    return disjoint_cubes(model.constraints)


@cached
def _allowed(model: Where) -> Clauses:
    return Clauses(formula_of(model.variables, model.constraints))


def _restricted(model: Where, diagram: _core.Diagram, answers: Answers) -> _core.Diagram:
    if (cubes := _cubes(model)) is not None:
        return union_of(model.variables, [diagram.conditioned(cube) for cube in cubes])
    return diagram.intersection(answers.ask(_allowed(model), DIAGRAM).diagram)


class RestrictionFilter(LastResort[Where]):
    models = (Where,)
    queries = (Count, Exists, Compile, CheapDiagram, Parts)
    description = "filter the diagram of the wider family, or its stream if that is not cheap"

    def step(self) -> Step | None:
        model, query = self.model, self.query
        if isinstance(query, Parts):
            return self.via([(model.base, PARTS)], self._parts)
        if isinstance(query, Count) and isinstance(model.base, Extremal | MinimalHittingSets):
            return None  # their diagram may be far smaller than their stream
        if isinstance(query, Sum):
            return self.via([(model.base, PARTS)], self._sum)
        return self.via([(model.base, query)], self._diagram)

    def _parts(self, answers: Answers) -> Iterator[_core.Diagram]:
        return (_restricted(self.model, part, answers) for part in next(answers))

    def _sum(self, answers: Answers) -> Any:
        assert isinstance(self.query, Sum)
        return sum_over_parts(
            self._parts(answers), self.query, self.model.variables, answers.budget
        )

    def _diagram(self, answers: Answers) -> Compiled | None:
        model = self.model
        is_whole = self.query is DIAGRAM and answers.budget == math.inf
        if is_whole and is_listed(model.base) and not answers.ask(model.base, CHEAP_DIAGRAM):
            # Only the members that pass are kept, and their ranks follow the stream.
            parts = [_restricted(model, part, answers) for part in answers.ask(model.base, PARTS)]
            return Compiled(union_of(model.variables, parts))
        whole = next(answers)
        return None if whole is None else Compiled(_restricted(model, whole.diagram, answers))


class DiagramFilter(Alternative[Subfamily]):
    models = (OfSize, Optimal, Extremal)
    queries = (Compile, CommonWeight, *SUMS, *SELECTIONS)
    description = "build the whole diagram of the wider family, and filter it"

    def applies(self) -> bool:
        model, base = self.model, self.model.base
        if isinstance(model, OfSize):
            return isinstance(self.query, (Compile, Exists, *SEMIRING_SUMS, *SELECTIONS))
        if isinstance(model, Extremal):
            return isinstance(self.query, Compile)
        if isinstance(self.query, SELECTIONS):
            return False
        if isinstance(base, Constraints):
            return is_listed(base)
        return not isinstance(base, DisjointUnion)

    def step(self) -> Step:
        def join(answers: Answers) -> Any:
            key = DiagramFilter, answers.budget
            found = self.model.remember_attempt(key, lambda: self._filtered(answers))
            self.model.remember(BUILT_DIAGRAM, lambda: found)
            return on_diagram(found, self.query)

        return self.via([(self.model.base, DIAGRAM)], join)

    def _filtered(self, answers: Answers) -> Compiled:
        model, whole = self.model, next(answers).diagram
        if isinstance(model, Optimal):
            return Compiled(whole.heaviest(model.weights)[0])
        if isinstance(model, OfSize):
            if tuning.NODE_COST * whole.size * math.isqrt(model.size) > answers.budget:
                raise OutOfWork  # a node is copied for each size that can reach it
            return Compiled(whole.of_size(model.size))
        assert isinstance(model, Extremal)
        found = _core.extremal(whole, model.maximal, False, answers.budget)
        if found is None:
            raise OutOfWork
        return Compiled(found)


class SizeFilter(Alternative[OfSize]):
    """It wins if the wider family's stream soon comes to a member of the size."""

    models = (OfSize,)
    queries = (Parts,)
    description = "filter the stream of the wider family"

    def __init__(self, model: OfSize, query: Query[Any]) -> None:
        super().__init__(model, query)
        self._stream: Iterator[_core.Diagram] | None = None

    def step(self) -> Step:
        return self.via([(self.model.base, PARTS)], self._from_first_member)

    def _from_first_member(self, answers: Answers) -> Iterator[_core.Diagram]:
        self._stream = self._stream or iter(next(answers))
        size, spent = self.model.size, 0.0
        for whole in self._stream:
            first = whole.of_size(size)
            if not first.is_empty:
                return chain([first], (each.of_size(size) for each in self._stream))
            spent += tuning.PART_COST + tuning.CLAUSE_COST * whole.size
            if spent > answers.budget:
                raise OutOfWork
        return iter(())


class Combination(LastResort[SetOperation]):
    models = (SetOperation,)
    queries = (Compile, CheapDiagram)

    def describe(self) -> str:
        return f"the {self.model.operation} of two diagrams, which can be far larger than both"

    def step(self) -> Step:
        nodes = list(bottom_up(self.model))
        operands = [each for each in nodes if not isinstance(each, Where | SetOperation)]

        def join(answers: Answers) -> Compiled | None:
            known: dict[Model, _core.Diagram] = {}
            for each in nodes:
                if isinstance(each, Where):
                    known[each] = _restricted(each, known[each.base], answers)
                elif isinstance(each, SetOperation):
                    known[each] = _combined(each, known[each.first], known[each.second])
                elif operand := next(answers):
                    known[each] = operand.diagram
                else:
                    return None
            return Compiled(known[self.model])

        return self.via([(each, self.query) for each in operands], join)


def _combined(model: SetOperation, first: _core.Diagram, second: _core.Diagram) -> _core.Diagram:
    if first.arrays() == second.arrays():
        return union_of(model.variables, []) if model.operation == "difference" else first
    combined: _core.Diagram = getattr(first, model.operation)(second)
    return combined
