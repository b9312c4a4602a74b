"""Maximal independent sets in constant time each, at bounded degree (Eppstein, All maximal
independent sets and dynamic dominance for sparse graphs, listing 3).

A pair (v, N) is fertile if it leads to a child of the current set. That depends only on the
vertices near v, so after each move only the pairs near it are tested again.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from allsat_wild.algorithms._parent_tree import ParentTree
from allsat_wild.algorithms._steps import Adjacency, Changes, Difference, Steps, applied
from allsat_wild.base.errors import InputError
from allsat_wild.base.limits import check_deadline

_HIGHEST_DEGREE = 12  # the constant time for each set is exponential in it
_REACH = 4  # edges: a move changes no pair whose vertex is further away


def refuse_hopeless(adjacency: Adjacency) -> None:
    if (degree := max(map(len, adjacency), default=0)) > _HIGHEST_DEGREE:
        raise InputError(
            f"the method 'bounded-degree' takes degrees up to {_HIGHEST_DEGREE}, but here is one "
            f"of {degree}: use the method 'reverse-search' or 'pivot'"
        )


def members(adjacency: Adjacency) -> Iterator[frozenset[int]]:
    return applied(differences(adjacency))


def differences(adjacency: Adjacency, steps: Steps | None = None) -> Iterator[Difference]:
    tree = ParentTree(adjacency, steps or Steps())
    changes = Changes()
    fertile: dict[int, list[tuple[int, ...]]] = {}
    # The paper sorts the keys at every set and amortises that over the whole listing. Keeping them
    # sorted makes the bound hold for the first sets too.
    keys: list[int] = []

    def is_fertile(v: int, choice: tuple[int, ...]) -> bool:
        displaced = tree.displaced(choice)
        tree.move(displaced, choice)
        maximal = not any(map(tree.is_free, tree.around(displaced)))
        result = maximal and tree.refill(v, choice) == displaced
        tree.move(choice, displaced)
        return result

    def move(leaving: Sequence[int], entering: Sequence[int], before: int) -> None:
        """Keeps the fertile pairs right for the vertices below `before`."""
        tree.move(leaving, entering)
        near = frontier = {*leaving, *entering}
        for v in (*leaving, *entering):
            changes.toggle(tree.names[v], tree.is_in[v])
        for _ in range(_REACH):
            frontier = set(tree.around(frontier)) - near
            near = near | frontier
        for v in near:
            if v < before and v in tree.choices:
                check_deadline()
                was_fertile = fertile.pop(v, None)
                if choices := [choice for choice in tree.choices[v] if is_fertile(v, choice)]:
                    fertile[v] = choices
                if bool(choices) != bool(was_fertile):
                    at = bisect_left(keys, v)
                    tree.steps.count += len(keys).bit_length()
                    if choices:
                        keys.insert(at, v)
                    else:
                        del keys[at]

    def children() -> Iterator[Difference]:
        """Stands on each child in turn, the last vertex first, and leaves `fertile` as it was."""
        handled = {}
        while keys:
            v = keys.pop()
            handled[v] = fertile.pop(v)
            for choice in handled[v]:
                displaced = tree.displaced(choice)
                move(displaced, choice, v)
                yield changes.take()
                move(choice, displaced, v)
        fertile.update(handled)
        keys.extend(reversed(handled))

    move((), tree.root, len(adjacency))
    yield changes.take()
    stack = [children()]
    while stack:
        if (difference := next(stack[-1], None)) is None:
            stack.pop()
        else:
            yield difference
            stack.append(children())
