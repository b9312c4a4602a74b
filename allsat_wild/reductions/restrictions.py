"""Pushes a restriction down until it is one more constraint of a formula."""

from __future__ import annotations

from allsat_wild.engines.pivot import is_listed
from allsat_wild.model.constraints import (
    Constraint,
    disjoint_cubes,
    extended,
    is_restriction,
    substituted,
    units,
    variables_of,
)
from allsat_wild.model.model import Clauses, Constraints, Model, Stage, cached
from allsat_wild.model.nodes import DisjointUnion, OfSize, Product, Restricted, Where
from allsat_wild.reductions.reduction import Rewrite


class Restrictions(Rewrite[Where]):
    models = (Where,)

    def rewritten(self) -> Model | None:
        model, base, constraints = self.model, self.model.base, self.model.constraints
        match base:
            case _ if not constraints:
                return base
            case Product():
                return _into_factors(model, base) or _across_factors(model)
            case DisjointUnion():
                return DisjointUnion(base.variables, [Where(c, constraints) for c in base.cases])
            case OfSize():
                return OfSize(Where(base.base, constraints), base.size)
            case Constraints() if base.offers_formula and not is_listed(base):
                return _into_formula(model, base)
        return None


def _into_formula(model: Where, base: Constraints) -> Model | None:
    """A few constraints leave the formula to be studied once, for all its restrictions."""
    if model.statement is not None:
        later = model.constraints[len(model.statement.constraints) :]
        return Where(_merged(model.statement), later)
    if not isinstance(base, Clauses) or base.written().literal_count == 0:
        return _merged(model)
    if not is_restriction(model.constraints):
        return _merged(model)
    if base.stage is Stage.STATED:
        return None  # its normal form comes first
    return Restricted(base, model.constraints)


@cached
def _merged(model: Where) -> Clauses:
    base = model.base
    assert isinstance(base, Constraints)
    is_final = isinstance(base, Clauses) and base.stage is Stage.FINAL
    formula = extended(base.written(), model.constraints)
    return Clauses(formula, base.engine, base.hint, stage=Stage.FINAL if is_final else Stage.STATED)


def _into_factors(model: Where, product: Product) -> Model | None:
    """None if a constraint spans two factors."""
    owner = {v: i for i, factor in enumerate(product.factors) for v in factor.names}
    image = {
        v: -i if factor.flipped else i
        for factor in product.factors
        for i, v in enumerate(factor.names, 1)
    }
    shares: list[list[Constraint]] = [[] for _ in product.factors]
    for constraint in model.constraints:
        if (inner := substituted(constraint, lambda v: image.get(v, 0))) is None:
            continue
        owners = {owner[v] for v in variables_of(constraint) if v in owner}
        if len(owners) > 1 or not shares:
            return None
        shares[min(owners, default=0)].append(inner)
    pairs = zip(product.factors, shares, strict=True)
    return product.over(Where(f.model, own) if own else f.model for f, own in pairs)


def _across_factors(model: Where) -> Model | None:
    if formula := model.formula():
        return Clauses(formula)
    if (cubes := disjoint_cubes(model.constraints)) is None:
        return None
    cases = [Where(model.base, units(sorted(cube))) for cube in cubes]
    return DisjointUnion(model.variables, cases)
