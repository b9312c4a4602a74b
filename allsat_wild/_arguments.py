"""Checks of the arguments that many methods share."""

from __future__ import annotations

import operator
from collections.abc import Collection
from typing import TYPE_CHECKING, Any, TypedDict

from allsat_wild._atomic import FilePath
from allsat_wild._errors import InputError

if TYPE_CHECKING:
    from allsat_wild.engine._distribution import Spread

_MOST_SLICES = 100_000


class SpreadOptions(TypedDict, total=False):
    executor: Any
    checkpoint: FilePath | None
    slices: int | None


def whole(value: int, what: str) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise InputError(f"{what} must be a whole number, not {value!r}") from None


def natural(value: int, what: str) -> int:
    if whole(value, what) < 0:
        raise InputError(f"{what} must not be negative, but is {value}")
    return operator.index(value)


def slice_count(value: int) -> int:
    if not 1 <= whole(value, "the number of slices") <= _MOST_SLICES:
        raise InputError(f"the number of slices must be from 1 to {_MOST_SLICES:,}, not {value}")
    return operator.index(value)


def check_method(method: str, methods: Collection[str]) -> None:
    if not isinstance(method, str) or method not in methods:
        raise InputError(f"unknown method {method!r}: choose from {', '.join(methods)}")


def plan_of(options: SpreadOptions) -> Spread | None:
    """None if the question is to be answered whole, in this process."""
    if not options:
        return None
    for name in options:
        if name not in ("executor", "checkpoint", "slices"):
            raise TypeError(f"unexpected keyword argument {name!r}")
    if all(value is None for value in options.values()):
        return None
    from allsat_wild.engine._distribution import DEFAULT_SLICES, Spread

    slices = options.get("slices")
    count = DEFAULT_SLICES if slices is None else slice_count(slices)
    return Spread(options.get("executor"), options.get("checkpoint"), count)
