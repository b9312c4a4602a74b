"""Checks of the arguments that many methods share."""

from __future__ import annotations

import operator
from collections.abc import Collection

from allsat_wild.base.errors import InputError

_MOST_SLICES = 100_000  # each is planned by itself, so more would take longer than they save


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
