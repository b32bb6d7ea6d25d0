"""From the bytes that an editor has saved to text with plain line feeds."""

import codecs
import re
import warnings

from reconverge._core import InputError
from reconverge._text import plain, printable
from reconverge._warnings import TopologyWarning

# UTF-32 first, since its mark begins like that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")
_BINARY = re.compile(rb"[\0-\2\4-\x08\x0e-\x19]")  # An IOS banner ends with a 3.
_END_OF_DOS_FILE = "\x1a"


def decode(data: bytes, name: str) -> str:
    encoding = _encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        text = _from_code_page(data, error, encoding, name)
    except (LookupError, UnicodeError):
        raise InputError(f"it declares the unknown encoding {encoding}") from None
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if (zero := text.find("\0")) >= 0:
        line = text.count("\n", 0, zero) + 1
        raise InputError(f"line {line}: it has a zero byte, so it is damaged or no text")
    return plain(text.lstrip("\ufeff").rstrip(_END_OF_DOS_FILE))


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # All of our formats begin with a Latin letter or a sign, so a zero byte there shows UTF-16.
    if data[:2].count(0) == 1:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    declared = _XML_DECLARATION.match(data)
    # A file that could be matched as ASCII is not in the wide encoding that it may claim.
    if declared and not declared[1].lower().startswith((b"utf", b"unicode", b"raw")):
        return declared[1].decode()
    return "utf-8"


def _from_code_page(data: bytes, error: UnicodeDecodeError, encoding: str, name: str) -> str:
    """Nothing tells one code page from another, so the reading is shown."""
    line = data.count(b"\n", 0, error.start) + 1
    cause = (
        f"line {line}: byte 0x{error.object[error.start]:02x} "
        f"is not {encoding.removesuffix('-sig')} text"
    )
    # A file that is UTF-8 elsewhere is damaged, or put together from two.
    if encoding != "utf-8" or not data.decode(errors="ignore").isascii() or _BINARY.search(data):
        raise InputError(f"{cause}; save it as UTF-8") from None
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        raise InputError(f"{cause}; save it as UTF-8") from None
    word = re.findall(r"\w*[^\0-\x7f]\w*", text[max(error.start - 20, 0) : error.start + 20])[0]
    message = (
        f'{name}: {cause}, so it is read as Windows-1252; if "{word}" is wrong, save it as UTF-8'
    )
    warnings.warn(printable(message), TopologyWarning, stacklevel=2)
    return text
