"""The queries that pick members: by rank, or at random."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Collection, Sequence
from itertools import accumulate
from typing import Any

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.batches import interleaved
from allsat_wild.base.diagrams import Batch
from allsat_wild.base.limits import check_deadline, require_memory
from allsat_wild.model.model import Model
from allsat_wild.model.nodes import DisjointUnion, Product
from allsat_wild.queries.listing import DIAGRAM
from allsat_wild.queries.query import Answers, Query, Step
from allsat_wild.queries.sums import COUNT, Pairs, mass

_DRAW_BYTES = 40  # for Python to note which part a draw comes from


class Member(Query[list[int]]):
    """The member of a rank, which is below the count. The last factor turns fastest."""

    is_repeatable = is_ordered = True

    def __init__(self, rank: int) -> None:
        self.rank = rank

    def of_product(self, model: Product) -> Step:
        def join(counts: Answers) -> list[int]:
            rank, member = self.rank, []
            for factor, count in reversed([*zip(model.factors, counts, strict=True)]):
                rank, own = divmod(rank, count)
                member += factor.outer(counts.ask(factor.model, Member(own)))
            return member

        return Step("product", [(factor.model, COUNT) for factor in model.factors], join)

    def of_union(self, model: DisjointUnion) -> Step:
        def join(counts: Answers) -> list[int]:
            starts = [*accumulate(counts, initial=0)]
            case = bisect_right(starts, self.rank) - 1
            return counts.ask(model.cases[case], Member(self.rank - starts[case]))

        return Step("union", [(case, COUNT) for case in model.cases], join)


class Rank(Query[int | None]):
    """The inverse of `Member`; None for a set that is no member."""

    is_repeatable = is_ordered = True

    def __init__(self, member: Collection[int]) -> None:
        self.member = member

    def for_estimate(self) -> Member:
        return Member(0)

    def of_product(self, model: Product) -> Step:
        def join(ranks: Answers) -> int | None:
            total = 0
            for factor, own in zip(model.factors, ranks, strict=True):
                if own is None:
                    return None
                total = total * ranks.ask(factor.model, COUNT) + own
            return total if member.isdisjoint(model.absent()) else None

        member = set(self.member)
        return Step("product", [(f.model, Rank(f.inner(member))) for f in model.factors], join)

    def of_union(self, model: DisjointUnion) -> Step:
        def join(ranks: Answers) -> int | None:
            for i, own in enumerate(ranks):
                if own is not None:
                    return int(own) + sum(ranks.ask(case, COUNT) for case in model.cases[:i])
            return None

        return Step("union", [(case, self) for case in model.cases], join)


class Sample(Query[Batch | None]):
    """Independent draws, by weights that are not negative. None if the members weigh 0 in all."""

    is_repeatable = True

    def __init__(self, draws: int, seed: int, weights: Pairs | None = None) -> None:
        self.draws, self.seed, self.weights = draws, seed, weights

    def at_once(self, model: Model) -> Step | None:
        """A tiny graph is drawn from its diagram, so that a saved copy gives the same draws."""
        if model.variables > tuning.TINY_GRAPH or model.conflict_graph() is None:
            return None
        return Step("tiny diagram", [(model, DIAGRAM)], lambda found: found.ask(next(found), self))

    def generator(self) -> Any:
        import random

        return random.Random(self.seed)

    def words(self) -> list[int]:
        """The seed as the core takes it."""
        generator = self.generator()
        return [generator.getrandbits(32) for _ in range(16)]

    def of_product(self, model: Product) -> Step:
        def join(answers: Answers) -> Batch | None:
            batches = list(answers)
            if None in batches or (weights and any(weights[v][0] == 0 for v in model.absent())):
                return None
            columns = [(b, f.names, f.flipped) for b, f in zip(batches, model.factors, strict=True)]
            return _core.side_by_side(self.draws, model.variables, columns)

        weights, seeds = self.weights, self.generator()
        parts = [
            (f.model, Sample(self.draws, seeds.getrandbits(256), weights and f.pairs(weights)))
            for f in model.factors
        ]
        return Step("product", parts, join)

    def of_union(self, model: DisjointUnion) -> Step:
        def join(masses: Answers) -> Batch | None:
            starts = [*accumulate(masses, initial=0)]
            return self.among(starts, model.variables, lambda i, q: masses.ask(model.cases[i], q))

        return Step("union", [(case, mass(self.weights)) for case in model.cases], join)

    def among(
        self, starts: Sequence[int], variables: int, ask: Callable[[int, Sample], Batch | None]
    ) -> Batch | None:
        """From disjoint parts. `starts` has the weight before each part, and then the total."""
        if starts[-1] == 0:
            return None
        require_memory(self.draws * (_DRAW_BYTES + variables / 4))
        generator = self.generator()
        places: dict[int, list[int]] = {}
        for draw in range(self.draws):
            check_deadline()
            part = bisect_right(starts, generator.randrange(starts[-1])) - 1
            places.setdefault(part, []).append(draw)
        rows = []
        for part, own in places.items():
            batch = ask(part, Sample(len(own), generator.getrandbits(256), self.weights))
            assert batch is not None
            rows.append((batch, own))
        return interleaved(self.draws, variables, rows)
