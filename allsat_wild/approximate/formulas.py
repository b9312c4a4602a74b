"""A model as a formula, in the form in which annealing can best recognise it."""

from __future__ import annotations

from allsat_wild import _core
from allsat_wild.base.constraints import Linear
from allsat_wild.base.errors import InputError
from allsat_wild.encodings._gates import Gates
from allsat_wild.encodings._matchings import incident_edges
from allsat_wild.model.constraints import constraints_of, extended, flatten, formula_of
from allsat_wild.model.graphs import Cliques, LargeAntichains
from allsat_wild.model.matchings import Matchings
from allsat_wild.model.model import Clauses, Constraints, Method, Model
from allsat_wild.model.nodes import Product, SetOperation, Where, bottom_up, operands_of
from allsat_wild.planner.membership import encode

_LARGEST_COMPLEMENT = 5000  # vertices: the non-edges then take about a gigabyte
_DEEPEST = 50  # models inside each other: well within Python's stack


def plain_formula(model: Model, depth: int = 0) -> _core.Formula | None:
    """With no hidden variable that can be avoided. None if it takes solving, or gates."""
    if depth > _DEEPEST:
        return None
    match model:
        case Method():
            return plain_formula(model.reference, depth + 1)
        case Matchings(kind="all"):
            return _one_edge_at_each_vertex(model)
        case Cliques() if model.variables <= _LARGEST_COMPLEMENT:
            return model.written()
        case LargeAntichains():
            return _core.Formula.independent_sets(model.poset.comparability_graph())
        case Where():
            base = plain_formula(model.base, depth + 1)
            return None if base is None else extended(base, model.constraints)
        case Product():
            found = [plain_formula(factor.model, depth + 1) for factor in model.factors]
            factors = [Clauses(each) for each in found if each]
            return model.over(factors).formula() if len(factors) == len(found) else None
        case SetOperation(operation="intersection"):
            first, second = (plain_formula(each, depth + 1) for each in (model.first, model.second))
            if first and second and second.variables == second.visible:
                return extended(first, constraints_of(second))
    return model.formula()


def any_formula(model: Model) -> _core.Formula:
    """Failing a plain one, what `to_cnf` writes: an optimal family is solved for it."""
    if formula := plain_formula(model):
        return formula
    for each in bottom_up(model, operands_of):
        is_unwritten = isinstance(each, Constraints) and not each.offers_formula
        if is_unwritten and each.variables > _LARGEST_COMPLEMENT:
            raise InputError(
                "no method estimates this: both need the family's constraints, which are too many "
                f"to write for {each.variables:,} labels; an exact count does without them"
            )
    n = model.variables
    gates = Gates(n)
    _require(model, gates)
    return _core.Formula(gates.variables, flatten(gates.requirements + gates.definitions), n, n)


def _require(model: Model, gates: Gates) -> None:
    """As `encode`, which would build the diagram of a union or a difference."""
    literals = range(1, model.variables + 1)
    if isinstance(model, SetOperation) and model.operation != "intersection":
        first = _gate_for(model.first, gates)
        hidden = len(gates.loose)
        second = _gate_for(model.second, gates)
        if model.operation == "union":
            gates.requirements.append([first, second])
            return
        if len(gates.loose) == hidden:
            gates.requirements += [[first], [-second]]
            return
    encode(model, gates, literals)


def _gate_for(model: Model, gates: Gates) -> int:
    """A literal that can be true just for the members. With no loose variable, it then must be."""
    encode(model, gates, range(1, model.variables + 1))
    clauses, gates.requirements = gates.requirements, []
    return gates.all(map(gates.any, clauses))


def _one_edge_at_each_vertex(model: Matchings) -> _core.Formula:
    incident = incident_edges(model.vertices, model.ends)
    at_most_one = (Linear(tuple(edges), (1,) * len(edges), 0, 1) for edges in incident)
    return formula_of(model.variables, at_most_one)
