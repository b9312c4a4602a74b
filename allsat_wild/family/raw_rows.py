"""A family's rows, with all the wildcards or as plain cubes, and their number."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.diagrams import RawRow, cubes_of
from allsat_wild.base.errors import InputError, OutOfMemory, OutOfWork
from allsat_wild.engines.few_rows import refactored
from allsat_wild.model.model import Clauses, Model, cached
from allsat_wild.planner.plan import ask
from allsat_wild.queries.listing import CHEAP_DIAGRAM, DIAGRAM, PARTS, ROWS, Rows


def is_plain(wildcards: str | None) -> bool:
    if wildcards is not None and (not isinstance(wildcards, str) or wildcards != "012"):
        raise InputError(f'wildcards is "012" for plain cubes or None for all, not {wildcards!r}')
    return wildcards is not None


def raw_rows(model: Model, plain: bool) -> Iterator[RawRow]:
    if plain:
        yield from chain.from_iterable(map(cubes_of, _for_cubes(model)))
    else:
        yield from ask(model, ROWS)


def count_rows(model: Model, plain: bool) -> int:
    if plain:
        return sum(_core.count_rows(part, True) for part in _for_cubes(model))
    return sum(each if isinstance(each, int) else 1 for each in ask(model, Rows(counted=True)))


@cached
def _with_few_cubes(model: Model) -> _core.Diagram | None:
    """The branches that suit wildcards are not those that suit cubes."""
    if not (cheap := ask(model, CHEAP_DIAGRAM)):
        return None
    starts = [cheap.diagram]
    if isinstance(model, Clauses):  # its cheap diagram may branch on sets of literals
        with suppress(OutOfWork):
            starts.append(ask(model, DIAGRAM, tuning.FACTORABLE_DIAGRAM).diagram)
    found = (refactored(each, tuning.QUICK_LOOKAHEAD, plain=True) for each in starts)
    return min(found, key=lambda each: _core.count_rows(each, True))


def _for_cubes(model: Model) -> Iterator[_core.Diagram]:
    with suppress(OutOfMemory):
        if not model.has_own_order and (diagram := _with_few_cubes(model)):
            return iter([diagram])
    return ask(model, PARTS)
