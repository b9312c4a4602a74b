"""All the solutions of a combinatorial problem, as disjoint rows with wildcards."""

from allsat_wild._errors import AllsatError, InputError, LimitExceeded

__all__ = ["AllsatError", "InputError", "LimitExceeded"]
