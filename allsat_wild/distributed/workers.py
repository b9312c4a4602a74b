"""Runs a task for each slice on an executor, under the caller's limits, and stops when it stops."""

from __future__ import annotations

import os
import sys
import tempfile
import time
from collections.abc import Callable, Generator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from allsat_wild.base.errors import InputError, LimitExceeded
from allsat_wild.base.limits import (
    check_deadline,
    chosen_memory,
    current_limits,
    limits,
    seconds_left,
    watched,
)
from allsat_wild.model.model import Model

Task = Callable[[Model], bytes]
_DASK_SHARE = 0.7  # of a worker's memory limit: Dask pauses it at 0.8
_LEAST_MEMORY = 2**22  # bytes, for a worker whose own code already fills its limit


class LocalWorkers(NamedTuple):
    """In place of an executor: a Dask client whose workers share this machine's memory limit."""

    client: Any
    processes: int


def run(
    executor: Any, task: Task, parts: dict[int, Model]
) -> Generator[tuple[int, bytes], None, None]:
    """Empties `parts`, so that a finished slice takes its diagram with it."""
    if executor is None:
        for number in list(parts):
            yield number, task(parts.pop(number))
        return
    memory = chosen_memory()
    if isinstance(executor, LocalWorkers):
        share = current_limits().memory / min(executor.processes, max(len(parts), 1))
        executor, memory = executor.client, int(share)
    client = executor if hasattr(executor, "get_executor") else None
    if client:
        from allsat_wild.distributed.cluster import Cluster

        executor = Cluster(client)
    if not hasattr(executor, "submit"):
        raise InputError(
            f"expected a concurrent.futures executor or a Dask client, not {executor!r}"
        )
    flag = os.path.join(tempfile.gettempdir(), f"allsat-wild-stop-{os.urandom(8).hex()}")
    guarded = partial(_on_worker, task, time.time() + seconds_left(), memory, flag)
    pending = {}
    try:
        for number in list(parts):
            pending[executor.submit(guarded, parts.pop(number))] = number
        while pending:
            check_deadline()
            done = wait(pending, timeout=0.1, return_when=FIRST_COMPLETED).done
            if client and not done:
                executor.check_connection()
            # What has succeeded is stored before a failure is raised.
            for future in sorted(done, key=lambda f: f.cancelled() or f.exception() is not None):
                answer = executor.answer(future) if client else future.result()
                yield pending.pop(future), answer
    finally:
        _stop([future for future in pending if not future.cancel()], flag)


def _stop(running: list[Future[bytes]], flag: str) -> None:
    """A pool cannot cancel what runs, so its workers watch for a file. The last removes it."""

    def remove_flag(_: Future[bytes]) -> None:
        if all(future.done() for future in running):
            with suppress(OSError):
                os.unlink(flag)

    if running:
        with suppress(OSError), open(flag, "xb"):
            pass
    for future in running:
        future.add_done_callback(remove_flag)


def _on_worker(task: Task, deadline: float, memory: int | None, flag: str, part: Model) -> bytes:
    dask_task = None
    with suppress(KeyError, ValueError):  # Dask is not loaded, or this is none of its workers
        worker = sys.modules["distributed"].get_worker()
        dask_task = worker.state.tasks.get(worker.get_current_task())
        if limit := worker.memory_manager.memory_limit:
            room = _DASK_SHARE * limit - worker.monitor.get_process_memory()
            memory = int(min(max(room / worker.state.nthreads, _LEAST_MEMORY), memory or limit))

    def watch() -> None:
        if os.path.exists(flag) or (dask_task and dask_task.state == "cancelled"):
            raise LimitExceeded("the run that this slice belongs to was stopped")

    with limits(seconds=max(deadline - time.time(), 0), memory=memory, threads=1), watched(watch):
        return task(part)
