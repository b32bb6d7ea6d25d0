"""The table of the commands that are understood, which the modules in `commands` fill."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from reconverge._configs.model import NO_VRF, Bgp, Device, Entry, Igp, Interface, Reference
from reconverge._configs.problems import Line, Problems


@dataclass
class Cursor:
    """Where in a configuration a line stands. A section is known once its mode is entered."""

    device: Device
    problems: Problems
    line: Line
    mode: str = "top"
    vrf: str = NO_VRF
    family: str | None = None
    template: str | None = None
    interface: Interface = None  # type: ignore[assignment]
    igp: Igp = None  # type: ignore[assignment]
    bgp: Bgp = None  # type: ignore[assignment]
    entry: Entry = None  # type: ignore[assignment]
    access_list: tuple[str, str] = None  # type: ignore[assignment]

    def refer(self, kind: str, name: str | None) -> Reference | None:
        return Reference(kind, name, self.line) if name else None

    def unsupported(self, message: str) -> None:
        self.problems.add("unsupported", self.line, message)


Handler = TypeVar("Handler", bound=Callable[..., None])

COMMANDS: defaultdict[str, list[tuple[re.Pattern[str], Callable[..., None]]]] = defaultdict(list)


def command(modes: str, pattern: str) -> Callable[[Handler], Handler]:
    """The handler gets the cursor, and the pattern's groups. In a pattern, @ is any one word."""

    def register(handler: Handler) -> Handler:
        compiled = re.compile(pattern.replace("@", r"(\S+)"), re.IGNORECASE)
        for mode in modes.split():
            COMMANDS[mode].append((compiled, handler))
        return handler

    return register
