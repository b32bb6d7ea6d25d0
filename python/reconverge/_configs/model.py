"""What one device's configuration says, whichever dialect it is in."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field
from ipaddress import (
    IPv4Address,
    IPv4Interface,
    IPv4Network,
    IPv6Address,
    IPv6Interface,
    IPv6Network,
)
from typing import Any, Literal

from reconverge._configs.problems import Line

Address = IPv4Address | IPv6Address
Assigned = IPv4Interface | IPv6Interface
Prefix = IPv4Network | IPv6Network
Dialect = Literal["frr", "quagga", "ios", "host"]
Document = dict[str, Any]

FAMILIES = ("ipv4", "ipv6")
EVERYTHING = {"ipv4": "0.0.0.0/0 le 32", "ipv6": "::/0 le 128"}
DEFAULT_ROUTES = {"ipv4": "0.0.0.0/0", "ipv6": "::/0"}
NO_VRF = ""


def family_of(value: Address | Prefix) -> str:
    return f"ipv{value.version}"


@dataclass(frozen=True)
class Reference:
    """The use of a route-map or a list."""

    kind: str
    name: str
    line: Line


@dataclass(eq=False)
class Interface:
    name: str
    line: Line
    vrf: str = NO_VRF
    addresses: list[Assigned] = field(default_factory=list)
    is_shut_down: bool = False
    borrows_from: str | None = None
    wire: str | None = None
    """Where the layout says what it is plugged into."""
    vlan: int | None = None
    virtual_addresses: dict[Address, Line] = field(default_factory=dict)
    bandwidth_kbps: int | None = None
    is_made_up: bool = False
    reaches: list[Address] = field(default_factory=list)
    """The addresses of an outside peer's sessions, which need be on none of its subnets."""
    igp: defaultdict[str, Document] = field(default_factory=lambda: defaultdict(dict))
    """By protocol: its area, cost, whether it is passive, and so on."""

    @property
    def is_loopback(self) -> bool:
        return re.fullmatch(r"lo|loopback\d+", self.name, re.IGNORECASE) is not None


@dataclass
class Static:
    prefix: Prefix
    line: Line
    vrf: str = NO_VRF
    next_hop: Address | None = None
    interface: str | None = None
    distance: int = 1
    tag: int = 0


@dataclass
class Redistribution:
    source: str
    line: Line
    family: str
    route_map: Reference | None = None
    metric: int | None = None
    metric_type: int = 2
    words: frozenset[str] = frozenset()


@dataclass
class Igp:
    protocol: str
    line: Line
    name: str = ""
    networks: list[tuple[Prefix | str, str]] = field(default_factory=list)
    """A range of addresses or an interface's name, with its area."""
    passive: dict[str, bool] = field(default_factory=dict)
    redistributions: list[Redistribution] = field(default_factory=list)
    default: Redistribution | None = None
    options: Document = field(default_factory=dict)


@dataclass
class Neighbor:
    """Or a peer group."""

    name: str
    line: Line
    is_group: bool = False
    is_interface: bool = False
    group: str | None = None
    options: Document = field(default_factory=dict)
    families: defaultdict[str, Document] = field(default_factory=lambda: defaultdict(dict))


@dataclass
class Network:
    prefix: Prefix
    line: Line
    route_map: Reference | None = None


@dataclass
class Aggregate(Network):
    words: frozenset[str] = frozenset()
    origin: str | None = None


@dataclass
class Bgp:
    asn: int
    line: Line
    neighbors: dict[str, Neighbor] = field(default_factory=dict)
    ranges: list[tuple[Prefix, Reference]] = field(default_factory=list)
    networks: list[Network] = field(default_factory=list)
    aggregates: list[Aggregate] = field(default_factory=list)
    redistributions: list[Redistribution] = field(default_factory=list)
    members: set[int] = field(default_factory=set)
    options: Document = field(default_factory=dict)
    settings: Document = field(default_factory=dict)
    """Under their names in a scenario."""


@dataclass
class Entry:
    """Of a list or a route-map."""

    permits: bool
    line: Line
    title: str
    match: Document = field(default_factory=dict)
    set: Document = field(default_factory=dict)
    texts: list[str] = field(default_factory=list)


@dataclass
class Filter:
    """A list or a route-map."""

    line: Line
    entries: dict[int, Entry] = field(default_factory=dict)

    def in_order(self) -> list[tuple[int, Entry]]:
        return sorted(self.entries.items())


@dataclass(eq=False)
class Device:
    name: str
    dialect: Dialect
    line: Line
    hostname: str | None = None
    interfaces: dict[str, Interface] = field(default_factory=dict)
    statics: list[Static] = field(default_factory=list)
    igps: dict[tuple[str, str], Igp] = field(default_factory=dict)
    """By VRF and protocol."""
    bgps: dict[str, Bgp] = field(default_factory=dict)
    filters: dict[tuple[str, str], Filter] = field(default_factory=dict)
    """By kind and name."""
    options: Document = field(default_factory=dict)

    @property
    def is_ios(self) -> bool:
        return self.dialect == "ios"

    def find_interface(self, name: str) -> Interface | None:
        if name in self.interfaces or not self.is_ios:
            return self.interfaces.get(name)
        kind, number = _split_name(name)  # IOS takes Gi0/1 for GigabitEthernet0/1.
        for interface in self.interfaces.values():
            its_kind, its_number = _split_name(interface.name)
            if its_number == number and (its_kind.startswith(kind) or kind.startswith(its_kind)):
                return interface
        return None

    def interface(self, name: str, line: Line) -> Interface:
        return self.find_interface(name) or self.interfaces.setdefault(name, Interface(name, line))


def _split_name(name: str) -> tuple[str, str]:
    kind = re.split(r"\d", name, maxsplit=1)[0]
    return kind.lower(), name[len(kind) :]
