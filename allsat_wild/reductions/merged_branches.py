"""Branches near the root, keeps one of the branches that are isomorphic, and asks the engines."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.errors import OutOfWork
from allsat_wild.engines import symmetries
from allsat_wild.engines.solver import head_start
from allsat_wild.engines.symmetries import Kinds
from allsat_wild.model.constraints import extended, units
from allsat_wild.model.model import Clauses, Constraints
from allsat_wild.model.nodes import Optimal
from allsat_wild.model.symmetric import Symmetric
from allsat_wild.queries.extremes import TopCounts
from allsat_wild.queries.query import Answers, Query, Step
from allsat_wild.queries.sums import Count, Marginals, SizeCounts, Sum, WeightedCount, mass
from allsat_wild.reductions.reduction import Alternative

FEWEST_BITS = 4  # of symmetry: a smaller gain is lost to the race, and to caches that start afresh
_MERGING = 4  # times the wait for the first look: enough to relabel some hundred branches
_AFTER_THE_SEARCH = 16  # factor: two more turns of the race
_MOST_BRANCHES = 512  # with more, planning them would take seconds
FEWEST_COPIES = 4  # of a branch, on average: the race costs about that factor


class Branch(NamedTuple):
    fixed: list[int]
    """The DIMACS literals that its members satisfy."""
    copies: int
    """The branches that it stands for, itself among them."""


def _merging_time(model: Constraints) -> float:
    return _MERGING * head_start(model)


def merged_branches(
    model: Constraints, kinds: Kinds, slices: int | None = None
) -> list[Branch] | None:
    """Their sums, each times its copies, add up to that of the model. None if few would merge.

    They are as few as take nearly all the gain, or else as many as fit into the `slices`.
    """
    bits = symmetries.symmetry_bits(model, kinds.of_literals)
    if bits < FEWEST_BITS:
        return None
    budget = _merging_time(model)
    most, enough = (_MOST_BRANCHES, 2**bits) if slices is None else (slices, math.inf)
    try:
        found = _core.merged_branches(model.written(), kinds.of_literals, most, enough, budget)
    except OutOfWork:
        return None
    branches = [Branch(*each) for each in found]
    if [each.fixed for each in branches] == [[]]:
        return None
    copies = sum(each.copies for each in branches)
    return branches if copies >= FEWEST_COPIES * len(branches) else None


def repeated(query: Sum[Any], answer: Any, copies: int) -> Any:
    """The answer for so many disjoint copies of a family."""
    if copies == 1:
        return answer
    if isinstance(query, TopCounts):
        return [(total, count * copies) for total, count in answer]
    return [count * copies for count in answer] if isinstance(answer, list) else answer * copies


class MergedBranches(Alternative[Symmetric]):
    models = (Symmetric,)
    queries = (Count, WeightedCount, SizeCounts, TopCounts, Marginals)
    query: Sum[Any]

    def __init__(self, model: Symmetric, query: Query[Any]) -> None:
        super().__init__(model, query)
        self.parts: list[tuple[Clauses, int]] = []
        self.answers: list[Any] = []

    def setup(self) -> float:
        stated = self.model.constraints
        first = tuning.TURN_GROWTH * _merging_time(stated)
        # With a large group, the isomorphic search merges far more, and mostly ends before this.
        return first * (_AFTER_THE_SEARCH if symmetries.is_known_to_be_large(stated) else 1)

    def describe(self) -> str:
        if not self.parts:
            return "merge isomorphic branches near the root"
        copies = sum(copies for _, copies in self.parts)
        return f"merge {copies:,} branches near the root into {len(self.parts):,}, and plan each"

    def step(self) -> Step | None:
        stated = self.model.constraints
        self.kinds = symmetries.kinds_for(self.model, self.query)
        if isinstance(self.query, Marginals):
            if symmetries.symmetry_bits(stated, self.kinds.of_literals) < FEWEST_BITS:
                return None
            try:
                self.kinds = self.kinds.by_orbit(stated.written(), _merging_time(stated))
            except OutOfWork:
                return None
        if (branches := merged_branches(stated, self.kinds)) is None:
            return None
        for fixed, copies in branches:
            self.parts.append((Clauses(extended(stated.written(), units(fixed))), copies))
        return self.via((), self.join)

    def join(self, answers: Answers) -> Any:
        base = self.model.base
        query = TopCounts(1, base.weights) if isinstance(base, Optimal) else self.query
        # What is finished is kept. The budgets of one turn shrink, so they add up to a few turns.
        for place, (part, copies) in enumerate(self.parts[len(self.answers) :], 1):
            budget = answers.budget / (2 * place)
            answer = answers.ask(part, query, budget)
            if isinstance(query, Marginals):
                answer = self.by_orbit(answer, answers.ask(part, mass(query.weights), budget))
            self.answers.append(repeated(query, answer, copies))
        total: Any = query.add(self.answers, len(self.kinds.weights))
        if isinstance(base, Optimal):
            return sum(count for _, count in total)
        return self.kinds.marginals(total) if isinstance(query, Marginals) else total

    def by_orbit(self, marginals: list[int], total: int) -> list[int]:
        """Merged branches differ in their marginals, but not in the sum over an orbit."""
        sums = [0] * len(self.kinds.weights)
        for v, inside in enumerate(marginals):
            sums[self.kinds.of_literals[2 * v]] += inside
            sums[self.kinds.of_literals[2 * v + 1]] += total - inside
        return sums
