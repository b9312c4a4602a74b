"""A family of sets in the user's labels, and the families that are made from it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Unpack

from allsat_wild.base import tuning
from allsat_wild.base.arguments import natural, slice_count
from allsat_wild.base.constraints import Condition
from allsat_wild.base.errors import InputError
from allsat_wild.base.labels import Weight
from allsat_wild.distributed.options import SpreadOptions, spread_of
from allsat_wild.family.files import Files
from allsat_wild.family.members import Members
from allsat_wild.family.numbers import Numbers
from allsat_wild.family.parts import parts_of
from allsat_wild.model.constraints import Constraint
from allsat_wild.model.minimal import Extremal
from allsat_wild.model.model import Compiled, Model
from allsat_wild.model.nodes import (
    ChainLink,
    OfSize,
    Operation,
    Optimal,
    SetOperation,
    Where,
    renamed,
)
from allsat_wild.planner.plan import ask, compiled
from allsat_wild.queries.factoring import FewRows
from allsat_wild.queries.sums import COUNT

_CHANGED = ", restricted or combined"


class Family(Numbers, Members, Files):
    """All the solutions of a problem, each a `frozenset` of labels. The problem functions make it.

    It computes only when asked, keeps what it has computed, and never changes. It has no `len`,
    because counts outgrow that: use `count`.

    >>> import allsat_wild as aw
    >>> F = aw.independent_sets([(1, 2), (2, 3), (3, 4)])
    >>> F.count(), F.size_counts()
    (8, [1, 4, 3])
    >>> sorted(map(sorted, F.maximum().including([1])))
    [[1, 3], [1, 4]]
    """

    def __repr__(self) -> str:
        return f"<Family over {len(self.labels):,} labels>"

    def including(self, labels: Iterable[Hashable]) -> Family:
        """The members that hold all of `labels`. An unknown label raises `InputError`.

        Like every sub-family, it solves nothing until it is asked.

        >>> import allsat_wild as aw
        >>> aw.independent_sets([(1, 2), (2, 3)]).including([1]).count()
        2
        """
        return self._over(Where(self._model, [(v + 1,) for v in self._labels.variables(labels)]))

    def excluding(self, labels: Iterable[Hashable]) -> Family:
        """The members that hold none of `labels`. An unknown label raises `InputError`.

        >>> import allsat_wild as aw
        >>> aw.independent_sets([(1, 2), (2, 3)]).excluding([1]).count()
        3
        """
        return self._over(Where(self._model, [(-v - 1,) for v in self._labels.variables(labels)]))

    def where(self, clauses: Iterable[Iterable[Hashable] | Condition]) -> Family:
        """The members that satisfy every clause, each a list of alternatives.

        An alternative is a label, which must be in, or `Not(label)`. As in DIMACS, -k also stands
        for `Not(k)` when -k is not itself a label. `AtLeast`, `AtMost`, `Exactly` and `Xor` may
        stand in place of a clause.

        >>> import allsat_wild as aw
        >>> aw.independent_sets([("a", "b"), ("b", "c")]).where([["a", aw.Not("c")]]).count()
        4
        """
        if not isinstance(clauses, Iterable):
            raise InputError(f"expected a list of clauses or constraints, not {clauses!r} alone")
        return self._over(Where(self._model, [self._clause(clause) for clause in clauses]))

    def of_size(self, k: int) -> Family:
        """The members with exactly k elements. k is a whole number, or `InputError` is raised.

        At the least or greatest size it costs what `minimum` or `maximum` does, and near them a few
        times more. Elsewhere a count costs up to `size_counts`, and samples up to `compile`.

        >>> import allsat_wild as aw
        >>> aw.independent_sets([(1, 2), (2, 3)]).of_size(1).count()
        3
        """
        return self._over(OfSize(self._model, natural(k, "the size")))

    def maximum(self, weight: Weight | None = None, **spread: Unpack[SpreadOptions]) -> Family:
        """The members of largest size, or sum of weights.

        Weights are compared exactly, and may be zero or negative. Counting them costs about a
        count. With `**spread`, as in `count`, the optimum is found over slices during this call.

        >>> import allsat_wild as aw
        >>> list(aw.independent_sets([(1, 2), (2, 3)]).maximum({2: 5}))
        [frozenset({2})]
        """
        return self._optimal(self._labels.weights(weight), spread)

    def minimum(self, weight: Weight | None = None, **spread: Unpack[SpreadOptions]) -> Family:
        """The members of smallest size, or of smallest sum of weights, as for `maximum`.

        >>> import allsat_wild as aw
        >>> list(aw.vertex_covers([(1, 2), (2, 3)]).minimum())
        [frozenset({2})]
        """
        return self._optimal([-w for w in self._labels.weights(weight)], spread)

    def minimal(self) -> Family:
        """The members that hold no other member. `minimum` keeps only the smallest of them.

        It can cost far more than a count: it takes the diagram, or a SAT call for each member.

        >>> import allsat_wild as aw
        >>> sorted(map(sorted, aw.models([[1, 2], [2, 3], [-1, 3]]).minimal()))
        [[1, 3], [2]]
        """
        return self._over(Extremal(self._model, maximal=False))

    def maximal(self) -> Family:
        """The members that lie in no other member, at the cost of `minimal`.

        >>> import allsat_wild as aw
        >>> sorted(map(sorted, aw.independent_sets([(1, 2), (2, 3)]).maximal()))
        [[1, 3], [2]]
        """
        return self._over(Extremal(self._model, maximal=True))

    def compile(self, fewest_rows: bool = False) -> Family:
        """An equal family whose diagram is built, so that many later questions are quick.

        It takes far more time and memory than a count. Counting many restrictions of one family
        compiles it anyway, once that pays. With `fewest_rows` it searches for some seconds for a
        diagram that gives few rows.

        >>> import allsat_wild as aw
        >>> F = aw.independent_sets([(1, 2), (2, 3)]).compile()
        >>> [F.including([v]).count() for v in F.labels]
        [2, 1, 2]
        """
        found = ask(self._model, FewRows(tuning.LONG_LOOKAHEAD)) if fewest_rows else None
        return Family(self._labels, found or compiled(self._model), self._problem)

    def factors(self) -> list[Family]:
        """The family as a product: a member is the union of one member of each of these families.

        Their labels are disjoint, and cover this family's. The labels that are in every member, or
        in none, make the last one, which has one member. The parts are the finest possible unless
        finding those takes over a second or two; then they are the components of the problem.

        >>> import allsat_wild as aw
        >>> F = aw.maximum_independent_sets([(1, 2), (3, 4), (4, 5)])
        >>> [(part.labels, [str(row) for row in part.rows()]) for part in F.factors()]
        [((1, 2), ['gg']), ((3, 4, 5), ['101'])]
        """
        return [Family(self._labels.only(names), model) for model, names in parts_of(self._model)]

    def slices(self, k: int) -> list[Family]:
        """A list of k disjoint, picklable families of about equal work that make up this one.

        Some may be empty. k runs from 1 to 100,000, or `InputError` is raised. Cutting plans each
        slice, and needs the diagram where the family is not stated by constraints.

        >>> import allsat_wild as aw
        >>> sum(part.count() for part in aw.independent_sets([(1, 2), (2, 3)]).slices(3))
        5
        """
        from allsat_wild.distributed import slices

        parts = [slices.part(self._model, cut) for cut in slices.cuts(self._model, slice_count(k))]
        nothing = Compiled.of_members(len(self.labels), [])
        return [self._over(part) for part in parts + [nothing] * (k - len(parts))]

    def __and__(self, other: Family) -> Family:
        return self._combine("intersection", other) if isinstance(other, Family) else NotImplemented

    def __or__(self, other: Family) -> Family:
        return self._combine("union", other) if isinstance(other, Family) else NotImplemented

    def __sub__(self, other: Family) -> Family:
        return self._combine("difference", other) if isinstance(other, Family) else NotImplemented

    def __eq__(self, other: object) -> bool:
        """Whether the labels, in any order, and the members are the same."""
        if not isinstance(other, Family):
            return NotImplemented
        if (model := self._aligned(other)) is None:
            return False
        if model is self._model:
            return True
        both = SetOperation("intersection", self._model, model)
        return self.count() == other.count() and self.count() == ask(both, COUNT)

    def _repr_html_(self) -> str:
        from allsat_wild.family.html import html_family

        return html_family(self._labels, self._model, self._problem)

    def _optimal(self, weights: list[int], spread: SpreadOptions) -> Family:
        if sliced := spread_of(spread):
            return self._over(sliced.optimum(self._model, weights))
        return self._over(Optimal(self._model, weights))

    def _over(self, model: Model) -> Family:
        if model.nesting > tuning.DEEPEST_CHAIN:
            model = ChainLink(model)
        problem = self._problem
        if problem and not problem.endswith(_CHANGED):
            problem += _CHANGED
        return Family(self._labels, model, problem)

    def _aligned(self, other: Family) -> Model | None:
        """The other family over this one's variables, if the labels are the same."""
        if other.labels == self.labels:
            return other._model
        names = [v for label in other.labels if (v := self._labels.find(label)) is not None]
        if not len(set(names)) == len(self.labels) == len(other.labels):
            return None
        return renamed(other._model, len(names), names)

    def _combine(self, operation: Operation, other: Family) -> Family:
        if (model := self._aligned(other)) is None:
            odd = [label for label in other.labels if self._labels.find(label) is None]
            odd += [label for label in self.labels if other._labels.find(label) is None]
            detail = f": only one has {odd[0]!r}" if odd else ""
            raise InputError(f"the two families must have the same labels{detail}")
        return self._over(SetOperation(operation, self._model, model))

    def _clause(self, alternatives: Iterable[Hashable] | Condition) -> Constraint:
        if isinstance(alternatives, Condition):
            return alternatives._stated(self._labels.literal)
        if isinstance(alternatives, str | bytes) or not isinstance(alternatives, Iterable):
            raise InputError(f"a clause is a list of alternatives, such as [{alternatives!r}]")
        return tuple(dict.fromkeys(map(self._labels.literal, alternatives)))
