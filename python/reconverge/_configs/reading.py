"""Reads a device's lines. As on a router, one that its section does not know ends the section."""

import re
from collections.abc import Iterator
from dataclasses import replace

from reconverge._configs import commands, harmless
from reconverge._configs.grammar import COMMANDS, Cursor
from reconverge._configs.model import NO_VRF, Device, Dialect
from reconverge._configs.problems import Line, Problems
from reconverge._text import printable

__all__ = ["commands", "dialect_of", "read_configuration"]  # The first fills the table.

_BANNER = re.compile(r"banner (?:motd|login|exec|incoming|slip-ppp) (\^C|\S)(.*)", re.IGNORECASE)
_IOS = re.compile(
    r"^\s*(version \d+\.\d+\s*$|ip address [\d.]+ [\d.]+|network [\d.]+ mask |"
    r"network [\d.]+ [\d.]+ area |interface (\w*Ethernet|Serial|Loopback) ?\d)",
    re.MULTILINE,
)
_FOREIGN = re.compile(
    r"^\s*([\w.\"-][^!#\n]*\{\s*$|set (system|protocols|interfaces) )", re.MULTILINE
)


def dialect_of(paths: str, text: str) -> Dialect | None:
    """None for another vendor's."""
    if _FOREIGN.search(text) and not re.search(
        r"^\s*(router (bgp|ospf|rip|isis)|interface \S+\s*$)", text, re.MULTILINE
    ):
        return None
    if re.search(r"^\s*frr |/frr/", text, re.MULTILINE) or "frr" in paths:
        return "frr"
    if re.search("quagga|etc/zebra", paths) or re.search(
        r"^!.*(Quagga|Zebra conf)", text, re.MULTILINE
    ):
        return "quagga"
    has_lengths = re.search(r"^\s*ip address [\d.]+/", text, re.MULTILINE)
    return "ios" if _IOS.search(text) and not has_lengths else "frr"


def _lines_of(file: str, text: str, problems: Problems) -> Iterator[Line]:
    banner: tuple[Line, str] | None = None  # With what ends it.
    for number, whole in enumerate(text.split("\n"), 1):
        line = Line(file, number, " ".join(whole.split()), len(whole) - len(whole.lstrip()))
        if banner:
            banner = None if banner[1] in line.text else banner
        elif (found := _BANNER.match(line.text)) and not found[1].isalnum():
            banner = None if found[1][0] in found[2] else (line, found[1][0])
        elif line.text and line.text[0] not in "!#":
            yield replace(line, text=printable(line.text))
    if banner:
        problems.add("not_understood", banner[0], "this banner has no end, and hides all below it")


def read_configuration(device: Device, file: str, text: str, problems: Problems) -> None:
    cursor = Cursor(device, problems, Line(file, 1))
    section: Line | None = None  # One whose indented lines are skipped with it.
    for line in _lines_of(file, text, problems):
        if section and line.indent > section.indent:
            continue
        cursor.line, section = line, None
        try:
            if _obey(cursor, cursor.mode) or harmless.is_harmless(line.text, cursor.mode):
                continue
            if cursor.template and harmless.is_harmless(_as_of_neighbor(cursor), "bgp"):
                continue
            if _leave(cursor) or _obey(cursor, "top"):
                continue
            if not harmless.opens_harmless_section(line.text):
                problems.add("not_understood", line, line.start)
        except ValueError as error:
            problems.add("not_understood", line, f"{line.start}: {error}")
        section = line
        if re.match("router|interface|route-map", line.text, re.IGNORECASE):
            cursor.mode = "top"  # Or its lines would go to the section before.


def _obey(cursor: Cursor, mode: str) -> bool:
    if cursor.template and mode == "bgp" and _obey_text(cursor, mode, _as_of_neighbor(cursor)):
        return True
    return _obey_text(cursor, mode, cursor.line.text)


def _as_of_neighbor(cursor: Cursor) -> str:
    """A template's lines are a neighbour's, without their first two words."""
    no, rest = re.findall(r"^(no )?(.*)", cursor.line.text)[0]
    return f"{no}neighbor {cursor.template} {rest}"


def _obey_text(cursor: Cursor, mode: str, text: str) -> bool:
    for pattern, handler in COMMANDS[mode]:
        if found := pattern.fullmatch(text):
            if mode == "top":
                cursor.mode, cursor.vrf, cursor.template = "top", NO_VRF, None
            handler(cursor, *found.groups())
            return True
    return False


def _leave(cursor: Cursor) -> bool:
    if cursor.line.text.lower() not in ("exit", "end", "quit", "exit-vrf"):
        return False
    cursor.mode, cursor.vrf = "top", NO_VRF
    return True
