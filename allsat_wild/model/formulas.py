"""What the engines for special formulas ask of a model before they take it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeGuard

from allsat_wild import _core
from allsat_wild.model.model import Clauses, Model


def is_for_any_engine(model: Model) -> TypeGuard[Clauses]:
    """Whether it is a formula on some variables, for which nobody has named an engine."""
    return isinstance(model, Clauses) and model.engine == _core.Engine.AUTO and model.variables > 0


def is_plain_cnf(formula: _core.Formula) -> bool:
    """Whether it has only clauses, and no hidden variables."""
    return formula.is_cnf and formula.visible == formula.variables


def fit_a_word(weights: Iterable[int]) -> bool:
    """Whether the core can add any of them up in 64 bits."""
    return sum(map(abs, weights)) < 2**61
