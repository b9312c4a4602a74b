"""An optimum of clauses as a covering problem: the cheapest sets that meet every edge."""

from __future__ import annotations

from typing import NamedTuple

from allsat_wild import _core
from allsat_wild.model.formulas import is_for_any_engine, is_plain_cnf
from allsat_wild.model.model import Clauses, cached
from allsat_wild.model.nodes import Optimal


class Covering(NamedTuple):
    edges: list[list[int]]
    """None is empty. An element that a unit clause bars is in none of them."""
    costs: list[int]
    """All are positive."""
    is_flipped: bool
    """Whether the elements that are chosen are those that a member lacks, as in a packing."""

    def members(self, covers: _core.Diagram) -> _core.Diagram:
        return covers.complemented() if self.is_flipped else covers


def may_be_covering(model: Optimal) -> bool:
    """A test that does not read the clauses."""
    base = model.base
    if not is_for_any_engine(base):
        return False
    has_one_sign = max(model.weights) < 0 or min(model.weights) > 0
    return has_one_sign and is_plain_cnf(base.written())


@cached
def covering_of(model: Optimal) -> Covering | None:
    """If every literal costs something, but for unit clauses, and there is a member."""
    if not may_be_covering(model):
        return None
    assert isinstance(model.base, Clauses)
    is_flipped = model.weights[0] > 0
    sign = -1 if is_flipped else 1
    clauses = model.base.written().clauses()
    barred = {-clause[0] for clause in clauses if len(clause) == 1 and sign * clause[0] < 0}
    edges = []
    for clause in clauses:
        if len(clause) == 1 and sign * clause[0] < 0:
            continue
        edges.append([sign * x - 1 for x in clause if x not in barred])
        if min(edges[-1], default=-1) < 0:
            return None
    return Covering(edges, [abs(weight) for weight in model.weights], is_flipped)
