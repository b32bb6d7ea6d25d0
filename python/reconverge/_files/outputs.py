"""The one place where files are written. Each is the old one or the whole new one."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from reconverge._core import InputError
from reconverge._files import PathLike

_LONGEST_STEM = 50  # So that the draft of any name has a name that is allowed.


def check_output(path: PathLike, others: list[Path]) -> Path:
    """Refuses before a long run what would fail after it, or would overwrite one of `others`."""
    output = Path(path)
    with writable(output):
        if not output.parent.is_dir():
            raise InputError(f"{output}: cannot write it: there is no folder {output.parent}")
        if output.is_dir():
            raise InputError(f"{output}: cannot write it: it is a folder")
        needed = [output] * output.exists() + [output.resolve().parent] * (not _is_stream(output))
        if not all(os.access(it, os.W_OK) for it in needed):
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
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror}") from None


@contextmanager
def drafted(path: Path) -> Iterator[Path]:
    """Where to write what takes the place of `path` if all goes well. A pipe has no draft."""
    if _is_stream(path):
        yield path
        for descriptor in (1, 2):  # Or what is printed next would overwrite it.
            with suppress(OSError):
                if path.is_file() and os.path.samestat(path.stat(), os.fstat(descriptor)):
                    os.lseek(descriptor, 0, os.SEEK_END)
        return
    target = path.resolve()
    draft = target.with_name(f"{target.name[:_LONGEST_STEM]}.{secrets.token_hex(4)}.partial")
    with writable(path):
        draft.touch(exist_ok=False)
    try:
        with writable(path):
            if target.exists():
                shutil.copymode(target, draft)
        yield draft
        with writable(path), draft.open("rb") as file:
            os.fsync(file.fileno())  # Some file systems tell of a full disk only now.
            draft.replace(target)
    except InputError as error:
        raise InputError(str(error).replace(str(draft), str(path))) from None
    finally:
        draft.unlink(missing_ok=True)


def write_atomically(path: Path, text: str, *, with_folders: bool = False) -> None:
    with writable(path):
        if with_folders:
            path.resolve().parent.mkdir(parents=True, exist_ok=True)
        with drafted(path) as draft, draft.open("a", encoding="utf-8", newline="") as file:
            file.write(text)


def append_atomically(path: Path, text: str) -> None:
    with writable(path), path.open("ab", buffering=0) as file:
        size, rest = file.tell(), text.encode()
        try:
            while rest:
                rest = rest[file.write(rest) :]
        except BaseException:
            file.truncate(size)
            raise


def _is_stream(path: Path) -> bool:
    """/dev/stdout is one even where the shell has opened a file for it."""
    names_descriptor = os.fspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/"))
    return names_descriptor or (path.exists() and not path.is_file())
