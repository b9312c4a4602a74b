"""Cutting a family into disjoint parts of about equal work."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Sequence
from itertools import count
from typing import Any, NamedTuple, TypeVar

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.errors import InputError
from allsat_wild.base.limits import check_deadline
from allsat_wild.engines import pivot, solver
from allsat_wild.engines.kasteleyn import Kasteleyn
from allsat_wild.engines.symmetries import BREAK_EVEN_BITS, kinds_for, symmetry_bits
from allsat_wild.model.constraints import extended, units
from allsat_wild.model.graphs import Cliques, CliqueShare, MaximalSets
from allsat_wild.model.matchings import Matchings
from allsat_wild.model.model import Clauses, Compiled, Constraints, Model, Stage
from allsat_wild.model.nodes import DisjointUnion, OfSize, Optimal, Product, SetOperation, Where
from allsat_wild.model.symmetric import Symmetric
from allsat_wild.planner.plan import ask, compiled
from allsat_wild.planner.steps import simplified
from allsat_wild.queries.extremes import TopCounts
from allsat_wild.queries.sums import COUNT, MARGINALS, Count, SizeCounts, Sum, WeightedCount
from allsat_wild.reductions.line_graph import line_graph_sets
from allsat_wild.reductions.merged_branches import merged_branches

T = TypeVar("T")


class Cut(NamedTuple):
    """Names a part of a family. Checkpoints store these fields, so their meaning must last."""

    fixed: Sequence[int] = ()
    """The DIMACS literals that its members satisfy."""
    hint: Sequence[int] = ()
    """Each variable's place in a good order, which only saves planning."""
    share: Sequence[int] = ()
    """Instead of `fixed`, for cliques: a `CliqueShare`'s number, and how many there are."""
    copies: int = 0
    """For a merged branch, the number of isomorphic ones that it stands for, itself among them."""


def cuts_for_sum(model: Model, query: Sum[Any], most: int) -> list[Cut]:
    """Merged branches where there is symmetry, and else the usual cuts."""
    stated = _stated(model)
    merged = _merged_cuts(stated, query, most) if isinstance(stated, Constraints) else None
    return merged or cuts(model, most)


def _merged_cuts(model: Constraints, query: Sum[Any], most: int) -> list[Cut] | None:
    can_merge = isinstance(query, Count | WeightedCount | SizeCounts | TopCounts)
    if not can_merge or model.engine != _core.Engine.AUTO:
        return None
    if not model.offers_formula or isinstance(model, Matchings) or pivot.is_listed(model):
        return None
    kinds = kinds_for(Symmetric(model), query)
    branches = merged_branches(model, kinds, most)
    if not branches or any(abs(x) > model.variables for each in branches for x in each.fixed):
        return None
    is_for_tables = symmetry_bits(model, kinds.of_literals) < BREAK_EVEN_BITS
    if is_for_tables and _is_narrow(Clauses(model.written(), model.engine, model.hint)):
        return None  # each branch would need tables as large as those of the whole
    return [Cut(fixed, copies=copies) for fixed, copies in branches]


def cuts(model: Model, most: int) -> list[Cut]:
    match model := _stated(model):
        case Product(factors=[_, *_]):
            factor = max(model.factors, key=lambda each: len(each.names))
            image = factor.literals()
            return [
                cut._replace(fixed=[image[x - 1] if x > 0 else -image[-x - 1] for x in cut.fixed])
                for cut in cuts(factor.model, most)
            ]
        case OfSize():
            return cuts(model.base, most)
        case Matchings() if Kasteleyn(model, COUNT).applies():
            return [Cut()]  # a determinant costs as much for a half as for the whole
        case Constraints() if model.offers_formula and not pivot.is_listed(model):
            # A new model, so that no order found for an earlier question plays a part.
            whole = Clauses(model.written(), model.engine, model.hint)
            return _cut_evenly(whole, most, _by_width, _work)
        case Cliques() | MaximalSets() if isinstance(model, Cliques) or pivot.neighbourhoods(model):
            return [Cut(share=(share, most)) for share in range(most)]
    return _cut_evenly(model, most, _by_marginals, lambda each: math.log2(ask(each, COUNT)))


