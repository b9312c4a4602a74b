"""Every problem, by the name that `--of` takes. The command line and the tests go by this."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any, Literal, NamedTuple, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])
Input = Literal["graph", "poset", "formula", "sets", "implications"]
Kind = Literal["vertices", "edges", "pairs", "variables", "elements", "names"]


class Problem(NamedTuple):
    """The function's parameters say which flags apply."""

    function: Callable[..., Any]
    takes: Input
    labels: Kind
    one_set: bool
    """Whether it returns one solution, and not a family."""


PROBLEMS: dict[str, Problem] = {}


def register(
    *, takes: Input = "graph", labels: Kind = "vertices", one_set: bool = False, also: str = ""
) -> Callable[[F], F]:
    """Enters a function under its own name with hyphens, and `also` under a second one.

    Its families learn that name, for the titles of pictures and tables.
    """

    def enter(function: F) -> F:
        title = function.__name__.replace("_", " ")

        @wraps(function)
        def named(*arguments: Any, **keywords: Any) -> Any:
            family = function(*arguments, **keywords)
            family._problem = title
            return family

        entered = function if one_set else named
        for name in filter(None, (title.replace(" ", "-"), also)):
            PROBLEMS[name] = Problem(entered, takes, labels, one_set)
        return cast("F", entered)

    return enter
