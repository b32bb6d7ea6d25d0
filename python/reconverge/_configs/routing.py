"""A router's interfaces, static routes, IGPs and what it puts into BGP, for the core."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from reconverge._configs.commands.igps import IPV6_ONLY
from reconverge._configs.model import (
    DEFAULT_ROUTES,
    EVERYTHING,
    Document,
    Igp,
    Interface,
    Redistribution,
)
from reconverge._configs.policies import ACCEPT, Policies, call
from reconverge._configs.speakers import is_strict_frr
from reconverge._configs.wiring import LinkKey, Port, Router, Wiring

_IOS_KBPS = {
    "ethernet": 10**4,
    "fast": 10**5,
    "serial": 1544,
    "tunnel": 100,
    "ten": 10**7,
    "forty": 4 * 10**7,
    "hundred": 10**8,
}
_CLASSFUL = ["0.0.0.0/1 le 8", "128.0.0.0/2 le 16", "192.0.0.0/3 le 24"]


def _settings(router: Router, igp: Igp, interface: Interface) -> Document | None:
    """None unless the IGP runs on the interface."""
    device = router.device
    own = dict(interface.igp.get(igp.protocol, {}))
    named = [
        value for name, value in igp.passive.items() if device.find_interface(name) is interface
    ]
    own.setdefault("passive", named[-1] if named else igp.passive.get("default", False))
    if igp.protocol == "isis" and device.is_ios and own["passive"]:
        return {"area": "", "cost": 0, "versions": {4, 6}} | own
    lender = device.find_interface(interface.borrows_from or interface.name) or interface
    covering = [
        (129 if isinstance(network, str) else network.prefixlen, area)
        for network, area in igp.networks
        if (
            device.find_interface(network) is interface
            if isinstance(network, str)
            else any(it.ip in network for it in lender.addresses)
        )
    ]
    if covering:
        own.setdefault("area", max(covering)[1])
    return own if "area" in own and not interface.is_made_up else None


def _cost(router: Router, igp: Igp, interface: Interface, settings: Document) -> int:
    device = router.device
    if "cost" in settings or igp.protocol == "isis":
        return int(settings.get("cost", 10))
    if igp.protocol.startswith("rip"):
        return 1
    if interface.is_loopback:
        return int(device.is_ios)
    if device.is_ios:
        kind = re.split(r"\d", interface.name.lower())[0]
        usual = next(
            (rate for name, rate in _IOS_KBPS.items() if name[: len(kind)] == kind[: len(name)]),
            10**6,
        )
    else:
        usual = 10**7 if device.dialect == "frr" else 10**4
    reference = 1000 * igp.options.get(
        "reference-bandwidth", 100_000 if device.dialect == "frr" else 100
    )
    exact = reference / (interface.bandwidth_kbps or usual)
    return max(1, min(65535, int(exact if device.is_ios else exact + 0.5)))


def _are_adjacent(near: Port, far: Port, igp: Igp) -> bool:
    other = far.router.device.igps.get((far.router.vrf, igp.protocol))
    ours = _settings(near.router, igp, near.interface)
    theirs = other and _settings(far.router, other, far.interface)
    if not other or not ours or not theirs or ours["passive"] or theirs["passive"]:
        return False
    if igp.protocol == "isis":
        levels = {1, 2} if igp.options.get("area") == other.options.get("area") else {2}
        return bool(
            levels.intersection(
                *(it.get("levels", {1, 2}) for it in (ours, theirs, igp.options, other.options))
            )
        )
    subnets = [
        {
            it.network
            for it in port.interface.addresses
            if it.version == 4 and it.network.prefixlen < 32
        }
        for port in (near, far)
    ]
    share_a_subnet = igp.protocol in IPV6_ONLY or not any(subnets) or subnets[0] & subnets[1]
    return bool(share_a_subnet) and all(ours.get(it) == theirs.get(it) for it in ("area", "agreed"))


class Routing:
    def __init__(
        self, router: Router, wiring: Wiring, links: Mapping[LinkKey, int], policies: Policies
    ) -> None:
        self.router, self.wiring, self.links, self.policies = router, wiring, links, policies
        self.device, self.problems = router.device, policies.problems

    def document(self) -> Document:
        router, device, bgp = self.router, self.device, self.router.bgp
        distances = {
            it.protocol: it.options["distance"] for it in router.igps if "distance" in it.options
        }
        return {
            "interfaces": [self._interface(it) for it in router.interfaces],
            "adjacencies": [it for igp in router.igps for it in self._adjacencies(igp)],
            "stubs": [it for igp in router.igps for it in self._stubs(igp)],
            "statics": list(self._statics()),
            "redistributions": list(self._redistributions()),
            "networks": list(self._networks()),
            "distances": distances | (bgp.options.get("distances", {}) if bgp else {}),
            "resolves_via_default": device.options.get(
                "resolves_via_default",
                device.dialect != "frr" or bool(device.options.get("datacenter")),
            ),
            "is_outside": device.dialect == "host",
        }

    def _interface(self, interface: Interface) -> Document:
        subnets = [it.network for it in interface.addresses]
        beyond = [it for it in interface.reaches if not any(it in subnet for subnet in subnets)]
        return {
            "addresses": [str(it.ip) for it in interface.addresses],
            "subnets": [
                *map(str, dict.fromkeys(subnets)),
                *(f"{it}/{it.max_prefixlen}" for it in beyond),
            ],
            "neighbors": [
                {
                    "link": self.links[key],
                    "addresses": [
                        *(str(it.ip) for it in far.interface.addresses),
                        *map(str, beyond),
                    ],
                }
                for key, far in self.wiring.across.get(interface, [])
            ],
            "is_made_up": interface.is_made_up,
        }

    def _running(self, igp: Igp) -> Iterator[tuple[int, Interface, Document]]:
        for index, interface in enumerate(self.router.interfaces):
            if (settings := _settings(self.router, igp, interface)) is not None:
                yield index, interface, settings

    def _adjacencies(self, igp: Igp) -> Iterator[Document]:
        for _, interface, settings in self._running(igp):
            for key, far in self.wiring.across.get(interface, []):
                if _are_adjacent(Port(self.router, interface), far, igp):
                    cost = _cost(self.router, igp, interface, settings)
                    yield {"protocol": igp.protocol, "link": self.links[key], "cost": cost}

    def _stubs(self, igp: Igp) -> Iterator[Document]:
        is_ospf, is_rip = igp.protocol.startswith("ospf"), igp.protocol.startswith("rip")
        first_hop = int(is_rip and not self.device.is_ios)  # IOS does not count its own.
        for index, interface, settings in self._running(igp):
            cost = first_hop if is_rip else _cost(self.router, igp, interface, settings)
            ranges = [it for it, _ in igp.networks if not isinstance(it, str)]
            is_whole = (
                "area" in interface.igp.get(igp.protocol, {})
                or self.device.is_ios
                or not any(it.ip in each for it in interface.addresses for each in ranges)
            )
            for address in interface.addresses:
                if address.version not in settings.get(
                    "versions", {6 if igp.protocol in IPV6_ONLY else 4}
                ):
                    continue
                if is_whole or any(address.ip in each for each in ranges):
                    is_host = (
                        is_ospf
                        and interface.is_loopback
                        and not (self.device.is_ios and settings.get("keeps_mask"))
                    )
                    prefix = (
                        f"{address.ip}/{address.max_prefixlen}" if is_host else str(address.network)
                    )
                    yield {
                        "protocol": igp.protocol,
                        "prefix": prefix,
                        "interface": index,
                        "cost": cost,
                    }
        for prefix in igp.options.get("routes", []):
            yield {"protocol": igp.protocol, "prefix": str(prefix), "cost": first_hop}
        if igp.default and self._is_unconditional(igp):
            yield {
                "protocol": igp.protocol,
                "prefix": DEFAULT_ROUTES[igp.default.family],
                "cost": igp.default.metric or 1,
            }

    @staticmethod
    def _is_unconditional(igp: Igp) -> bool:
        return igp.default is not None and (
            "always" in igp.default.words or igp.protocol.startswith("rip")
        )

    def _statics(self) -> Iterator[Document]:
        for route in self.device.statics:
            if route.vrf != self.router.vrf:
                continue
            static: Document = {"prefix": str(route.prefix), "distance": route.distance}
            if route.next_hop:
                static["next_hop"] = str(route.next_hop)
            if route.interface:
                if self.device.find_interface(route.interface) is None and route.interface != "lo":
                    self.problems.add("undefined", route.line, f"interface {route.interface}")
                if interface := self.router.find_interface(route.interface):
                    static["interface"] = self.router.interfaces.index(interface)
                elif route.interface != "lo":
                    continue
            yield static

    def _networks(self) -> Iterator[Document]:
        if not (bgp := self.router.bgp):
            return
        needs_route = bgp.options.get(
            "import-check", self.device.is_ios or is_strict_frr(self.device)
        )
        for network in bgp.networks:
            terms = [
                *self._usual_preference(),
                call(self.policies.named(network.route_map)) if network.route_map else ACCEPT,
            ]
            yield {
                "prefix": str(network.prefix),
                "needs_route": needs_route,
                "place": f"network {network.prefix} ({network.line.place})",
                **(
                    {}
                    if terms == [ACCEPT]
                    else {"policy": self.policies.define(network.line.place, terms)}
                ),
            }

    def _usual_preference(self) -> list[Document]:
        given = self.router.bgp and self.router.bgp.options.get("local-preference")
        return (
            []
            if given is None
            else [{"term": {"set": {"local_pref": given}, "action": "continue"}}]
        )

    def _redistributions(self) -> Iterator[Document]:
        bgp, is_ios = self.router.bgp, self.device.is_ios
        for rule in bgp.redistributions if bgp else ():
            assert bgp
            takes_default = not is_ios or bgp.options.get("originate", False)
            yield from self._rules(
                rule,
                "bgp",
                rule.metric,
                self._usual_preference() + _refusing_default(not takes_default),
            )
        for igp in self.router.igps:
            is_ospf = igp.protocol.startswith("ospf")
            for rule in igp.redistributions:
                usual = (
                    (1 if is_ios and rule.source == "bgp" else 20)
                    if is_ospf
                    else int(igp.protocol != "isis")
                )
                metric = (
                    igp.options.get("default-metric", usual) if rule.metric is None else rule.metric
                )
                terms = _refusing_default(not igp.protocol.startswith("rip"))
                if (
                    is_ios
                    and igp.protocol == "ospf"
                    and "subnets" not in rule.words
                    and self.device.options.get("version", (0,)) < (16,)
                ):
                    terms.append(
                        call(
                            self.policies.define(
                                "classful", [{"term": {"match": {"prefix": _CLASSFUL}}}]
                            ),
                            "continue",
                        )
                    )
                yield from self._rules(rule, igp.protocol, metric, terms)
            if (default := igp.default) and not self._is_unconditional(igp):
                only = self.policies.define(
                    f"default {default.family}",
                    [{"term": {"match": {"prefix": DEFAULT_ROUTES[default.family]}}}],
                )
                for source in ("static", "bgp"):
                    rule = replace(default, source=source, words=frozenset({"any"}))
                    yield from self._rules(
                        rule,
                        igp.protocol,
                        default.metric or (1 if is_ios else 10),
                        [call(only, "continue")],
                    )

    def _rules(
        self, rule: Redistribution, to: str, metric: int | None, terms: list[Document]
    ) -> Iterator[Document]:
        is_ios, bgp = self.device.is_ios, self.router.bgp
        sources: dict[str, list[str]] = {rule.source: [EVERYTHING[rule.family]]}
        if rule.source in ("static", "kernel") and "any" not in rule.words:
            statics = [
                it for it in self.device.statics if (it.distance == 0) == (rule.source == "kernel")
            ]
            sources = {
                "static": [
                    str(it.prefix) for it in statics if f"ipv{it.prefix.version}" == rule.family
                ]
            }
        igp = self.device.igps.get((self.router.vrf, rule.source))
        if is_ios and igp and (rule.family == "ipv4" or "include-connected" in rule.words):
            sources["connected"] = [
                str(it.network)
                for _, each, _ in self._running(igp)
                for it in each.addresses
                if f"ipv{it.version}" == rule.family
            ]
        if rule.source == "bgp":
            takes_all = not is_ios or bool(bgp and bgp.options.get("redistribute-internal"))
        else:
            takes_all = not is_ios or to != "bgp" or "external" in rule.words
        route_map = self.policies.named(rule.route_map, rule.source) if rule.route_map else None
        for source, prefixes in sources.items():
            if not prefixes:
                continue
            last = (
                call(route_map, prefix=prefixes)
                if route_map
                else {"term": {"match": {"prefix": prefixes}}}
            )
            yield {
                "from": source,
                "to": to,
                "policy": self.policies.define(
                    f"{rule.line.place} {source} {rule.family}", [*terms, last]
                ),
                "ignores_distance": to.startswith("ospf") and rule.metric_type == 2,
                "takes_all": takes_all,
                "place": f"redistribute {rule.source} ({rule.line.place})",
                **({} if metric is None else {"metric": metric}),
            }


def _refusing_default(refuses: bool) -> list[Document]:
    return [
        {"term": {"match": {"prefix": list(DEFAULT_ROUTES.values())}, "action": "reject"}}
    ] * refuses