def part(model: Model, cut: Cut) -> Model:
    if not cut.fixed and not cut.share:
        return model
    match model := _stated(model):
        case Product(factors=[_, *_]) if found := _part_of_largest(model, cut):
            return found
        case OfSize():
            return OfSize(part(model.base, cut), model.size)
        case DisjointUnion():
            return DisjointUnion(model.variables, [part(case, cut) for case in model.cases])
        case Cliques() if cut.share:
            return CliqueShare(model.graph, *cut.share, maximal=False)
        case MaximalSets() if cut.share:
            return CliqueShare(model.compatible(), *cut.share, maximal=True)
        case _ if cut.share:  # only a checkpoint can hold such a cut
            raise InputError("this checkpoint counts the family as cliques: choose an empty folder")
        case Matchings():
            return Where(model, units(cut.fixed))
        case Constraints() if model.offers_formula:
            formula = extended(model.written(), units(cut.fixed))
            if cut.copies:
                return Clauses(formula)  # it is planned afresh, and may have symmetry left
            fits = len(cut.hint) == formula.variables
            hint = cut.hint if fits else model.hint
            return Clauses(formula, model.engine, hint, stage=Stage.FINAL)
    return Compiled(compiled(model).diagram.conditioned(cut.fixed))


def _part_of_largest(model: Product, cut: Cut) -> Product | None:
    """None if the cut reaches past the largest factor."""
    factor = max(model.factors, key=lambda each: len(each.names))
    inner = {s * x: s * i for i, x in enumerate(factor.literals(), 1) for s in (1, -1)}
    if not all(x in inner for x in cut.fixed):
        return None
    own = part(factor.model, cut._replace(fixed=[inner[x] for x in cut.fixed]))
    return model.over(own if each is factor else each.model for each in model.factors)


def _stated(model: Model) -> Model:
    """The simplest equal model that can be cut without being solved."""
    if isinstance(model, Matchings) and model.kind == "maximal":
        return line_graph_sets(model)
    while isinstance(model, Where | SetOperation) and (simpler := simplified(model)):
        model = simpler
    is_of_matchings = isinstance(model, Optimal) and isinstance(model.base, Matchings)
    if is_of_matchings or (isinstance(model, Clauses) and model.stage is Stage.STATED):
        simpler = simplified(model)
        if simpler and (is_of_matchings or isinstance(simpler, Matchings)):
            return simpler
    return model


def _is_narrow(model: Clauses) -> bool:
    look = solver.solver(model).forecast(False, math.inf, tuning.EXPLAIN / 2)
    return any(on_tables for on_tables, *_ in look)


def _by_width(model: Clauses, is_whole: bool) -> list[tuple[Cut, Clauses]]:
    # One good order serves all the slices, but no search mends one that is far out of reach.
    found = solver.halves(model, math.inf if is_whole and _is_narrow(model) else 0)
    return [(Cut((literal,), half.hint), half) for literal, half in found]


def _work(model: Clauses) -> float:
    # Where there is no estimate, each open variable is taken to add a little.
    components = solver.solver(model).forecast(False, math.inf, 0)
    return sum(min(cost, 1e18 * (1 + size)) for _, size, _, cost in components)


def _by_marginals(model: Model, is_whole: bool) -> list[tuple[Cut, Model]]:
    total, marginals = ask(model, COUNT), ask(model, MARGINALS)
    undecided = (v for v, holding in enumerate(marginals) if 0 < holding < total)
    v = min(undecided, key=lambda v: abs(2 * marginals[v] - total), default=None)
    if v is None:
        return []
    return [(cut, part(model, cut)) for cut in (Cut((-v - 1,)), Cut((v + 1,)))]


def _cut_evenly(
    whole: T,
    most: int,
    halves: Callable[[T, bool], list[tuple[Cut, T]]],
    work: Callable[[T], float],
) -> list[Cut]:
    """By halving the heaviest. `halves` is empty for what cannot be split."""
    ticket = count()
    heap = [(-math.inf, next(ticket), Cut(), whole)]
    finished: list[Cut] = []
    while heap and len(heap) + len(finished) < most:
        check_deadline()
        _, _, cut, heaviest = heapq.heappop(heap)
        if not (found := halves(heaviest, heaviest is whole)):
            finished.append(cut)
        for more, half in found:
            both = Cut((*cut.fixed, *more.fixed), more.hint)
            heapq.heappush(heap, (-work(half), next(ticket), both, half))
    return [cut for _, _, cut, _ in sorted(heap)] + finished
