"""Clauses made from gates.

Each gate gets a variable that is equivalent to it (Tseitin). The added variables are therefore
functions of the inputs, and change no count.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import combinations

from allsat_wild.base.limits import check_deadline

_LARGEST_UNARY_SUM = 600  # total weight: a totalizer propagates better, but is quadratic in it
_LARGEST_PAIRWISE = 6  # literals: past this, a chain takes fewer clauses than all pairs


class Gates:
    """`definitions` only tie gates to their inputs; `requirements` say what must hold."""

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.definitions: list[list[int]] = []
        self.requirements: list[list[int]] = []
        self.loose: list[int] = []
        """The added variables that no definition here determines."""
        self._true = 0

    def fresh(self) -> int:
        self.variables += 1
        if self.variables % 1024 == 0:
            check_deadline()
        return self.variables

    def constant(self, value: bool) -> int:
        if not self._true:
            self._true = self.fresh()
            self.definitions.append([self._true])
        return self._true if value else -self._true

    def all(self, literals: Iterable[int]) -> int:
        inputs = list(literals)
        if len(inputs) <= 1:
            return inputs[0] if inputs else self.constant(True)
        gate = self.fresh()
        self.definitions += [[-gate, x] for x in inputs]
        self.definitions.append([gate, *(-x for x in inputs)])
        return gate

    def any(self, literals: Iterable[int]) -> int:
        return -self.all(-x for x in literals)

    def choice(self, condition: int, then: int, otherwise: int) -> int:
        gate = self.fresh()
        for when, value in ((condition, then), (-condition, otherwise)):
            self.definitions += [[-when, -value, gate], [-when, value, -gate]]
        return gate

    def odd(self, literals: Sequence[int]) -> int:
        parity = literals[0] if literals else self.constant(False)
        for x in literals[1:]:
            parity = self.choice(x, -parity, parity)
        return parity

    def exactly_one(self, literals: Iterable[int]) -> int:
        seen, clashes = self.constant(False), []
        for x in literals:
            clashes.append(self.all([seen, x]))
            seen = self.any([seen, x])
        return self.all([seen, -self.any(clashes)])

    def require_between(
        self, literals: Sequence[int], weights: Sequence[int], lower: int, upper: int
    ) -> None:
        """Require that the weights of the true literals add up to something in these bounds."""
        if upper != 1 or lower > 1 or any(weight != 1 for weight in weights):
            enough, too_much = self.at_least(literals, weights, [lower, upper + 1])
            self.requirements += [[enough], [-too_much]]
            return
        if lower == 1:
            self.requirements.append(list(literals))
        rest = deque(literals)
        while len(rest) > _LARGEST_PAIRWISE:
            group = [rest.popleft() for _ in range(3)]
            self.requirements += [[-x, -y] for x, y in combinations(group, 2)]
            rest.append(self.any(group))
        self.requirements += [[-x, -y] for x, y in combinations(rest, 2)]

    def at_least(
        self, literals: Sequence[int], weights: Sequence[int], bounds: Sequence[int]
    ) -> list[int]:
        """For each bound: whether the weights of the true literals add up to at least that."""
        terms = [(x if w > 0 else -x, abs(w)) for x, w in zip(literals, weights, strict=True) if w]
        shift = -sum(w for w in weights if w < 0)
        total = sum(w for _, w in terms)
        unary = total <= _LARGEST_UNARY_SUM
        digits = self._unary_sum(terms) if unary else self._binary_sum(terms)
        results = []
        for bound in (bound + shift for bound in bounds):
            if not 0 < bound <= total:
                results.append(self.constant(bound <= 0))
            else:
                results.append(digits[bound - 1] if unary else self._reaches(digits, bound))
        return results

    def _unary_sum(self, terms: list[tuple[int, int]]) -> list[int]:
        """A totalizer: literal k says that the sum is above k."""
        queue = deque([x] * weight for x, weight in terms)
        while len(queue) > 1:
            left, right = queue.popleft(), queue.popleft()
            above = [self.fresh() for _ in range(len(left) + len(right))]
            for i in range(len(left) + 1):
                for j in range(len(right) + 1):
                    if i + j > 0:  # at least i and at least j make at least i + j
                        causes = [side[k - 1] for side, k in ((left, i), (right, j)) if k > 0]
                        self.definitions.append([*(-x for x in causes), above[i + j - 1]])
                    if i + j < len(above):  # and at most i and at most j make at most i + j
                        more = [*left[i : i + 1], *right[j : j + 1]]
                        self.definitions.append([*more, -above[i + j]])
            queue.append(above)
        return queue[0] if queue else []

    def _binary_sum(self, terms: list[tuple[int, int]]) -> list[int]:
        """The bits of the sum from the lowest, by full adders."""
        bits = []
        column: deque[int] = deque()
        for place in range(sum(weight for _, weight in terms).bit_length()):
            column.extend(x for x, weight in terms if weight >> place & 1)
            carries: deque[int] = deque()
            while len(column) > 1:
                x, y = column.popleft(), column.popleft()
                z = column.popleft() if column else self.constant(False)
                differ = self.odd([x, y])
                column.append(self.odd([differ, z]))
                carries.append(self.choice(differ, z, x))
            bits.append(column[0] if column else self.constant(False))
            column = carries
        return bits

    def _reaches(self, bits: list[int], bound: int) -> int:
        result = self.constant(True)
        for place, bit in enumerate(bits):
            result = self.all([bit, result]) if bound >> place & 1 else self.any([bit, result])
        return result
