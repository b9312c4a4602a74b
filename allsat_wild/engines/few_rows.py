"""What the searches for few rows share: comparing diagrams with each other and with a stream."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from allsat_wild import _core
from allsat_wild.algorithms._working_stack import FinalRows
from allsat_wild.base import tuning
from allsat_wild.base.errors import LimitExceeded, OutOfWork


def row_count(diagram: _core.Diagram) -> int:
    return _core.count_rows(diagram, False)


def fewest(diagrams: Iterable[_core.Diagram | None]) -> _core.Diagram | None:
    """The one with the fewest rows, and of those the first."""
    found = [each for each in diagrams if each is not None]
    if len(found) == 1:
        return found[0]
    return min(found, key=row_count, default=None)


def refactored(diagram: _core.Diagram, lookahead: float, *, plain: bool = False) -> _core.Diagram:
    """An equal diagram of no more rows, or of no more plain cubes."""
    if diagram.is_empty:
        return diagram
    found = _core.Diagram.product(
        diagram.variables, _core.factorize(diagram, plain, lookahead, lookahead)
    )
    return min(diagram, found, key=lambda each: _core.count_rows(each, plain))


def by_wildcards(
    formula: _core.Formula, budget: float, per_row: float, lookahead: float
) -> _core.Diagram | None:
    """For a plain CNF: see cpp/engines/rows/wildcard_search.hpp. None past the budget."""
    with suppress(OutOfWork):
        return _core.compile_by_wildcards(formula, budget, per_row, lookahead)
    return None


def no_longer_than(stream: FinalRows, diagram: _core.Diagram, rows: int) -> _core.Diagram | None:
    """The diagram, or else the stream's rows if those are fewer than `rows`.

    None if they are also too many to store, so that they must be streamed.
    """
    theirs = stream.row_count(rows)
    if theirs == rows:
        return diagram
    if theirs * stream.variables > tuning.MOST_STORED_CELLS:
        return None
    return _core.Diagram.of_rows(stream.variables, stream())


def streamed_row_count(stream: FinalRows) -> int:
    if stream.estimate(tuning.UNCOUNTABLE_ROWS) >= tuning.UNCOUNTABLE_ROWS:
        raise LimitExceeded(
            "these rows are streamed, and too many to count that way: compile the family "
            "first (compile(), --fewest), and count the rows of that"
        )
    return stream.row_count()
