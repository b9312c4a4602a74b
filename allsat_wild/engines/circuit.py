"""The sums and samples that a finished search up to isomorphism gives."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from allsat_wild import _core
from allsat_wild.base.batches import packed
from allsat_wild.base.coefficients import of_digits
from allsat_wild.base.diagrams import Batch
from allsat_wild.base.errors import OutOfWork
from allsat_wild.base.limits import check_deadline, require_memory
from allsat_wild.queries.extremes import Terms, TopCounts

_GATES_AT_ONCE = 1024  # between two looks at the time limit
_INTEGER_BYTES = 48  # for Python to hold a value, besides its digits
_TERMS_BYTES = 200  # for a list of a few terms
_OWN_NAMES = range(0, 2**32, 2)  # at the root, variable v is the literal 2v


class _Branch(NamedTuple):
    """Literals are numbered as in the core: 2v for v being in, and 2v + 1 for its being out."""

    mass: int
    fixed: list[int]
    free: list[int]
    components: list[tuple[int, list[int]]]
    """The slot of each, and the literals that its variables are."""


class Circuit:
    """Gates `values[target] += values[left] * values[right]`. The first slots are the kinds."""

    def __init__(self, search: _core.IsomorphicSearch) -> None:
        self._search = search
        self._words = memoryview(search.gates()).cast("I")

    def _gates(
        self, step: int = 1, at_once: int = _GATES_AT_ONCE
    ) -> Iterator[tuple[int, int, int]]:
        columns = (self._words[first::3][::step] for first in range(3))
        gates: Iterator[Any] = zip(*columns, strict=True)
        while some := list(islice(gates, at_once)):
            check_deadline()
            yield from some

    def _values(self, weights: Sequence[int], bits: int = 0) -> list[int]:
        bits = bits or max(abs(weight) for weight in weights).bit_length()
        require_memory(self._search.slots * (_INTEGER_BYTES + bits / 8))
        values = [*weights, *[0] * (self._search.slots - len(weights))]
        for target, left, right in self._gates(at_once=1 + _GATES_AT_ONCE * 64 // (64 + bits)):
            values[target] += values[left] * values[right]
        return values

    def total(self, weights: Sequence[int]) -> int:
        return self._values(weights)[self._search.root]

    def size_counts(self, sizes: Sequence[int], variables: int, budget: float) -> list[int]:
        """The value at a power of 2 above the count has the coefficients as its digits."""
        width = self.total([1] * len(sizes)).bit_length() // 8 + 1
        # Python multiplies by Karatsuba's method, and most values are far shorter than the last.
        if len(self._words) / 3 * (width * variables / 16) ** 1.58 > budget:
            raise OutOfWork
        weights = [1 << 8 * width * size for size in sizes]
        return of_digits(self._values(weights, width * variables)[self._search.root], width)

    def top_counts(self, query: TopCounts, gains: Sequence[int]) -> Terms:
        require_memory(self._search.slots * _TERMS_BYTES)
        values: list[Terms] = [[(gain, 1)] for gain in gains]
        values += [[]] * (self._search.slots - len(gains))
        for target, left, right in self._gates():
            term = query.times(values[left], values[right]) if right else values[left]
            values[target] = query.add((values[target], term), 0) if values[target] else term
        return values[self._search.root]

    def marginal_sums(self, weights: Sequence[int]) -> list[int]:
        """For each kind, the sum of its literals' marginals: its weight times the derivative."""
        values = self._values(weights)
        derivatives = [0] * len(values)
        derivatives[self._search.root] = 1
        for target, left, right in self._gates(-1):
            derivatives[left] += derivatives[target] * values[right]
            derivatives[right] += derivatives[target] * values[left]
        return [weight * derivatives[kind] for kind, weight in enumerate(weights)]

    def sample(
        self, weights: Sequence[int], kinds: Sequence[int], draws: int, generator: Any
    ) -> Batch | None:
        """Each draw walks down from the root, and carries the names of the variables along."""
        values, root = self._values(weights), self._search.root
        if values[root] == 0:
            return None
        branches: dict[int, list[_Branch]] = {}

        def draw() -> list[int]:
            true: list[int] = []
            waiting: list[tuple[int, Sequence[int]]] = [(root, _OWN_NAMES)]
            while waiting:
                slot, names = waiting.pop()
                if slot not in branches:
                    branches[slot] = [each for each in self._branches(slot, values) if each.mass]
                branch, *others = branches[slot]
                if others and generator.randrange(branch.mass + others[0].mass) >= branch.mass:
                    branch = others[0]
                true += [names[x >> 1] ^ (x & 1) for x in branch.fixed]
                for v in (names[v] >> 1 for v in branch.free if names[v] < len(kinds)):
                    inside, out = weights[kinds[2 * v]], weights[kinds[2 * v + 1]]
                    true.append(2 * v if generator.randrange(inside + out) < inside else 2 * v + 1)
                for component, order in branch.components:
                    waiting.append((component, [names[x >> 1] ^ (x & 1) for x in order]))
            return [x >> 1 for x in true if not x & 1 and x < len(kinds)]

        return packed(draws, len(kinds) // 2, (draw() for _ in range(draws)))

    def _branches(self, slot: int, values: Sequence[int]) -> Iterator[_Branch]:
        words = iter(self._search.branches_of(slot))

        def next_list() -> list[int]:
            return list(islice(words, next(words)))

        for weight in words:
            fixed, free = next_list(), next_list()
            components = [(next(words), next_list()) for _ in range(next(words))]
            mass = values[weight] * math.prod(values[each] for each, _ in components)
            yield _Branch(mass, fixed, free, components)
