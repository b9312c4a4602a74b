"""Writing a file so that it is either whole or untouched."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, TypeAlias

from allsat_wild.base.errors import InputError

FilePath: TypeAlias = str | os.PathLike[str]


@contextmanager
def atomic_write(path: FilePath, *, exclusive: bool = False) -> Iterator[BinaryIO]:
    """The file appears under its name only if the block ends without an error.

    If `exclusive`, a file that is there by then stays, and FileExistsError is raised.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {path!r}")
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        mode = None
    if mode is not None and not stat.S_ISREG(mode):  # a device or a pipe must not be replaced
        with open(path, "wb") as stream:
            yield stream
        return
    target = os.path.realpath(path)
    folder, name = os.path.split(target)
    draft = os.path.join(folder, f".{name[:100]}.{os.urandom(6).hex()}.part")
    try:
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            os.chmod(draft, stat.S_IMODE(mode))
        if exclusive:
            _publish(draft, target)
        else:
            os.replace(draft, target)
    except BaseException as error:
        with suppress(OSError):
            os.unlink(draft)
        if isinstance(error, OSError) and error.errno and error.filename in (draft, None):
            error.filename = os.fspath(path)
        raise


def _publish(draft: str, target: str) -> None:
    try:
        os.link(draft, target)
    except FileExistsError:
        raise
    except OSError:  # no hard links here: claim the name first, and fill it then
        open(target, "xb").close()
        os.replace(draft, target)
    else:
        os.unlink(draft)
