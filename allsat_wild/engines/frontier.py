"""Sums and exact covers by a dynamic program along one order: see cpp/engines/frontier."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import accumulate
from typing import Any, TypeVar

from allsat_wild import _core
from allsat_wild.base import coefficients, tuning
from allsat_wild.base.batches import packed
from allsat_wild.base.diagrams import Batch, parts_of_members, polled
from allsat_wild.base.errors import OutOfMemory, OutOfWork
from allsat_wild.base.limits import current_limits
from allsat_wild.base.race import Withdrawn
from allsat_wild.base.reals import Real, real_log, real_product, real_ratio
from allsat_wild.engines.diagram import SUMS, Compiler, on_diagram
from allsat_wild.engines.engine import Engine, M, answers
from allsat_wild.engines.frontier_search import ORDER_COSTS, Outlook, Search, search
from allsat_wild.engines.solver import Solver
from allsat_wild.model.formulas import fit_a_word, is_for_any_engine
from allsat_wild.model.model import Clauses, Compiled, Stage, cached
from allsat_wild.model.nodes import Optimal
from allsat_wild.queries.extremes import CommonWeight, TopCounts
from allsat_wild.queries.listing import Compile, Parts, Stream
from allsat_wild.queries.partition import LogCount, Probabilities, Shares, is_blurred
from allsat_wild.queries.query import Query
from allsat_wild.queries.selection import Member, Rank, Sample
from allsat_wild.queries.sums import Count, Exists, Marginals, Pairs, SizeCounts, WeightedCount

T = TypeVar("T")

_HEAD_START = 2e8  # ns in which most searches end that suit the problem at all
_ARC_COST = 15  # ns in a pass over the layers
_CELL_COST = 1.5  # ns to add one limb of a cell to another
_REAL_PASSES = 4  # a pass in floats takes as long as so many in one limb
_DIAGRAM_PASSES = 60  # and so does making a node of each cell
_LARGEST_PART = 256  # members in one part of a stream


class _Record:
    """What the searches on a model have shown. They all take the same course, so what a budget
    reaches does not depend on earlier questions."""

    def __init__(self) -> None:
        self.outlooks: list[Outlook] = []
        self.layers: _core.Layers | None = None


@cached
def _record(model: Clauses) -> _Record:
    return _Record()


class _OnLayers(Engine[M]):
    """The search, as far as a race lets it go. Its states go when the race ends."""

    def __init__(self, model: M, query: Query[Any]) -> None:
        super().__init__(model, query)
        self._search: Search | None = None
        self._reports = self._reached = 0  # of this search, and of the record

    @property
    def base(self) -> Clauses:
        raise NotImplementedError

    def passes(self) -> float:
        """What the answer takes, as a multiple of a count."""
        raise NotImplementedError

    def applies(self) -> bool:
        if not is_for_any_engine(self.base):
            return False
        formula = self.base.written()
        if formula.is_cnf or formula.visible < formula.variables:
            return False
        if self.base.stage is not Stage.FINAL:
            return True
        # A copy with its sums spelt out as clauses would only repeat the search on the original.
        return 2 * sum(len(linear[0]) for linear in formula.linears()) > formula.literal_count

    def setup(self) -> float:
        literals = self.base.written().literal_count
        return 2 * tuning.FIRST_TURN + ORDER_COSTS[0] * literals

    def share(self) -> float:
        # Planning does the work. This only keeps the turns from being skipped.
        return tuning.UNLIKELY

    def cost(self, planning: float, incumbent: float) -> float:
        allowed = min(tuning.LIKELY * planning, _HEAD_START + tuning.UNLIKELY * planning)
        try:
            outlook = self._search_within(min(allowed, incumbent))
        except OutOfMemory:
            if self.query.is_repeatable:
                raise
            raise Withdrawn from None
        if outlook is not None:
            return outlook.cost * (1 + self.passes() / 10)  # a pass takes a tenth of the search
        return self._answer_cost()

    def _answer_cost(self) -> float:
        limb_cost = _CELL_COST * self.layers.shifted_cells * self.passes()
        return tuning.PART_COST + _ARC_COST * self.layers.arcs + limb_cost

    def require_layers(self, budget: float) -> None:
        if self._search_within(budget) is not None or self._answer_cost() > budget:
            raise OutOfWork

    @property
    def layers(self) -> _core.Layers:
        layers = _record(self.base).layers
        assert layers is not None
        return layers

    def _search_within(self, budget: float) -> Outlook | None:
        """Where it stops, or None if it gets to the end."""
        record = _record(self.base)
        with self.base:
            while True:
                while self._reached == len(record.outlooks):
                    if record.layers is not None:
                        return None
                    self._go_on(record)
                if record.outlooks[self._reached].planning > budget:
                    return record.outlooks[self._reached]
                self._reached += 1

    def _go_on(self, record: _Record) -> None:
        running, self._search = self._search or search(self.base.written()), None
        try:
            outlook = next(running)
        except StopIteration as end:
            record.layers = end.value
            return
        except BaseException:
            self._reports = 0
            raise
        if outlook.bytes > current_limits().memory / 2 and not self.query.is_repeatable:
            raise Withdrawn  # the states stay from turn to turn, and would starve the others
        self._search, self._reports = running, self._reports + 1
        if self._reports > len(record.outlooks):
            record.outlooks.append(outlook)


def _by_option(
    layers: _core.Layers, weights: Sequence[tuple[T, T]], one: T, times: Callable[[T, T], T]
) -> list[list[T]]:
    """The weight of each option of each step. Option 0 leaves all its variables out."""
    steps = []
    for step in polled(layers.steps()):
        outs = [weights[v][0] for v in step]
        before = [*accumulate(outs, times, initial=one)]
        after = [*accumulate(reversed(outs), times, initial=one)][::-1]
        options = ((before[i], weights[v][1], after[i + 1]) for i, v in enumerate(step))
        steps.append([before[-1], *(reduce(times, factors) for factors in options)])
    return steps


def _exact_weights(layers: _core.Layers, weights: Pairs | None) -> list[list[int]]:
    if weights is None:
        return [[1] * (1 + len(step)) for step in layers.steps()]
    return _by_option(layers, weights, 1, operator.mul)


@cached
def _ranking(model: Clauses) -> _core.Ranking:
    layers = _record(model).layers
    assert layers is not None
    return _core.Ranking(layers, _exact_weights(layers, None))


@cached
def _diagram(model: Clauses) -> Compiled:
    layers = _record(model).layers
    assert layers is not None
    return Compiled(layers.diagram(()))


class Frontier(_OnLayers[Clauses]):
    models = (Clauses,)

    @property
    def base(self) -> Clauses:
        return self.model

    def applies(self) -> bool:
        return super().applies() and Solver(self.model, self.query).applies()

    def describe(self) -> str:
        return "dynamic program: the states of the open constraints, and an array for a large sum"

    def _needs_diagram(self) -> bool:
        if isinstance(self.query, WeightedCount | Marginals):
            return any(min(pair) < 0 for pair in self.query.weights or ())
        return isinstance(self.query, Compile | TopCounts)

    def passes(self) -> float:
        query, n = self.query, self.model.variables
        if self._needs_diagram():
            return _DIAGRAM_PASSES
        limbs = 1.0
        if isinstance(query, WeightedCount | Marginals | Sample) and query.weights:
            limbs += sum(max(pair).bit_length() for pair in query.weights) / 128
        match query:
            case SizeCounts():
                return n / 2
            case Marginals():
                return limbs * (2 + limbs)
            case LogCount():
                return _REAL_PASSES
            case Probabilities():
                return 3 * _REAL_PASSES
        return limbs

    def attempt(self, budget: float) -> Any:
        self.require_layers(budget)
        if self._needs_diagram():
            return self.from_diagram(self.query, budget)
        return super().attempt(budget)

    @answers(Compile, TopCounts)
    def from_diagram(self, query: Query[T], budget: float) -> T:
        return on_diagram(_diagram(self.model), query)

    @answers(Count, WeightedCount)
    def total(self, query: Query[Any], budget: float) -> int:
        weights = query.weights if isinstance(query, WeightedCount) else None
        return self.layers.exact(_exact_weights(self.layers, weights), False)[0]

    @answers(Exists)
    def exists(self, query: Exists, budget: float) -> bool:
        return self.total(query, budget) > 0

    @answers(SizeCounts)
    def size_counts(self, query: SizeCounts, budget: float) -> list[int]:
        """The polynomial's value at a power of 2 above the count has the coefficients as digits."""
        size = 8 * (1 + self.total(query, budget).bit_length() // 64)  # bytes: whole limbs
        value = self.total(WeightedCount([(1, 256**size)] * self.model.variables), budget)
        return coefficients.of_digits(value, size)

    @answers(Marginals)
    def marginals(self, query: Marginals, budget: float) -> list[int]:
        _, parts = self.layers.exact(_exact_weights(self.layers, query.weights), True)
        counts = [0] * self.model.variables
        for step, (_, *own) in zip(self.layers.steps(), parts, strict=True):
            for v, count in zip(step, own, strict=True):
                counts[v] = count
        return counts

    @answers(LogCount)
    def log_count(self, query: LogCount, budget: float) -> float:
        log = real_log(self._rounded(query, by_option=False)[0])
        return math.nan if is_blurred(log, self.model.variables) else log

    @answers(Probabilities)
    def probabilities(self, query: Probabilities, budget: float) -> Shares:
        total, parts = self._rounded(query, by_option=True)
        outs, ins = [1.0] * self.model.variables, [0.0] * self.model.variables
        if total[0] == 0:
            return total, outs, ins
        for step, own in zip(self.layers.steps(), parts, strict=True):
            shares = [math.ldexp(x / total[0], exponent - total[1]) for x, exponent in own]
            before, after = [*accumulate(shares)], [*accumulate(reversed(shares), initial=0.0)]
            for i, v in enumerate(step):  # by adding the others, since 1 - x would cancel
                outs[v], ins[v] = before[i] + after[len(step) - 1 - i], shares[i + 1]
        return total, outs, ins

    def _rounded(
        self, query: LogCount | Probabilities, *, by_option: bool
    ) -> tuple[Real, list[list[Real]]]:
        weights = [
            (real_ratio(*out.as_integer_ratio()), real_ratio(*inside.as_integer_ratio()))
            for out, inside in query.weights
        ]
        options = _by_option(self.layers, weights, (1.0, 0), lambda x, y: real_product([x, y]))
        return self.layers.rounded(options, by_option)

    @answers(Member)
    def member(self, query: Member, budget: float) -> list[int]:
        return _ranking(self.model).member(query.rank)

    @answers(Rank)
    def rank(self, query: Rank, budget: float) -> int | None:
        return _ranking(self.model).rank(query.member)

    @answers(Parts)
    def parts(self, query: Parts, budget: float) -> Iterator[_core.Diagram]:
        ranking = _ranking(self.model)
        members = map(ranking.member, polled(range(ranking.total())))
        return parts_of_members(self.model.variables, members, _LARGEST_PART)

    @answers(Sample)
    def sample(self, query: Sample, budget: float) -> Batch | None:
        if query.weights is None:
            ranking = _ranking(self.model)
        else:
            ranking = _core.Ranking(self.layers, _exact_weights(self.layers, query.weights))
        if not (total := ranking.total()):
            return None
        generator = query.generator()
        members = (ranking.member(generator.randrange(total)) for _ in range(query.draws))
        return packed(query.draws, self.model.variables, members)


class FrontierOptimum(_OnLayers[Optimal], Compiler[Optimal]):
    """The best total for each cell, and then the diagram of the paths that keep to it."""

    models = (Optimal,)
    queries = (Compile, CommonWeight, Stream, *SUMS)

    @property
    def base(self) -> Clauses:
        return self.model.base  # type: ignore[return-value]

    def applies(self) -> bool:
        return super().applies() and fit_a_word(self.model.weights)

    def passes(self) -> float:
        return 3

    def describe(self) -> str:
        return "keep the members of best weight, by a dynamic program over the open constraints"

    def compile(self, budget: float) -> _core.Diagram:
        self.require_layers(budget)
        return self.layers.diagram(self.model.weights)
