"""A folder of finished slices. docs/formats.md describes it; every released version must resume."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from allsat_wild.base.atomic import atomic_write
from allsat_wild.base.errors import InputError
from allsat_wild.distributed.slices import Cut
from allsat_wild.storage.saved import sealed, unsealed

VERSION = 3
_MANIFEST = "allsat-wild-checkpoint"


class Checkpoint:
    """The slices of one job, which is plain data that states the family and the question."""

    def __init__(self, folder: Path, job: Any, make_cuts: Callable[[], list[Cut]]) -> None:
        self._folder = folder
        folder.mkdir(parents=True, exist_ok=True)
        if not (folder / _MANIFEST).exists() and not any(folder.glob("slice-*")):
            cuts = [cut._asdict() for cut in make_cuts()]
            # Only merged branches need format 3. Without them, earlier releases can resume too.
            version = VERSION if any(cut["copies"] for cut in cuts) else 2
            if version == 2:
                cuts = [{key: cut[key] for key in cut if key != "copies"} for cut in cuts]
            text = json.dumps({"format": version, "job": _digest(job), "cuts": cuts})
            with suppress(FileExistsError):  # another run was first, and its manifest decides
                _write(folder / _MANIFEST, _MANIFEST, text.encode(), exclusive=True)
        if (manifest := _manifest(folder)) is None:
            raise self._refusal(f"its file {_MANIFEST} is missing or damaged")
        if manifest["format"] > VERSION:
            raise InputError(f"{folder}: a newer release wrote it: upgrade allsat-wild")
        if manifest["job"] != _digest(job):
            raise self._refusal("this checkpoint belongs to another input or question")
        self.cuts = [Cut(**fields) for fields in manifest["cuts"]]
        self._titles = []
        for number, cut in enumerate(manifest["cuts"]):
            title = f"slice-{number}"
            if manifest["format"] > 1:
                title += f" {_digest([manifest['job'], cut])}"
            self._titles.append(title)

    def answer(self, number: int) -> bytes | None:
        """None if the slice is still to do."""
        return _read(self._folder / f"slice-{number}", self._titles[number])

    def store(self, number: int, answer: bytes) -> None:
        _write(self._folder / f"slice-{number}", self._titles[number], answer)

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"{self._folder}: {cause}: choose an empty folder")


def holds_job(folder: Path, job: Any) -> bool:
    return (_manifest(folder) or {}).get("job") == _digest(job)


def _manifest(folder: Path) -> Any:
    return json.loads(_read(folder / _MANIFEST, _MANIFEST) or "null")


def _digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, separators=(",", ":")).encode()).hexdigest()


def _write(path: Path, title: str, content: bytes, *, exclusive: bool = False) -> None:
    with atomic_write(path, exclusive=exclusive) as stream:
        stream.write(sealed(title.encode() + b"\n" + content))


def _read(path: Path, title: str) -> bytes | None:
    payload = unsealed(path.read_bytes()) if path.exists() else None
    found, _, content = (payload or b"").partition(b"\n")
    return content if found == title.encode() else None
