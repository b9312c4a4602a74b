"""Limits on time, memory and threads, scoped to a `with` block."""

from __future__ import annotations

import gc
import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from numbers import Integral, Real
from typing import NamedTuple

from allsat_wild import _core
from allsat_wild.base.errors import InputError, OutOfMemory, OutOfTime

_MEMORY_SHARE = 0.5  # of the machine: the rest is for the input, Python and other programs
_MOST_THREADS = 1024  # past any machine's cores: a larger number is taken as this
_WATCH_PERIOD = 0.05  # seconds: sooner than a person notices


class Limits(NamedTuple):
    """The core reads these fields by position."""

    deadline: float
    memory: float
    threads: int
    watch: Callable[[], None] | None = None
    """Called now and then during long work. It may raise, to stop the work."""


def _cgroup_numbers(
    unified: str, controller: str, *legacy: str, root: str = ""
) -> Iterator[list[int]]:
    """The numbers in a setting of this process's control groups, and of those above them.

    Version 2 keeps a setting in the file `unified`, and version 1 in the files `legacy`.
    """
    folders = {("", (unified,)), (f"/{controller}", legacy)}
    with (
        suppress(OSError, ValueError),
        open(f"{root}/proc/self/cgroup", encoding="utf-8") as groups,
    ):
        for line in groups:
            _, controllers, group = line.rstrip("\n").split(":", 2)
            while group.strip("/"):
                if not controllers:
                    folders.add((group, (unified,)))
                elif controller in controllers.split(","):
                    folders.add((f"/{controller}{group}", legacy))
                group = group.rpartition("/")[0]
    for folder, names in folders:
        with suppress(OSError, ValueError):
            numbers: list[int] = []
            for name in names:
                with open(f"{root}/sys/fs/cgroup{folder}/{name}", encoding="ascii") as setting:
                    numbers += map(int, setting.read().split())
            yield numbers


def _quota_threads(root: str = "") -> list[int]:
    found = _cgroup_numbers("cpu.max", "cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us", root=root)
    return [math.ceil(each[0] / each[1]) for each in found if len(each) == 2 and min(each) > 0]


def _machine_memory() -> float:
    sizes = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for numbers in _cgroup_numbers("memory.max", "memory", "memory.limit_in_bytes"):
        sizes += numbers
    return min(sizes)


def _machine_threads() -> int:
    counts = [os.cpu_count() or 1]
    with suppress(AttributeError):
        counts.append(len(os.sched_getaffinity(0)))
    return min(counts + _quota_threads())


_DEFAULT = Limits(math.inf, _MEMORY_SHARE * _machine_memory(), _machine_threads())
_limits = ContextVar("allsat_wild_limits", default=_DEFAULT)
_core.use_limits(_limits)
if hasattr(os, "register_at_fork"):  # a pool's workers outlive the block in which they were forked
    os.register_at_fork(after_in_child=lambda: _limits.set(_DEFAULT))


def current_limits() -> Limits:
    return _limits.get()


def chosen_memory() -> int | None:
    """The memory limit if the user set one: another machine has a default of its own."""
    memory = _limits.get().memory
    return None if memory == _DEFAULT.memory else int(memory)


def seconds_left() -> float:
    return _limits.get().deadline - _core.now()


def check_deadline() -> None:
    """Raise LimitExceeded if the time is up."""
    deadline, _, _, watch = _limits.get()
    if _core.now() > deadline:
        raise OutOfTime
    if watch:
        watch()


def require_memory(size: float) -> None:
    """For what is made outside the core: raise LimitExceeded if that many bytes pass the limit."""
    if size > _limits.get().memory:
        raise OutOfMemory


@contextmanager
def watched(look: Callable[[], None], period: float = _WATCH_PERIOD) -> Iterator[None]:
    """Have `look` called every `period` seconds or so while a question runs in this block."""
    outer, due = _limits.get(), _core.now() + period

    def watch() -> None:
        nonlocal due
        if _core.now() > due:
            due = _core.now() + period
            look()
        if outer.watch:
            outer.watch()

    token = _limits.set(outer._replace(watch=watch))
    try:
        yield
    finally:
        _limits.reset(token)


@contextmanager
def limits(
    seconds: float | None = None, memory: int | None = None, threads: int | None = None
) -> Iterator[None]:
    """Bound the work done inside a `with` block, in this thread or task.

    `seconds` counts from the start of the block; an inner block cannot extend an outer one.
    `memory` is the number of bytes that one question may take. By default it is half of what the
    machine or its container allows. `threads` defaults to the available cores and never changes a
    result. Past a limit a question raises `LimitExceeded`, and the family stays usable.

    >>> import allsat_wild as aw
    >>> with aw.limits(seconds=60, memory=2**28, threads=1):
    ...     aw.independent_sets([(1, 2), (2, 3)]).count()
    5
    """
    deadline, most_memory, most_threads, watch = _limits.get()
    if seconds is not None:
        deadline = min(deadline, _core.now() + _checked("seconds", seconds, Real, 0))
    if memory is not None:
        most_memory = _checked("memory", memory, Real, 1)
    if threads is not None:
        most_threads = int(min(_checked("threads", threads, Integral, 1), _MOST_THREADS))
    token = _limits.set(Limits(deadline, most_memory, most_threads, watch))
    try:
        yield
    finally:
        _limits.reset(token)


@contextmanager
def paused_collector() -> Iterator[None]:
    """Millions of new containers set off collections that take longer than making them."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _checked(name: str, value: float, kind: type, least: int) -> float:
    if not isinstance(value, kind) or not value >= least:
        noun = "a whole number" if kind is Integral else "a number"
        raise InputError(f"{name} must be {noun} of at least {least}, not {value!r}")
    return float(min(value, 1e300))
