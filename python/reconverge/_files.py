"""The one place where files are read: decompressed, and decoded to text."""

import codecs
import importlib
import os
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from reconverge._core import InputError
from reconverge._topohub import SCHEME, read_topohub

PathLike = str | os.PathLike[str]

_COMPRESSORS = {b"BZh": "bz2", b"\x1f\x8b": "gzip", b"\xfd7zXZ\x00": "lzma"}
_LARGEST_TEXT = 1 << 31

# UTF-32 first, since its mark begins like that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")


def read_text(path: Path) -> str:
    """A folder of router configurations gives a document that only the core reads."""
    if str(path).startswith(SCHEME):
        return read_topohub(str(path))
    try:
        with _readable():
            if path.is_dir():
                from reconverge._configs.document import read_configurations

                return read_configurations(path)
            parts, size = [], 0
            for part in _parts_of(path):
                parts.append(part)
                size += len(part)
                if size > _LARGEST_TEXT:
                    raise InputError("it holds more than 2 GB of text")
            text = _decode(b"".join(parts))
            if text.startswith('{"configured":'):  # The core trusts such a document.
                raise InputError('"configured" is no key of a file')
            return text
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def stream_bytes(path: Path) -> Callable[[], bytes]:
    """A function that gives the next part of a file, and nothing at its end."""
    parts = _parts_of(path)

    def next_part() -> bytes:
        with _readable():
            return next(parts, b"")

    return next_part


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}") from None


def _parts_of(path: Path) -> Iterator[bytes]:
    if path.is_dir():
        raise InputError("cannot read it: it is a folder")
    with path.open("rb") as file:
        start = file.peek(8)
        name = next((name for magic, name in _COMPRESSORS.items() if start.startswith(magic)), None)
        stream = importlib.import_module(name).open(file) if name else file
        damage: tuple[type[Exception], ...] = (OSError, EOFError, zlib.error)
        if name == "lzma":
            damage += (importlib.import_module(name).LZMAError,)
        try:
            while part := stream.read(1 << 20):
                yield part
        except damage as error:
            if name is None:
                raise
            raise InputError(f"its {name} compression is damaged or cut off: {error}") from None


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # All of our formats begin with ASCII, so a zero byte there shows UTF-16 without a mark.
    if data[:2].count(0) == 1:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    declared = _XML_DECLARATION.match(data)
    # A file that could be matched as ASCII is not in the wide encoding that it may claim.
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return "utf-8"


def _decode(data: bytes) -> str:
    if data.startswith(b"PK\x03\x04"):
        raise InputError("it is a zip archive; unpack it first")
    encoding = _encoding_of(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"it declares the unknown encoding {encoding}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line}: byte 0x{data[error.start]:02x} is not {encoding} text; save it as UTF-8"
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def check_output(path: PathLike, others: list[Path]) -> Path:
    """Refuses before a long run what would fail after it, or would overwrite one of `others`."""
    output = Path(path)
    if not output.parent.is_dir():
        raise InputError(f"{output}: cannot write it: there is no folder {output.parent}")
    if output.is_dir():
        raise InputError(f"{output}: cannot write it: it is a folder")
    if not os.access(output if output.exists() else output.parent, os.W_OK):
        raise InputError(f"{output}: cannot write it: permission denied")
    for other in others:
        both_exist = output.is_file() and other.is_file()
        if output.samefile(other) if both_exist else output.resolve() == other.resolve():
            raise InputError(f"{output}: this run already reads or writes that file")
    return output


@contextmanager
def writable(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror}") from None


def write_atomically(path: Path, text: str, *, with_folders: bool = False) -> None:
    """The file is the old one or the whole new one, whatever happens."""
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}")
    with writable(path):
        if with_folders:
            target.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_text(text, "utf-8", newline="")
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
