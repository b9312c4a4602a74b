"""The errors that the library raises on purpose."""

from typing import Any

from allsat_wild.base.outlook import outlook


class AllsatError(Exception):
    """Base class of every error of this library."""


class InputError(AllsatError, ValueError):
    """A graph, formula, file or argument cannot be used; the message names the cause."""


class LimitExceeded(AllsatError):
    """Time or memory ran out before the answer was complete."""

    estimate: Any = None
    """From `Family.estimate`: the `Estimate` so far, if there is one."""


class VerificationError(AllsatError):
    """`Family.verify` found a fault; the message names a set that shows it."""


class OutOfTime(LimitExceeded):
    def __init__(self, message: str | None = None) -> None:
        super().__init__(message or f"the time limit passed {_how_far()}")


def _how_far() -> str:
    found, more = outlook(), "raise it (limits(seconds=), --timeout)"
    if found.seconds_left is None:
        return (
            f"before the answer was complete, in work of unknown size: {more}, or use a checkpoint"
        )
    done = "while planning" if found.share is None else f"with {found.share:.0%} done"
    if found.is_hopeless():
        return f"{done}, and the rest needs {found.needs()}: {found.advice()}"
    advice = f"; {found.advice()}" if found.is_long() else ""
    return f"{done}, and the rest needs {found.needs()}: {more}{advice}"


class OutOfMemory(LimitExceeded):
    def __init__(self, message: str | None = None) -> None:
        super().__init__(
            message
            or "the memory limit is too low for this question: raise it (limits(memory=), "
            "--memory), or ask for the count, the rows or the members, which need far less"
        )


class OutOfWork(AllsatError):
    """A trial used up its budget of counted work. The planner that started it catches this."""
