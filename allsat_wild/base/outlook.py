"""How far the running question has got and what it still needs, in a user's words."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextvars import ContextVar
from typing import NamedTuple

from allsat_wild import _core

LONG_JOB = 60  # seconds: past this, a user wants to know at once
HOPELESS_JOB = 86_400  # seconds: past a day, another question is better advice than a higher limit
_FIRST_SHARE = 0.002  # of the work: before it, the pace says less than the plan's estimate
_UNITS = (
    ("s", 1, 90),
    ("minutes", 60, 90),
    ("hours", 3600, 48),
    ("days", 86_400, 730),
    ("years", 3.156e7, 950_000),
)
"""Each with its seconds, and the number of them from which the next unit reads better."""


class Outlook(NamedTuple):
    """Each field is None where it is unknown."""

    share: float | None
    seconds_left: float | None
    width: int | None

    def is_long(self) -> bool:
        return (self.seconds_left or 0) > LONG_JOB

    def needs(self) -> str:
        assert self.seconds_left is not None
        reason = f", since its tables are {self.width} variables wide" if self.width else ""
        return f"{duration(self.seconds_left)}{reason if self.is_long() else ''}"

    def is_hopeless(self) -> bool:
        return (self.seconds_left or 0) >= HOPELESS_JOB

    def advice(self) -> str:
        """Empty if the job is only a trial, whose length means nothing to the user."""
        return adviser.get()(self)

    def general_advice(self) -> str:
        if not self.is_hopeless():
            return "more threads, or slices on a cluster with a checkpoint, share the work out"
        return (
            "far cheaper are a narrower input, the first rows or members, the counts of small "
            "sizes, and fixing some labels in or out"
        )


adviser: ContextVar[Callable[[Outlook], str]] = ContextVar(
    "allsat_wild_adviser", default=Outlook.general_advice
)
"""A question that knows better advice for a long job sets this while it runs."""


def outlook() -> Outlook:
    """Of the question that this thread is in, or that has just been stopped."""
    share, seconds, estimate, width = _core.outlook()
    if share >= 1:  # a search has outrun its estimate, or had none
        return Outlook(None, None, None)
    left = estimate / 1e9 if estimate >= 0 else None
    if share >= _FIRST_SHARE or (share > 0 and left is None):
        left = seconds * (1 - share) / share
    return Outlook(share if share >= 0 else None, left, width or None)


def duration(seconds: float) -> str:
    """
    >>> duration(0.25), duration(4000), duration(1e30)
    ('about 250 ms', 'about 67 minutes', 'over a million years')
    """
    if seconds < 1:
        return f"about {float(f'{1e3 * seconds:.2g}'):g} ms"
    for unit, length, most in _UNITS:
        if seconds < most * length:
            return f"about {float(f'{seconds / length:.2g}'):,g} {unit}"
    return "over a million years" if seconds < math.inf else "an unknown time"
