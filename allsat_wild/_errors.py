"""The errors that the library raises on purpose."""


class AllsatError(Exception):
    """Base class of every error of this library."""


class InputError(AllsatError, ValueError):
    """A graph, formula, file or argument cannot be used; the message names the cause."""


class LimitExceeded(AllsatError):
    """Time or memory ran out before the answer was complete."""
