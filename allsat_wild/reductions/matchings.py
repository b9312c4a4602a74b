"""Turns optima and restrictions of matchings into plain rules, drops the edges that those decide,
and splits what is left. It all takes polynomial time: see cpp/engines/matchings/structure.hpp."""

from __future__ import annotations

from collections.abc import Sequence

from allsat_wild.base import tuning
from allsat_wild.engines.edge_weights import pairs_of
from allsat_wild.engines.semirings import SEMIRING_SUMS
from allsat_wild.engines.solver import forecast, setup_cost
from allsat_wild.model.constraints import disjoint_cubes, unit_of
from allsat_wild.model.graphs import IndependentSets
from allsat_wild.model.matchings import Matchings
from allsat_wild.model.model import Compiled, Model, cached
from allsat_wild.model.nodes import (
    DisjointUnion,
    Factor,
    OfSize,
    Optimal,
    Product,
    Where,
    all_in,
    renamed,
)
from allsat_wild.queries.listing import Stream
from allsat_wild.queries.query import Step
from allsat_wild.queries.selection import Sample
from allsat_wild.queries.sums import Exists, Support
from allsat_wild.reductions.reduction import Reduction, Rewrite


def _split(model: Matchings, weights: Sequence[int] = ()) -> Model:
    if (found := model.rules().structure(weights, tuning.MATCHING_SMALL_PART)) is None:
        return Compiled.empty(model.variables)
    forced, parts = found
    has_one_size = model.has_one_size or (len(set(weights)) == 1 and weights[0] != 0)
    factors = []
    for edges, *rules in parts:
        part = Matchings.covering(*rules)  # type: ignore[arg-type]
        part.is_reduced = part.never_empty = True
        part.has_one_size |= has_one_size
        factors.append(Factor(part, edges))
    if forced:
        factors.append(all_in(forced))
    if len(parts) == 1 and parts[0][0] == list(range(model.variables)):
        return factors[0].model
    return Product(model.variables, factors)


class MatchingStructure(Rewrite[Matchings]):
    models = (Matchings,)

    def applies(self) -> bool:
        if self.model.is_tiny() and not isinstance(self.query, Exists | Support):
            return False
        return self.model.kind != "maximal" and not self.model.is_reduced

    def rewritten(self) -> Model:
        return _split(self.model)


class AllMatchingsAsSets(Rewrite[Matchings]):
    """The ac-algorithm streams the line graph's independent sets in far fewer rows."""

    models = (Matchings,)
    queries = (Stream,)

    def rewritten(self) -> Model | None:
        graph = self.model.conflict_graph()
        return None if graph is None else IndependentSets(graph)


class OptimalMatchings(Rewrite[Optimal]):
    models = (Optimal,)
    description = "state the optima as rules, by blossoms (Gallai and Edmonds) or an exact dual"

    def applies(self) -> bool:
        base = self.model.base
        if not isinstance(base, Matchings):
            return False
        # With positive weights, the heaviest of all matchings are maximal anyway.
        return base.kind != "maximal" or min(self.model.weights, default=1) > 0

    def rewritten(self) -> Model:
        assert isinstance(self.model.base, Matchings)
        return _split(self.model.base, self.model.weights)


@cached
def _matching_number(model: Matchings) -> int:
    return model.rules().matching_number()


class MaximumSize(Rewrite[OfSize]):
    """The last term of the polynomial needs none of the others."""

    models = (OfSize,)

    def rewritten(self) -> Model | None:
        base, size = self.model.base, self.model.size
        if not isinstance(base, Matchings) or base.kind not in ("all", "maximal"):
            return None
        if size > _matching_number(base):
            return Compiled.empty(base.variables)
        return Optimal(base, [1] * base.variables) if size == _matching_number(base) else None


class FixedEdges(Rewrite[Where]):
    """An edge that is out is deleted. One that is in is the only edge at two required vertices."""

    models = (Where,)

    def applies(self) -> bool:
        return isinstance(self.model.base, Matchings) and self.model.base.kind != "maximal"

    def rewritten(self) -> Model | None:
        base, constraints = self.model.base, self.model.constraints
        assert isinstance(base, Matchings)
        if units := {unit for unit in map(unit_of, constraints) if unit}:
            return Where(_with_units(base, units), (c for c in constraints if not unit_of(c)))
        cubes = disjoint_cubes(constraints) if constraints else None
        if cubes is None or (len(cubes) > 1 and _has_easy_clauses(base)):
            return None
        return DisjointUnion(base.variables, [_with_units(base, cube) for cube in cubes])


@cached
def _has_easy_clauses(model: Matchings) -> bool:
    easy = tuning.MATCHING_EASY_CLAUSES
    return setup_cost(model) <= easy and forecast(model, easy, most_planning=easy) < easy


class ZeroWeights(Reduction[Matchings]):
    """A weight of 0 decides its edge, and determinants and ratios cannot take it."""

    models = (Matchings,)
    queries = (*SEMIRING_SUMS, Sample)
    description = "fix the edges that have a weight of 0"

    def applies(self) -> bool:
        return self.model.is_reduced and not all(map(all, pairs_of(self.query)))

    def step(self) -> Step:
        pairs = list(enumerate(pairs_of(self.query), 1))
        units = [(x,) for x, (out, _) in pairs if not out]
        units += [(-x,) for x, (_, inside) in pairs if not inside]
        return self.via([(Where(self.model, units, is_one_off=True), self.query)])


def _with_units(model: Matchings, units: set[int]) -> Model:
    ends, optional = model.ends, bytearray(model.optional)
    taken = [ends[2 * x - 2 + side] for x in units if x > 0 for side in (0, 1)]
    if len(covered := set(taken)) < len(taken):
        return Compiled.empty(model.variables)
    for vertex in covered:
        optional[vertex] = 0
    kept = [
        i
        for i, (u, v) in enumerate(zip(ends[::2], ends[1::2], strict=True))
        if -i - 1 not in units and (i + 1 in units or not (u in covered or v in covered))
    ]
    rest = [ends[2 * i + side] for i in kept for side in (0, 1)]
    inner = Matchings.covering(rest, bytes(optional), model.blossom_of, model.parents)
    inner.has_one_size |= model.has_one_size
    return renamed(inner, model.variables, kept)
