"""A stream of the cheapest hitting sets, for when they cannot all be had at once.

Reductions that keep some optimum make a few choices, and leave a kernel. Tables that find all its
optima race the searches that find one, and what they find is the first part. Every other optimum
first departs from one of those choices, and is found in the same way.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from allsat_wild import _core
from allsat_wild.algorithms._hitting_kernel import kernel
from allsat_wild.base import tuning
from allsat_wild.base.race import Contestant, Withdrawn, race
from allsat_wild.engines.covering import Backtracking
from allsat_wild.engines.engine import Engine, answers
from allsat_wild.model.constraints import flatten
from allsat_wild.model.covering import Covering, covering_of
from allsat_wild.model.formulas import fit_a_word
from allsat_wild.model.nodes import Optimal
from allsat_wild.queries.listing import Stream

if TYPE_CHECKING:
    from allsat_wild.oracles._hitting import CheapestByCores

Edges = Sequence[Sequence[int]]


class _OnKernel(Contestant):
    """Its answer is the diagram of all the kernel's optima, or the elements of one."""

    def __init__(self, edges: Edges, costs: Sequence[int]) -> None:
        self.edges, self.costs = edges, costs


class _Tables(_OnKernel):
    def __init__(self, edges: Edges, costs: Sequence[int]) -> None:
        super().__init__(edges, costs)
        n = len(costs)
        formula = _core.Formula(n, flatten([v + 1 for v in edge] for edge in edges), n, n)
        self._solver = _core.Solver(formula, _core.Engine.AUTO, ())

    def cost(self, planning: float, incumbent: float) -> float:
        forecasts = self._solver.forecast(True, incumbent, tuning.PLANNING_SHARE * planning)
        return sum(cost for *_, cost in forecasts)

    def attempt(self, budget: float) -> _core.Diagram:
        self._solver.budget = budget
        return self._solver.optimum([-cost for cost in self.costs])


class _Backtracking(_OnKernel):
    def __init__(self, edges: Edges, costs: Sequence[int]) -> None:
        super().__init__(edges, costs)
        self._search = Backtracking(len(costs), edges, 0)

    def share(self) -> float:
        return tuning.UNLIKELY

    def attempt(self, budget: float) -> _core.Diagram:
        if len(set(self.costs)) > 1:
            raise Withdrawn
        return self._search.within(budget)


class _Relaxation(_OnKernel):
    def share(self) -> float:
        return tuning.UNLIKELY if len(set(self.costs)) == 1 else 1

    def attempt(self, budget: float) -> list[int]:
        found = None
        if fit_a_word(self.costs):
            found = _core.cheapest_hitting_sets(self.edges, self.costs, False, budget)
        if found is None:
            raise Withdrawn
        return _core.NodeCounts(found).member(0)


class _Cores(_OnKernel):
    _oracle: CheapestByCores | None = None

    def __init__(self, edges: Edges, costs: Sequence[int], owner: ExitStack) -> None:
        super().__init__(edges, costs)
        self._owner = owner

    def setup(self) -> float:
        return 4 * tuning.SLOW_START

    def share(self) -> float:
        return tuning.LIKELY if len(set(self.costs)) == 1 else 1

    def attempt(self, budget: float) -> list[int]:
        from allsat_wild.oracles._hitting import CheapestByCores

        if self._oracle is None:
            self._oracle = self._owner.enter_context(CheapestByCores(self.edges, self.costs))
        return self._oracle.within(budget / tuning.CONFLICT_COST)


def _some_optima(covering: Covering, cube: list[int]) -> tuple[_core.Diagram, list[int]] | None:
    """All the optima under `cube` that also satisfy the literals returned. None if it is empty."""
    costs, barred = covering.costs, {-x - 1 for x in cube if x < 0}
    edges = [[v for v in edge if v not in barred] for edge in covering.edges]
    edges += ([x - 1] for x in cube if x > 0)
    if not all(edges):
        return None
    edges, spared = kernel(edges, costs)
    choices = [-v - 1 for v in spared]
    with ExitStack() as owner:
        searches = [kind(edges, costs) for kind in (_Tables, _Backtracking, _Relaxation)]
        found = race([*searches, _Cores(edges, costs, owner)])
    if isinstance(found, _core.Diagram):
        return found, choices
    taken = {edge[0] for edge in edges if len(edge) == 1}
    choices += [v + 1 for v in found if v not in taken]
    return _core.Diagram.of_members(len(costs), [found]), choices


def _departures(cube: list[int], choices: list[int]) -> Iterator[list[int]]:
    return ([*cube, *choices[:i], -choices[i]] for i in reversed(range(len(choices))))


def _stream(covering: Covering) -> Iterator[_core.Diagram]:
    least = None
    stack = [iter([list[int]()])]
    while stack:
        if (cube := next(stack[-1], None)) is None:
            stack.pop()
        elif found := _some_optima(covering, cube):
            part, choices = found
            cost = part.heaviest(covering.costs)[1]
            if least in (None, cost):
                least = cost
                yield covering.members(part)
                stack.append(_departures(cube, choices))


class HittingKernels(Engine[Optimal]):
    models = (Optimal,)

    def applies(self) -> bool:
        return covering_of(self.model) is not None

    def cost(self, planning: float, incumbent: float) -> float:
        return tuning.NODE_COST * self.model.variables  # only asked where no diagram is cheap

    def describe(self) -> str:
        return "stream: the optima of kernels, which drop the elements that others can stand in for"

    @answers(Stream)
    def stream(self, query: Stream[Any], budget: float) -> Iterator[Any]:
        covering = covering_of(self.model)
        assert covering is not None
        return query.of_parts(_stream(covering), self.model.variables)
