"""A family's factors as users get them: in the labels' order, with the fixed ones together."""

from __future__ import annotations

from allsat_wild.model.model import Compiled, Model
from allsat_wild.model.nodes import Factor, Product, complemented
from allsat_wild.planner.plan import ask
from allsat_wild.queries.factoring import FACTORS
from allsat_wild.queries.sums import COUNT, EXISTS, MARGINALS


def parts_of(model: Model) -> list[tuple[Model, list[int]]]:
    """Each with its variables in the whole. The last has one member, if any variable is fixed."""
    factors = ask(model, FACTORS)
    fixed = dict.fromkeys(Product(model.variables, factors).absent(), False)
    parts: list[tuple[Model, list[int]]] = []
    for inner, names, flipped in factors:
        if (isinstance(inner, Compiled) or not names) and not ask(inner, EXISTS):
            return [(Compiled.of_members(model.variables, []), list(range(model.variables)))]
        if not names or (isinstance(inner, Compiled) and ask(inner, COUNT) == 1):
            holding = zip(names, ask(inner, MARGINALS), strict=True)
            fixed.update((v, bool(count) != flipped) for v, count in holding)
        elif (ordered := sorted(names)) == list(names):
            parts.append((complemented(inner) if flipped else inner, ordered))
        else:
            place = {v: i for i, v in enumerate(ordered)}
            factor = Factor(inner, [place[v] for v in names], flipped)
            parts.append((Product(len(names), [factor]), ordered))
    parts.sort(key=lambda part: part[1][0])
    if rest := sorted(fixed):
        member = [i for i, v in enumerate(rest) if fixed[v]]
        parts.append((Compiled.of_members(len(rest), [member]), rest))
    return parts
