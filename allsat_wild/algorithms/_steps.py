"""A tally of elementary steps, by which the algorithms' promises are measured."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

Adjacency: TypeAlias = Sequence[Sequence[int]]
Difference: TypeAlias = tuple[list[int], list[int]]
"""What leaves the previous set, and then what enters. The first starts from the empty set."""


@dataclass
class Steps:
    """One step is one vertex or one neighbour looked at."""

    count: int = 0


def applied(differences: Iterable[Difference]) -> Iterator[frozenset[int]]:
    members: set[int] = set()
    for removed, added in differences:
        members.difference_update(removed)
        members.update(added)
        yield frozenset(members)


class Changes:
    """The net change of a set since it was last taken."""

    def __init__(self) -> None:
        self._now: dict[int, bool] = {}

    def toggle(self, v: int, is_in: bool) -> None:
        if self._now.pop(v, None) is None:
            self._now[v] = is_in

    def take(self) -> Difference:
        now, self._now = self._now, {}
        return [v for v in now if not now[v]], [v for v in now if now[v]]
