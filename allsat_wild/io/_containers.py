"""Compressed files and archives of one file. Nothing is ever unpacked to disk."""

from __future__ import annotations

import importlib
import io
import re
from collections.abc import Callable, Iterator
from typing import Any

from allsat_wild.base.errors import AllsatError, InputError

CHUNK = 2**18
"""Bytes handed on at a time, between which limits are checked."""
_ZSTANDARD_INPUT = 256
"""Bytes fed at a time. Its decoder has no cap on output, and 4 bytes can make 128 KiB."""
_XZ = (b"\xfd7zXZ\0", b"\x5d\0\0")
_ZSTANDARD = (b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18")
ZIP = b"PK\x03\x04"


class Damaged(Exception):
    """The container cannot be read; the document adds its name."""


def library(module: str, extra: str, purpose: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"{purpose} needs {module.partition('.')[0]}: "
            f"install allsat-wild with the extra [{extra}]"
        ) from None


def decompressed(first: bytes, raw: Any) -> Iterator[bytes]:
    """The content of the stream `raw`, which starts with `first`."""
    if first.startswith(_ZSTANDARD):
        return _guarded(lambda: _zstandard(raw))
    if first.startswith(_XZ):
        return _guarded(lambda: _streams(raw, importlib.import_module("lzma").LZMADecompressor))
    if first.startswith(b"BZh"):
        return _guarded(lambda: _streams(raw, importlib.import_module("bz2").BZ2Decompressor))
    if first.startswith(b"\x1f\x8b"):
        return _guarded(lambda: _chunks(importlib.import_module("gzip").open(raw, "rb")))
    return _chunks(raw)


def _chunks(stream: Any) -> Iterator[bytes]:
    while chunk := stream.read(CHUNK):
        yield chunk


def _guarded(chunks: Callable[[], Iterator[bytes]]) -> Iterator[bytes]:
    try:
        yield from chunks()
    except (AllsatError, MemoryError, Damaged):
        raise
    except Exception as failure:  # each decoder has its own
        cause = " ".join(str(failure).split())
        raise Damaged(f"the compressed data is damaged or cut short ({cause})") from None


def _streams(raw: Any, new_decoder: Callable[[], Any]) -> Iterator[bytes]:
    """Stream by stream, since Python's readers stop in silence at padding or a damaged start."""
    decoder, data, pending = None, b"", b""
    while data or (data := raw.read(CHUNK)):
        if not decoder:
            if not (data := data.lstrip(b"\0\r\n")):
                continue
            decoder = new_decoder()
        pending += decoder.decompress(data, CHUNK)
        while len(pending) >= CHUNK or not (decoder.eof or decoder.needs_input):
            yield pending
            pending = b"" if decoder.eof else decoder.decompress(b"", CHUNK)
        data, decoder = (decoder.unused_data, None) if decoder.eof else (b"", decoder)
    if decoder:
        raise EOFError("the last stream does not end")
    yield pending


def _zstandard(raw: Any) -> Iterator[bytes]:
    """By frames, since the library's stream reader takes a cut file for a whole one."""
    decoder = library("zstandard", "formats", "a Zstandard file").ZstdDecompressor()
    frame = None
    pending = bytearray()
    while data := raw.read(_ZSTANDARD_INPUT):
        while data:
            frame = frame or decoder.decompressobj()
            pending += frame.decompress(data)
            data, frame = (frame.unused_data, None) if frame.eof else (b"", frame)
        if len(pending) >= CHUNK:
            yield bytes(pending)
            pending.clear()
    if frame:
        raise EOFError("the last frame does not end")
    yield bytes(pending)


def zip_members(data: bytes) -> dict[str, Iterator[bytes]]:
    """Each file's name and content, less what macOS adds."""
    import zipfile

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except Exception as failure:  # it raises whatever a malformed file leads it to
        raise Damaged(f"the ZIP archive is damaged or cut short ({failure})") from None

    def content(entry: zipfile.ZipInfo) -> Iterator[bytes]:
        # zipfile decodes the other methods without a cap on their output.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Damaged("the ZIP archive uses a rare compression: unpack it")
        if entry.flag_bits & 1:
            raise Damaged("the ZIP archive has a password: unpack it")
        yield from _guarded(lambda: _chunks(archive.open(entry)))

    entries = [
        entry
        for entry in archive.infolist()
        if not re.search(r"^__MACOSX/|\.DS_Store$|/$", entry.filename)
    ]
    members = {entry.filename: content(entry) for entry in entries}
    if len(members) < len(entries):
        raise Damaged("two files in the ZIP archive have the same name")
    return members
