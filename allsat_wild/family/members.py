"""The questions of a family whose answers are members or rows."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from allsat_wild import _core
from allsat_wild.algorithms._by_weight import heaviest_first
from allsat_wild.base.arguments import natural, whole
from allsat_wild.base.diagrams import Batch
from allsat_wild.base.errors import InputError
from allsat_wild.base.labels import Weight
from allsat_wild.base.limits import paused_collector
from allsat_wild.family.labelled import Labelled
from allsat_wild.family.raw_rows import count_rows, is_plain, raw_rows
from allsat_wild.family.row import Row
from allsat_wild.planner.membership import contains
from allsat_wild.planner.plan import ask
from allsat_wild.queries.listing import MEMBERS
from allsat_wild.queries.selection import Member, Rank, Sample
from allsat_wild.queries.sums import COUNT

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


_LABELS_PER_CHUNK = 2**16  # in the sets that are made at once


class Members(Labelled):
    def __contains__(self, member: object) -> bool:
        variables = self._labels.member(member)
        return variables is not None and contains(self._model, variables)

    def rows(self, wildcards: str | None = None) -> Iterator[Row]:
        """Disjoint rows whose union is the family, one at a time.

        With `wildcards="012"` they are plain cubes, which other tools read. For fewer rows, see
        `compile` and `factors`. The first comes quickly, unless finding one member is itself hard.

        >>> import allsat_wild as aw
        >>> F = aw.independent_sets([("hub", "x"), ("hub", "y")])
        >>> [str(row) for row in F.rows()], [str(row) for row in F.rows(wildcards="012")]
        (['acc'], ['022', '100'])
        """
        return (Row(self._labels, raw) for raw in raw_rows(self._model, is_plain(wildcards)))

    def row_count(self, wildcards: str | None = None) -> int:
        """How many rows `rows` gives, without making them: one pass over the diagram.

        Where the diagram is not cheap, rows are streamed, and the stream is counted. If that is
        hopeless, `LimitExceeded` says so: `compile().row_count()` counts the diagram's rows.

        >>> import allsat_wild as aw
        >>> aw.independent_sets([(1, 2), (2, 3), (3, 4)]).row_count()
        2
        """
        return count_rows(self._model, is_plain(wildcards))

    def __iter__(self) -> Iterator[frozenset[Any]]:
        for batch in self._batches():
            yield from self._as_sets(batch)

    def batches(self) -> Iterator[NDArray[np.uint8]]:
        """The members in bulk, in the order of iteration: one per line of a 2-D array of bytes.

        It is far quicker than iteration, which makes a set for each member. Memory stays small.

        >>> import allsat_wild as aw
        >>> import numpy as np
        >>> F = aw.independent_sets([(1, 2), (2, 3)])
        >>> bits = np.unpackbits(np.vstack(list(F.batches())), axis=1, count=len(F.labels))
        >>> bits.sum(axis=0).tolist()
        [2, 1, 2]
        """
        import numpy as np

        width = (len(self.labels) + 7) // 8
        for count, data in self._batches():
            yield np.frombuffer(data, dtype=np.uint8).reshape(count, width)

    def __getitem__(self, rank: int) -> frozenset[Any]:
        """The member of a rank, of any size; a negative one counts from the end.

        It costs a few counts. A rank outside the family raises `IndexError`.

        >>> import allsat_wild as aw
        >>> F = aw.independent_sets([(1, 2), (2, 3)])
        >>> [F[i] for i in range(F.count())] == list(F)
        True
        """
        rank = operator.index(rank)
        total = ask(self._model, COUNT)
        if not -total <= rank < total:
            raise IndexError("no member has this rank")
        return frozenset(self.labels[v] for v in ask(self._model, Member(rank % total)))

    def index(self, member: Iterable[Hashable]) -> int:
        """The rank of a member, at the cost of `F[i]`. Any other set raises `InputError`.

        >>> import allsat_wild as aw
        >>> F = aw.independent_sets([(1, 2), (2, 3)])
        >>> sorted(F[F.index([1, 3])])
        [1, 3]
        """
        variables = set(self._labels.variables(member))
        rank = ask(self._model, Rank(variables))
        if rank is None:
            raise InputError("this set is not a member of the family")
        return rank

    def sample(
        self, k: int, *, seed: int | None = None, weight: Weight | None = None
    ) -> list[frozenset[Any]]:
        """k independent draws: exactly uniform, or in proportion to the product of the weights.

        One number as the `weight` is given to every label, as the fugacity of a lattice gas is.

        The same `seed` gives the same draws within a release. A hundred cost a few counts, so ask
        for all at once. `InputError` is raised for a negative weight, or if nothing can be drawn.

        >>> import allsat_wild as aw
        >>> F = aw.independent_sets([(1, 2), (2, 3)])
        >>> all(2 not in S for S in F.sample(10, seed=0, weight={2: 0}))
        True
        """
        batch = self._draw(k, seed, weight)
        with paused_collector():
            return list(self._as_sets(batch))

    def by_weight(self, weight: Weight | None) -> Iterator[frozenset[Any]]:
        """The members one at a time, by falling sum of weights; with None, by falling size.

        It builds the whole diagram first, and memory grows as members come.

        >>> import allsat_wild as aw
        >>> [sorted(S) for S in aw.independent_sets([(1, 2), (2, 3)]).by_weight({2: 5})][:2]
        [[2], [1, 3]]
        """
        weights = self._labels.weights(weight)
        return self._heaviest_first(weights)

    def _batches(self) -> Iterator[Batch]:
        return ask(self._model, MEMBERS)

    def _draw(self, k: int, seed: int | None, weight: Weight | None) -> Batch:
        import random

        draws = min(natural(k, "the number of draws"), 2**62)
        bits = random.Random(None if seed is None else whole(seed, "the seed")).getrandbits(256)
        factors, _ = self._labels.factors(weight)
        for label, pair in zip(self.labels, factors, strict=True):
            if min(pair) < 0:
                raise InputError(f"cannot sample: the weight of {label!r} is negative")
        if draws == 0:
            return 0, bytearray()
        batch = ask(self._model, Sample(draws, bits, None if weight is None else factors))
        if batch is None:
            raise InputError(f"cannot sample: {self._why_weightless()}")
        return batch

    def _heaviest_first(self, weights: list[int]) -> Iterator[frozenset[Any]]:
        for member in heaviest_first(self._diagram(), weights):
            yield frozenset(map(self.labels.__getitem__, member))

    def _as_sets(self, batch: Batch) -> Iterator[frozenset[Any]]:
        """A few at a time: as sets, members take a hundred times the room."""
        count, data = batch
        width = (len(self.labels) + 7) // 8
        step = 1 + _LABELS_PER_CHUNK // (64 + len(self.labels))
        for first in range(0, count, step):
            chunk = data[first * width : (first + step) * width]
            yield from _core.as_sets(min(step, count - first), chunk, self.labels)
