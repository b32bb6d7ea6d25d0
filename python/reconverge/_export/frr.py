"""One router for FRR 8.4 and later."""

from reconverge._export.frr_policy import Policies
from reconverge._export.model import (
    EXPRESSED_BY_NEITHER,
    Model,
    Record,
    Router,
    address_in,
    family_of,
)

_ROLES = {"route_server": "rs-server", "route_server_client": "rs-client"}
_ADD_PATH = {
    "off": "disable-addpath-rx",
    "all": "addpath-tx-all-paths",
    "group_best": "addpath-tx-bestpath-per-AS",
}
_FIXED_PENALTIES = {"withdrawal": 1000, "readvertisement": 0, "attribute_change": 500}
_FIXED = EXPRESSED_BY_NEITHER | {
    "allow_automatic_stop": True,
    "four_octet_asn": True,
    "honor_graceful_shutdown": True,
    "origin_validation": False,  # It takes ROAs only from a cache.
}


class Frr:
    name = "FRR"
    image = "kathara/frr"
    start = "/usr/lib/frr/frrinit.sh start"

    def __init__(self, model: Model, router: Router) -> None:
        self._model, self._router = model, router
        self._neighbors: list[Record] = router["neighbors"]
        self._policies = Policies(model, router)

    def files(self) -> dict[str, str]:
        bgp = self._bgp()
        lines = [f"hostname {self._router.host}", "!", *self._igp(), *self._static_routes()]
        daemons = ["bgpd"]
        if self._router.runs_igp:
            daemons += ["ospfd", "ospf6d"][: len(self._model.families)]
        return {
            "etc/frr/frr.conf": "\n".join([*lines, *self._policies.lines, *bgp, ""]),
            "etc/frr/daemons": "".join(f"{each}=yes\n" for each in daemons) + "vtysh_enable=yes\n",
        }

    def _igp(self) -> list[str]:
        if not self._router.runs_igp:
            return []
        lines = []
        for family in self._model.families:
            ip, ospf = ("ip", "ospf") if family == "ipv4" else ("ipv6", "ospf6")
            # As external routes of cost 0, next hops are as far away as their routers.
            lines += [
                f"router {ospf}",
                f" {ospf} router-id {self._router['router_id']}",
                " redistribute connected metric 0 metric-type 1",
                "exit",
            ]
            for interface in self._router.interfaces:
                if not interface.igp_cost:
                    continue
                options = ["area 0", f"cost {interface.igp_cost}", "hello-interval 1"]
                options += ["dead-interval 10"] + ["network point-to-point"] * (
                    not interface.is_shared
                )
                lines += [
                    f"interface {interface.name}",
                    *(f" {ip} {ospf} {it}" for it in options),
                    "exit",
                ]
        return [*lines, "!"]

    def _static_routes(self) -> list[str]:
        lines = []
        for route in self._router["static_routes"]:
            family = family_of(route["prefix"])
            way = address_in(family, route["next_hop"]) if route["next_hop"] else "blackhole"
            lines.append(f"{'ip' if family == 'ipv4' else 'ipv6'} route {route['prefix']} {way}")
        return lines

    def _bgp(self) -> list[str]:
        router = self._router
        switches = {
            "bgp always-compare-med": router["always_compare_med"],
            "bgp bestpath med missing-as-worst": router["missing_med_as_worst"],
            "bgp deterministic-med": router["deterministic_med"],
            "bgp bestpath compare-routerid": not router["prefer_oldest_route"],
            "bgp bestpath as-path multipath-relax": router["multipath_relax"],
            f"bgp cluster-id {router['cluster_id']}": router["cluster_id"] != router["router_id"],
            "no bgp ebgp-requires-policy": not self._policies.is_required,
            "bgp route-reflector allow-outbound-policy": any(
                each["kind"] == "internal" and each["export"] for each in self._neighbors
            ),
        }
        lines = [f"bgp router-id {router['router_id']}", "no bgp default ipv4-unicast"]
        lines += ["no bgp network import-check", *(line for line, on in switches.items() if on)]
        lines += self._confederation() + self._restart_timers()
        for neighbor in self._neighbors:
            lines += [f"neighbor {neighbor['address']} {each}" for each in self._session(neighbor)]
        for family in self._model.families:
            inside = [f" {each}" for each in self._family(family)]
            lines += [f"address-family {family} unicast", *inside, "exit-address-family"]
        if router["missing_med_as_worst"]:
            self._model.differences[
                "FRR gives a router's own routes MED 0, and so they miss none"
            ] = None
        return [f"router bgp {router['asn']}", *(f" {line}" for line in lines), "exit"]

    def _confederation(self) -> list[str]:
        router = self._router
        if not router["confederation"]:
            return []
        if not router["prefer_confederation_peers"]:
            self._model.differences['FRR always acts on "prefer_confederation_peers"'] = None
        members = {it["asn"] for it in self._neighbors if it["kind"] == "confederation"}
        peers = [f"bgp confederation peers {asn}" for asn in sorted(members)]
        return [f"bgp confederation identifier {router['confederation']}", *peers]

    def _restart_timers(self) -> list[str]:
        graceful = [each for each in self._neighbors if each["graceful_restart"]]
        lines = []
        for key, word in (("restart_time", "restart-time"), ("stale_time", "stalepath-time")):
            times = {self._model.seconds(self._router, each, key) for each in graceful}
            if len(times) > 1:
                self._model.refuse(self._router, f'it has one "{key}" for all neighbors')
            lines += [f"bgp graceful-restart {word} {time}" for time in times]
        return lines

    def _session(self, neighbor: Record) -> list[str]:
        model, router = self._model, self._router
        model.refuse_unless(router, neighbor, _FIXED)
        if neighbor["graceful_shutdown"] and neighbor["default_originate"]:
            model.refuse(router, 'it cannot mark an originated default for "graceful_shutdown"')
        hold, key = int(neighbor["hold_time"]), neighbor["md5_key"]
        if key and (not key.isprintable() or " " in key):
            model.refuse(router, "an MD5 key has a blank or a control character")
        role = _ROLES.get(neighbor["role"], neighbor["role"])
        is_far = neighbor["multihop"] or neighbor["kind"] == "confederation"
        switches = {
            f"update-source {neighbor['local_address']}": is_far or neighbor["kind"] == "internal",
            "ebgp-multihop 255": is_far,
            "passive": neighbor["passive"],
            f"password {key}": key,
            "enforce-first-as": neighbor["enforce_first_as"] and neighbor["kind"] == "external",
            "sender-as-path-loop-detection": neighbor["sender_loop_check"],
            "graceful-restart": neighbor["graceful_restart"],
            f"local-role {role}{' strict-mode' * neighbor['strict_role']}": role,
        }
        return [
            f"remote-as {neighbor['asn']}",
            f"timers {hold // 3} {hold}",
            f"timers connect {model.seconds(router, neighbor, 'connect_retry')}",
            f"advertisement-interval {model.seconds(router, neighbor, 'mrai')}",
            *(line for line, on in switches.items() if on),
        ]

    def _family(self, family: str) -> list[str]:
        router = self._router
        lines = [
            f"network {route['prefix']} route-map {self._policies.for_own(route)}"
            for route in router["originate"]
            if family_of(route["prefix"]) == family
        ]
        for it in router["aggregates"]:
            self._model.refuse_unless(router, it, {"keep_order": False, "set": False})
            flags = " as-set" * it["as_set"] + " summary-only" * it["summary_only"]
            flags += " matching-MED-only" * it["matching_med_only"]
            if family_of(it["prefix"]) == family:
                lines.append(f"aggregate-address {it['prefix']}{flags}")
        lines += [f"maximum-paths {kind}{router['multipath']}" for kind in ("", "ibgp ")]
        for neighbor in self._neighbors:
            if family in neighbor["families"]:
                options = self._options(neighbor, family)
                lines += [f"neighbor {neighbor['address']} {each}" for each in options]
        return lines + self._damping()

    def _damping(self) -> list[str]:
        chosen = [it["damping"] for it in self._neighbors if it["kind"] == "external"]
        if not any(chosen):
            return []
        it = next(filter(None, chosen))
        self._model.refuse_unless(self._router, it, _FIXED_PENALTIES)
        if any(each != it for each in chosen) or it["half_life"] % 60 or it["max_suppress"] % 60:
            self._model.refuse(self._router, "it damps all neighbors alike, and in whole minutes")
        half_life, longest = (int(it[key] // 60) for key in ("half_life", "max_suppress"))
        return [f"bgp dampening {half_life} {it['reuse']} {it['suppress']} {longest}"]

    def _options(self, neighbor: Record, family: str) -> list[str]:
        external = neighbor["kind"] == "external"
        if neighbor["allowas_in"] > 10:
            self._model.refuse(self._router, '"allowas_in" ends at 10')
        if neighbor["kind"] == "internal":  # In a confederation, a route-map sees to it.
            is_next_hop = neighbor["next_hop_self"] and not self._router["confederation"]
        else:
            is_next_hop = external and not neighbor["third_party_next_hop"]
        switches = {
            "activate": True,
            _ADD_PATH.get(neighbor["add_path"], ""): neighbor["add_path"] in _ADD_PATH,
            "route-reflector-client": neighbor["route_reflector_client"],
            "route-server-client": neighbor["route_server_client"],
            "next-hop-self": is_next_hop,
            "attribute-unchanged next-hop": external and neighbor["next_hop_unchanged"],
            "default-originate": family in neighbor["default_originate"],
            "remove-private-AS all": neighbor["remove_private_as"],
            "as-override": neighbor["as_override"],
            f"allowas-in {neighbor['allowas_in']}": neighbor["allowas_in"],
            f"weight {neighbor['weight']}": neighbor["weight"],
            f"maximum-prefix {neighbor['max_prefixes']}": neighbor["max_prefixes"] is not None,
        }
        lines = [line for line, on in switches.items() if on]
        for direction, word in (("import", "in"), ("export", "out")):
            if name := self._policies.for_session(neighbor, direction, family):
                lines.append(f"route-map {name} {word}")
        return lines
