"""All maximum independent sets from an oracle for one (Wild, section 4).

Each row carries a witness, a maximum set in it. Splitting on a vertex of the witness leaves one
half that the witness still vouches for, so each split costs one call of the oracle.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence

from allsat_wild.base.errors import InputError
from allsat_wild.base.limits import check_deadline

Finder = Callable[[list[int], int | None], Collection[int] | None]

_NOT_MAXIMUM = "the oracle's first answer was not a maximum set"


def members(find: Finder, adjacency: Sequence[Sequence[int]]) -> Iterator[list[int]]:
    def witness_in(free: set[int], size: int | None) -> set[int] | None:
        check_deadline()
        found = find(sorted(free), size)
        witness = set(found or ())
        if not witness <= free or any(not witness.isdisjoint(adjacency[v]) for v in witness):
            raise InputError("the oracle's answer is not an independent set of the given vertices")
        if (size is None and found is None) or (size is not None and len(witness) > size):
            raise InputError(_NOT_MAXIMUM)
        return witness if size is None or len(witness) == size else None

    free = set(range(len(adjacency)))
    stack = [(list[int](), free, witness_in(free, None) or set())]
    while stack:
        ones, free, witness = stack.pop()
        for v in sorted(witness):
            # A vertex without a free neighbour is in every maximum set of the row.
            if not free.isdisjoint(adjacency[v]):
                rest = free - {v}
                if (other := witness_in(rest, len(witness))) is not None:
                    stack.append((ones.copy(), rest, other))
            ones.append(v)
            witness.remove(v)
            free.remove(v)
            free.difference_update(adjacency[v])
        if free:
            raise InputError(_NOT_MAXIMUM)
        yield ones
