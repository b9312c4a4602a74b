"""All the solutions of a combinatorial problem, as disjoint rows with wildcards."""

from allsat_wild._errors import AllsatError, InputError, LimitExceeded
from allsat_wild._family import Family
from allsat_wild._labels import Not
from allsat_wild._independent_sets import (
    cliques,
    independence_polynomial,
    independent_sets,
    matching_polynomial,
    matchings,
    vertex_covers,
    working_stacks,
)
from allsat_wild._limits import limits
from allsat_wild._maximal_sets import (
    maximal_cliques,
    maximal_independent_sets,
    maximal_matchings,
    minimal_vertex_covers,
)
from allsat_wild._row import Row

__all__ = [
    "AllsatError",
    "Family",
    "InputError",
    "LimitExceeded",
    "Not",
    "Row",
    "cliques",
    "independence_polynomial",
    "independent_sets",
    "limits",
    "matching_polynomial",
    "matchings",
    "maximal_cliques",
    "maximal_independent_sets",
    "maximal_matchings",
    "minimal_vertex_covers",
    "vertex_covers",
    "working_stacks",
]
