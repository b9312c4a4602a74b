"""The perfect matchings of a planar graph, in polynomial time, by Kasteleyn's Pfaffian."""

from __future__ import annotations

import math

from allsat_wild import _core
from allsat_wild.base.diagrams import Batch
from allsat_wild.engines.edge_weights import EdgeSums, Ratios
from allsat_wild.model.matchings import Matchings
from allsat_wild.model.model import cached
from allsat_wild.queries.partition import LogCount, Probabilities, Shares
from allsat_wild.queries.selection import Sample
from allsat_wild.queries.sums import Marginals

PRIME_BITS = 49  # of the determinant that the residue modulo one prime gives
_PRODUCT_COST = 3  # ns for one product of the elimination
_VERTEX_COST = 200  # ns for each vertex and prime: mostly the inverse of its pivot
_INVERSE_COST = 3  # eliminations for the entries of the inverse
_FLOAT_COST = 5  # primes that cost as much as a run in floating point
_DRAW_COST = 8  # exact counts for the large separators of one draw
_DRAWN_VERTEX_COST = 1e4  # ns for each vertex of a draw: the many small separators


@cached
def _if_planar(model: Matchings) -> _core.Kasteleyn | None:
    return model.rules().kasteleyn()


class Kasteleyn(EdgeSums):
    @property
    def matrix(self) -> _core.Kasteleyn:
        matrix = _if_planar(self.model)
        assert matrix is not None
        return matrix

    def applies(self) -> bool:
        if self.model.kind != "perfect" or not super().applies():
            return False
        return all(self.ratios.numerators or ()) and _if_planar(self.model) is not None

    def cost(self, planning: float, incumbent: float) -> float:
        model, query = self.model, self.query
        once = _PRODUCT_COST * self.matrix.products + _VERTEX_COST * model.vertices
        if isinstance(query, LogCount | Probabilities):
            return _FLOAT_COST * once * (_INVERSE_COST if isinstance(query, Probabilities) else 1)
        primes = 1 + self.matrix.bits(self.ratios.numerators) // PRIME_BITS
        count = primes * (once + _PRODUCT_COST * primes)
        if isinstance(query, Sample):
            return query.draws * (_DRAW_COST * count + _DRAWN_VERTEX_COST * model.vertices)
        if isinstance(query, Marginals):
            return _INVERSE_COST * count + _PRODUCT_COST * model.variables * primes**2
        return count

    def describe(self) -> str:
        return f"determinant: a planar graph of {self.model.vertices:,} vertices (Kasteleyn)"

    def exact(self, ratios: Ratios, by_edge: bool) -> tuple[int, list[int]]:
        model, matrix, weights = self.model, self.matrix, ratios.numerators
        if found := matrix.exact(weights, by_edge):
            return found
        # Negative weights made a pivot cancel. With -x times each of them the sums are polynomials
        # in x, which can be found at 1, 2, ..., where nothing cancels, and carried back to -1.
        assert weights is not None
        points = 1 + min(sum(w < 0 for w in weights), model.vertices // 2)
        sums = [0] * (1 + model.variables) if by_edge else [0]
        for x in range(1, points + 1):
            found = matrix.exact([w if w > 0 else -x * w for w in weights], by_edge)
            assert found is not None
            lagrange = (-1) ** (x - 1) * x * math.comb(points + 1, x + 1)
            sums = [s + lagrange * y for s, y in zip(sums, [found[0], *found[1]], strict=True)]
        return sums[0], sums[1:]

    def rounded(self, ratios: Ratios, shares: bool) -> Shares | None:
        return self.matrix.rounded(ratios.numerators, shares)

    def draw(self, ratios: Ratios, query: Sample) -> Batch:
        return self.matrix.sample(ratios.numerators, query.draws, query.words())
