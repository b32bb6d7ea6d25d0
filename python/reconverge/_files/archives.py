"""A file's bytes, whether it is compressed or not: all of them, or an error."""

import importlib
import io
import os
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from reconverge._core import InputError

_PART = 1 << 20
_PACKED_PART = 1 << 16
_COMPRESSORS = {rb"BZh[1-9]": "bz2", rb"\x1f\x8b": "gzip", rb"\xfd7zXZ\x00": "lzma"}
_OTHER_ARCHIVES = {
    b"PK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "a spreadsheet; save it as CSV",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it first",
    b"7z\xbc\xaf": "a 7z archive; unpack it first",
}
# Real tables shrink to a thirtieth at best.
_LARGEST_RATIO = 200
_SIZE_AT_ANY_RATIO = 32 << 20


def parts_of(path: Path, most: int) -> Iterator[bytes]:
    if path.is_dir():
        raise InputError("cannot read it: it is a folder")
    too_large = f"it holds more than the limit of {most >> 30} GB"
    with path.open("rb") as file:
        stored = os.fstat(file.fileno()).st_size  # 0 for a pipe.
        if stored > most:
            raise InputError(too_large)
        name = _compressor_of(file.peek(8))
        size = 0
        for part in _unpacked(file, name) if name else iter(lambda: file.read(_PART), b""):
            if size == 0:
                _refuse_other_archives(part)
            size += len(part)
            if size > most:
                raise InputError(too_large)
            if name and stored and size > max(_SIZE_AT_ANY_RATIO, _LARGEST_RATIO * file.tell()):
                raise InputError(
                    f"it unpacks to more than {_LARGEST_RATIO} times its size; "
                    "if that is meant, unpack it first"
                )
            yield part


def _compressor_of(start: bytes) -> str | None:
    return next((name for magic, name in _COMPRESSORS.items() if re.match(magic, start)), None)


def _refuse_other_archives(start: bytes) -> None:
    if _compressor_of(start):
        raise InputError("it is compressed twice; unpack it once")
    for magic, what in _OTHER_ARCHIVES.items():
        if start.startswith(magic):
            raise InputError(f"it is {what}")


def _unpacked(file: io.BufferedReader, name: str) -> Iterator[bytes]:
    module = importlib.import_module(name)
    try:
        if name == "gzip":
            with module.open(file) as stream:
                yield from iter(lambda: stream.read(_PART), b"")
        else:
            yield from _every_stream(
                file, module.BZ2Decompressor if name == "bz2" else module.LZMADecompressor
            )
    except (OSError, EOFError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
        raise InputError(f"its {name} compression is damaged or cut off: {error}") from None


def _every_stream(file: io.BufferedReader, decompressor_type: type) -> Iterator[bytes]:
    """Python's own readers take a damaged second stream, such as pbzip2's, for the end."""
    data = b""
    while data := data or file.read(_PACKED_PART):
        if not (data := data.lstrip(b"\0")):  # Padding
            continue
        decompressor = decompressor_type()
        while not decompressor.eof:
            if decompressor.needs_input and not (data := data or file.read(_PACKED_PART)):
                raise EOFError("it ends in the middle of a stream")
            if part := decompressor.decompress(data, _PART):
                yield part
            data = b""
        data = decompressor.unused_data
