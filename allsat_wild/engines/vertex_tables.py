"""Matchings of any kind, by tables with one bit for each vertex on the frontier of a sweep."""

from __future__ import annotations

import math

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.diagrams import Batch
from allsat_wild.base.race import Withdrawn
from allsat_wild.base.reals import real_power, real_product, real_ratio
from allsat_wild.engines.edge_weights import EdgeSums, Ratios
from allsat_wild.engines.engine import answers
from allsat_wild.model.matchings import Matchings
from allsat_wild.model.model import Compiled, cached
from allsat_wild.queries.listing import CheapDiagram, Compile
from allsat_wild.queries.partition import LogCount, Probabilities, Shares
from allsat_wild.queries.selection import Sample
from allsat_wild.queries.sums import Marginals, SizeCounts

_QUICK_LOOK = 4e6  # transitions: the order for an estimate is planned as if for so long a sweep
_LONGEST_SWEEP = 1e12  # transitions: hours, on tables that hardly fit any memory
_TRANSITION_COST = 7  # ns, apart from the arithmetic
_WORD_COST = 1.5  # ns to add, or to multiply and add, one word
_LISTING_COST = 30  # ns to list a transition for a polynomial, and to bound its size
_PASS_COST = 8  # ns for a transition at eight points
_STEP_COST = 500  # ns to set up the table of one vertex
_BACKWARD_COST = 3  # forward passes for marginals or samples
_DRAWN_VERTEX_COST = 30  # ns for each vertex of a draw
_NODE_COST = 100  # ns for a transition of a diagram
_MOST_LISTED_EDGES = 150  # a connected graph with more has, as a rule, millions of members


@cached
def _planned(model: Matchings, ceiling: float) -> _core.MatchingSweep | None:
    return model.rules().sweep(model.kind == "maximal", ceiling)


class VertexTables(EdgeSums):
    def applies(self) -> bool:
        if not super().applies():
            return False
        if not isinstance(self.query, Compile | CheapDiagram):
            return True
        # Clauses give fewer rows, since they find stars and components. That tells where the
        # members are few enough to list, and in all the matchings of a sparse graph.
        model, sweep = self.model, _planned(self.model, _QUICK_LOOK)
        if sweep is None:
            return False
        is_long = model.variables > _MOST_LISTED_EDGES and model.kind in ("perfect", "maximal")
        is_ours = is_long and model.rules().is_connected()
        return is_ours or sweep.transitions >= tuning.SWEEP_FEWEST_FOR_DIAGRAM

    def quick_sweep(self) -> _core.MatchingSweep:
        """From a quick search for an order, which is good enough for an estimate."""
        sweep = _planned(self.model, _QUICK_LOOK)
        if sweep is None or sweep.transitions >= _LONGEST_SWEEP:
            raise Withdrawn
        return sweep

    def sweep(self) -> _core.MatchingSweep:
        """The one to run: a long sweep is worth a longer search."""
        quick = self.quick_sweep()
        if quick.transitions <= _QUICK_LOOK:
            return quick
        return _planned(self.model, math.inf) or quick

    def cost(self, planning: float, incumbent: float) -> float:
        model, query = self.model, self.query
        if incumbent < _STEP_COST * (model.vertices + model.variables):
            return math.inf  # not worth the search for an order
        transitions = self.quick_sweep().transitions
        if planning > _TRANSITION_COST * transitions / tuning.PLANNING_LUCK**0.5:
            transitions = self.sweep().transitions
        if isinstance(query, Compile):
            return _NODE_COST * transitions
        # Two vertices share each choice of an edge, and the average table has a third of the bits.
        bits = sum(count * math.log2(1 + degree) for degree, count in model.degrees().items()) / 6
        words = 1 + bits / 64
        if isinstance(query, SizeCounts):
            # From both ends, the average table has a third of the degree, and half of these bits.
            passes = (1 + model.vertices / 48) * (1 + bits / 98)
            each = _LISTING_COST + _PASS_COST * passes
            return transitions * each + _STEP_COST * model.vertices * (1 + passes / 8)
        if isinstance(query, LogCount | Probabilities):
            words = 2
        elif (length := self.ratios.bit_length()) > 1:
            words = (words + model.vertices * length / 128) * math.ceil(length / 64)
        cost = transitions * (_TRANSITION_COST + _WORD_COST * words) + _STEP_COST * model.vertices
        both_ways = _BACKWARD_COST * cost
        if isinstance(query, Sample):
            return both_ways + _DRAWN_VERTEX_COST * model.vertices * query.draws
        if isinstance(query, Marginals):
            return both_ways + transitions * _WORD_COST * words**2
        return both_ways if isinstance(query, Probabilities) else cost

    def describe(self) -> str:
        sweep = self.quick_sweep()
        shape = f"{'tree' if sweep.joins else 'path'} of {self.model.vertices:,} vertices"
        return f"vertex tables: a {shape}, {sweep.width} bits wide"

    @answers(Compile)
    def compile(self, query: Compile, budget: float) -> Compiled:
        return Compiled(self.sweep().compile(budget / _NODE_COST))

    @answers(SizeCounts)
    def size_counts(self, query: SizeCounts, budget: float) -> list[int]:
        return self.sweep().size_counts()

    def power(self) -> int:
        return self.model.vertices + len(self.model.parents)

    def exact(self, ratios: Ratios, by_edge: bool) -> tuple[int, list[int]]:
        return self.sweep().exact(ratios.numerators, ratios.denominator, by_edge)

    def rounded(self, ratios: Ratios, shares: bool) -> Shares | None:
        if 0 in (ratios.numerators or ()):
            return None
        found = self.sweep().rounded(ratios.numerators, ratios.denominator, shares)
        if found is None:
            return None
        total, outs, ins = found
        factor = real_power(real_ratio(ratios.denominator, 1), self.power())
        return real_product([total, factor]), outs, ins

    def draw(self, ratios: Ratios, query: Sample) -> Batch:
        return self.sweep().sample(
            ratios.numerators, ratios.denominator, query.draws, query.words()
        )
