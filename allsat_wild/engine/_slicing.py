"""Cutting a family into disjoint parts of about equal work."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable
from itertools import count
from typing import TypeVar

from allsat_wild._limits import checkpoint

T = TypeVar("T")


def split_evenly(
    whole: T, parts: int, halves: Callable[[T], list[T]], weight: Callable[[T], float]
) -> list[T]:
    """Up to `parts` pieces, by halving the heaviest. `halves` is empty for what cannot be split."""
    ticket = count()
    heap = [(-math.inf, next(ticket), whole)]
    finished: list[T] = []
    while heap and len(heap) + len(finished) < parts:
        checkpoint()
        _, _, piece = heapq.heappop(heap)
        if not (pieces := halves(piece)):
            finished.append(piece)
        for half in pieces:
            heapq.heappush(heap, (-weight(half), next(ticket), half))
    return [piece for _, _, piece in sorted(heap)] + finished
