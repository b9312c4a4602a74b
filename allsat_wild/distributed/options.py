"""The keywords that send a question over slices. Its machinery is imported only on use."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypedDict

from allsat_wild.base.arguments import slice_count
from allsat_wild.base.atomic import FilePath

if TYPE_CHECKING:
    from allsat_wild.distributed.spread import Spread


class SpreadOptions(TypedDict, total=False):
    executor: Any
    checkpoint: FilePath | None
    slices: int | None


def spread_of(options: SpreadOptions) -> Spread | None:
    """None if the question is to be answered whole, in this process."""
    for name in options:
        if name not in ("executor", "checkpoint", "slices"):
            raise TypeError(f"unexpected keyword argument {name!r}")
    if all(value is None for value in options.values()):
        return None
    from allsat_wild.distributed.spread import DEFAULT_SLICES, Spread

    slices = options.get("slices")
    count = DEFAULT_SLICES if slices is None else slice_count(slices)
    return Spread(options.get("executor"), options.get("checkpoint"), count)
