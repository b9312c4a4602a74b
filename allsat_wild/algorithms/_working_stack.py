"""Reads the algorithms that work on a stack of rows: see cpp/engines/rows/working_stack.hpp."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from allsat_wild import _core
from allsat_wild.base.diagrams import RawRow, drain_rows

ALL_ROWS = 2**64 - 1  # the largest bound on a number of rows that the core takes


@dataclass(frozen=True)
class FinalRows:
    """The output of one algorithm on one input. Each use runs it afresh."""

    variables: int
    new_stack: Callable[[], _core.WorkingStack]
    """It must pickle."""

    def __call__(self) -> Iterator[RawRow]:
        return drain_rows(self.new_stack().next, self.variables)

    def row_count(self, most: int = ALL_ROWS) -> int:
        """Without writing them out. It stops at `most`."""
        return self.new_stack().skip(most)

    def estimate(self, enough: float) -> float:
        """A rough guess at their number, which stops at `enough`."""
        return self.new_stack().estimate(enough)

    def steps(self) -> Iterator[list[tuple[RawRow, int]]]:
        """The stack after each step, top first, with the place of each row's pending constraint."""
        stack = self.new_stack()
        while rows := stack.step():
            yield rows
