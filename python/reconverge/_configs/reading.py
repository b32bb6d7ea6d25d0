"""Reads a device's lines. As on a router, one that its section does not know ends the section."""

import re
from collections.abc import Iterator

from reconverge._configs import commands, harmless
from reconverge._configs.grammar import COMMANDS, Cursor
from reconverge._configs.model import NO_VRF, Device, Dialect
from reconverge._configs.problems import Line, Problems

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
    return "ios" if _IOS.search(text) else "frr"


def lines_of(file: str, text: str) -> Iterator[Line]:
    banner_end = None
    for number, whole in enumerate(text.split("\n"), 1):
        line = " ".join(whole.split())
        if banner_end:
            banner_end = None if banner_end in line else banner_end
        elif (banner := _BANNER.match(line)) and not banner[1].isalnum():
            banner_end = None if banner[1] in banner[2] else banner[1]
        elif line and line[0] not in "!#":
            yield Line(file, number, line, len(whole) - len(whole.lstrip()))


def read_configuration(device: Device, file: str, text: str, problems: Problems) -> None:
    cursor = Cursor(device, problems, Line(file, 1))
    section: Line | None = None  # One whose indented lines are skipped with it.
    for line in lines_of(file, text):
        if section and line.indent > section.indent:
            continue
        cursor.line, section = line, None
        try:
            if _obey(cursor, cursor.mode) or harmless.is_harmless(line.text, cursor.mode):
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
    for pattern, handler in COMMANDS[mode]:
        if found := pattern.fullmatch(cursor.line.text):
            if mode == "top":
                cursor.mode, cursor.vrf = "top", NO_VRF
            handler(cursor, *found.groups())
            return True
    return False


def _leave(cursor: Cursor) -> bool:
    if cursor.line.text.lower() not in ("exit", "end", "quit", "exit-vrf"):
        return False
    cursor.mode, cursor.vrf = "top", NO_VRF
    return True
