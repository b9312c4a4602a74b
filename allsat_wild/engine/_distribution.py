"""One question over the slices of a family, on an executor and with a checkpoint.

A slice's answer is plain bytes, so that it can cross a network and lie in a file as it is.
"""

from __future__ import annotations

import hashlib
import io
import pickle
import tempfile
import time
import zlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, wait
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from allsat_wild import _core, _storage
from allsat_wild._atomic import FilePath, atomic_write
from allsat_wild._errors import InputError
from allsat_wild._labels import Labels
from allsat_wild._limits import checkpoint, chosen_memory, limits, seconds_left
from allsat_wild.engine import _polynomials
from allsat_wild.engine._diagrams import row_line, union_of
from allsat_wild.engine._source import DiagramSource, Source

DEFAULT_SLICES = 16
_MANIFEST = "allsat-wild-checkpoint"
_MANIFEST_FORMAT = "allsat-wild checkpoint 1"

Question = Callable[[Source], bytes]


@dataclass(frozen=True)
class Spread:
    """Where the slices run, and where their answers are kept."""

    executor: Any
    folder: FilePath | None
    slices: int

    def count(self, source: Source) -> int:
        return sum(self._sum(source, _count))

    def size_counts(self, source: Source) -> list[int]:
        return self._sum(source, _size_counts)

    def marginals(self, source: Source) -> list[int]:
        return self._sum(source, _marginals)

    def optimum(self, source: Source, weights: Sequence[int]) -> _core.Diagram:
        answers = self._answers(source, partial(_optimum, tuple(weights)))
        optima = [_storage.loads(answer, "a slice")[1] for answer in answers]
        return union_of(source.variables, optima).heaviest(weights)[0]

    def row_text(self, source: Source) -> Iterator[bytes]:
        for answer in self._answers(source, _rows):
            inflater = zlib.decompressobj()
            for start in range(0, len(answer), 2**14):
                yield inflater.decompress(answer[start : start + 2**14])

    def _sum(self, source: Source, question: Question) -> list[int]:
        answers = self._answers(source, question)
        return _polynomials.add([int(word, 16) for word in answer.split()] for answer in answers)

    def _answers(self, source: Source, question: Question) -> Iterator[bytes]:
        """In the order of the slices."""
        if objective := source.objective():
            # The work lies in finding the optimum, and any question is quick after that.
            yield question(DiagramSource(self.optimum(*objective)))
            return
        parts = source.slices(self.slices)
        with ExitStack() as stack:
            folder = Path(self.folder or stack.enter_context(tempfile.TemporaryDirectory()))
            _claim(folder, (source, question, parts))
            files = [folder / f"slice-{i}" for i in range(len(parts))]
            missing = {
                file: part for file, part in zip(files, parts, strict=True) if _read(file) is None
            }
            del parts  # a finished slice takes its diagram with it
            for file, answer in self._run(question, missing):
                with atomic_write(file) as stream:
                    stream.write(_storage.sealed(file.name.encode() + b"\n" + answer))
            for file in files:
                if (stored := _read(file)) is None:
                    raise InputError(f"{file}: the answer of this slice was removed or altered")
                yield stored

    def _run(self, question: Question, parts: dict[Path, Source]) -> Iterator[tuple[Path, bytes]]:
        if self.executor is None:
            for file in list(parts):
                yield file, question(parts.pop(file))
            return
        executor = self.executor
        if hasattr(executor, "get_executor"):  # a Dask client
            executor = executor.get_executor(pure=False)
        if not hasattr(executor, "submit"):
            raise InputError(
                f"expected a concurrent.futures executor or a Dask client, not {executor!r}"
            )
        task = partial(_on_worker, question, time.time() + seconds_left(), chosen_memory())
        pending = {}
        try:
            for file in list(parts):
                pending[executor.submit(task, parts.pop(file))] = file
            while pending:
                checkpoint()
                done = wait(pending, timeout=0.1, return_when=FIRST_COMPLETED).done
                # What has succeeded is stored before a failure is raised.
                for future in sorted(
                    done, key=lambda f: f.cancelled() or f.exception() is not None
                ):
                    yield pending.pop(future), future.result()
        finally:
            for future in pending:
                future.cancel()


def _on_worker(question: Question, deadline: float, memory: int | None, part: Source) -> bytes:
    with limits(seconds=max(deadline - time.time(), 0), memory=memory, threads=1):
        return question(part)


def _claim(folder: Path, job: object) -> None:
    """Mark the folder as this job's, or refuse it if it is another's."""
    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer, protocol=5)
    pickler.fast = True  # without the memo, equal jobs give equal bytes
    pickler.dump(job)
    manifest = f"{_MANIFEST_FORMAT}\n{hashlib.sha256(buffer.getvalue()).hexdigest()}\n".encode()
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / _MANIFEST
    if not path.exists() and not any(folder.glob("slice-*")):
        with atomic_write(path) as stream:
            stream.write(manifest)
    if not path.exists() or path.read_bytes() != manifest:
        raise InputError(
            f"{folder}: this checkpoint belongs to another input, question or number of slices: "
            "choose an empty folder"
        )


def _read(file: Path) -> bytes | None:
    """None if the slice is still to do."""
    payload = _storage.unsealed(file.read_bytes()) if file.exists() else None
    name, _, answer = (payload or b"").partition(b"\n")
    return answer if name == file.name.encode() else None


def _words(numbers: Sequence[int]) -> bytes:
    return " ".join(map(hex, numbers)).encode()


def _count(source: Source) -> bytes:
    return _words([source.count()])


def _size_counts(source: Source) -> bytes:
    return _words(source.size_counts())


def _marginals(source: Source) -> bytes:
    return _words(source.marginals())


def _optimum(weights: Sequence[int], source: Source) -> bytes:
    return _storage.dumps(Labels(range(source.variables)), source.optimum(weights))


def _rows(source: Source) -> bytes:
    deflater = zlib.compressobj(1)
    chunks = [chunk for row in source.rows() if (chunk := deflater.compress(row_line(row)))]
    return b"".join(chunks) + deflater.flush()
