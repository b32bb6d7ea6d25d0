"""Users' text stays text, in a terminal, a spreadsheet and a plot."""

import re
import unicodedata

_CONTROLS = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_NUMBER = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?")


def printable(text: str) -> str:
    """With a ? for each character that a terminal would obey, but for tabs and line feeds."""
    return _CONTROLS.sub("?", text)


def plain(text: str) -> str:
    """What looks the same is the same: an accent is part of its letter, and a space is a space."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def as_cell(text: str) -> str:
    """After an apostrophe, a spreadsheet takes nothing for a formula."""
    is_risky = text.lstrip().startswith(("=", "+", "-", "@", "'")) and not _NUMBER.fullmatch(text)
    return f"'{text}" if is_risky else text


def from_cell(cell: str) -> str:
    return cell.removeprefix("'")


def as_label(text: str) -> str:
    """Matplotlib reads what stands between dollar signs as mathematics."""
    return text.replace("$", r"\$")
