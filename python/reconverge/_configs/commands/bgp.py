"""A BGP process, without its neighbours."""

from reconverge._configs import values
from reconverge._configs.commands.igps import REDISTRIBUTE, read_redistribution
from reconverge._configs.commands.interfaces import vrf_named
from reconverge._configs.grammar import Cursor, command
from reconverge._configs.model import NO_VRF, Aggregate, Bgp, Network

_SETTINGS = {
    "bgp always-compare-med": "always_compare_med",
    "bgp deterministic-med": "deterministic_med",
    "bgp bestpath med missing-as-worst": "missing_med_as_worst",
    "bgp bestpath as-path multipath-relax": "multipath_relax",
    "bgp graceful-restart": "graceful_restart",
}
_SWITCHES = (
    "bgp ebgp-requires-policy",
    "bgp network import-check",
    "bgp default ipv4-unicast",
    "bgp default ipv6-unicast",
    "bgp enforce-first-as",
    "bgp graceful-shutdown",
    "bgp shutdown",
    "bgp disable-ebgp-connected-route-check",
    "bgp route-reflector allow-outbound-policy",
    "bgp redistribute-internal",
    "default-information originate",
)


def hold_time(text: str) -> int:
    if values.number(text, 65535) in (1, 2):
        raise ValueError("a hold time is 0, or at least 3")
    return int(text)


@command("top", "router bgp @(?: vrf @)?(?: as-notation \\S+)?")
def _router(at: Cursor, asn: str, vrf: str | None) -> None:
    bgp = at.device.bgps.setdefault(vrf_named(vrf), Bgp(values.asn(asn), at.line))
    if bgp.asn != values.asn(asn):
        raise ValueError(f"BGP already runs as AS{bgp.asn}")
    at.mode, at.family, at.bgp = "bgp", None, bgp


@command("bgp", "address-family (ipv[46])(?: unicast)?(?: vrf @)?")
def _address_family(at: Cursor, family: str, vrf: str | None) -> None:
    at.family = family.lower()
    if at.device.is_ios:
        main = at.device.bgps.get(NO_VRF, at.bgp)
        at.bgp = at.device.bgps.setdefault(vrf_named(vrf), Bgp(main.asn, at.line))


@command("bgp", "exit-address-family")
def _exit_address_family(at: Cursor) -> None:
    at.family = None
    if at.device.is_ios:
        at.bgp = at.device.bgps.get(NO_VRF, at.bgp)


@command("bgp", "exit")
def _exit(at: Cursor) -> None:
    at.mode, at.family = "bgp" if at.family else "top", None


@command("bgp", f"(no )?({'|'.join(_SETTINGS)})(?: no-as-set)?")
def _setting(at: Cursor, no: str | None, name: str) -> None:
    at.bgp.settings[_SETTINGS[name.lower()]] = not no


@command("bgp", f"(no )?({'|'.join(_SWITCHES)})")
def _switch(at: Cursor, no: str | None, name: str) -> None:
    at.bgp.options[name.lower().split()[-1]] = not no


@command("top", "bgp graceful-shutdown")
def _shut_all_down(at: Cursor) -> None:
    at.device.options["graceful-shutdown"] = True


@command("top", r"bgp (?:route-map delay-timer \d+|send-extra-data zebra|multiple-instance)")
@command(
    "bgp",
    "no synchronization|no auto-summary|bgp "
    "fast-external-fa[il]lover|bgp client-to-client reflection",
)
def _as_simulated(at: Cursor) -> None:
    """These ask for what is simulated anyway."""


@command("bgp", "(no )?bgp bestpath compare-routerid")
def _compare_router_id(at: Cursor, no: str | None) -> None:
    at.bgp.settings["prefer_oldest_route"] = bool(no)


@command("bgp", "bgp (router-id|cluster-id) @")
def _identifier(at: Cursor, name: str, value: str) -> None:
    at.bgp.options[name.lower()] = int(values.area(value))


@command("bgp", "bgp default local-preference @")
def _local_preference(at: Cursor, value: str) -> None:
    at.bgp.options["local-preference"] = values.number(value)


@command("bgp", "bgp confederation identifier @")
def _confederation(at: Cursor, asn: str) -> None:
    at.bgp.options["confederation"] = values.asn(asn)


@command("bgp", "bgp confederation peers (.+)")
def _members(at: Cursor, numbers: str) -> None:
    at.bgp.members.update(map(values.asn, numbers.split()))


@command("bgp", r"timers bgp \d+ @(?: \d+)?")
def _timers(at: Cursor, hold: str) -> None:
    at.bgp.settings["hold_time"] = hold_time(hold)


@command("bgp", "bgp graceful-restart (restart|stalepath)-time @")
def _restart_timer(at: Cursor, name: str, seconds: str) -> None:
    key = "restart_time" if name.lower() == "restart" else "stale_time"
    at.bgp.settings[key] = values.number(seconds, 4095)


@command("bgp", "maximum-paths (ibgp |eibgp )?@")
def _maximum_paths(at: Cursor, kind: str | None, count: str) -> None:
    paths = min(values.number(count, least=1), 255)
    if (kind or "").lower() != "ibgp ":
        at.bgp.settings["multipath"] = paths
    elif paths != at.bgp.settings.get("multipath"):
        at.unsupported("internal routes have the same limit on paths as external ones")


@command("bgp", "distance bgp @ @ @")
def _distance(at: Cursor, external: str, internal: str, _own: str) -> None:
    at.bgp.options["distances"] = {
        "bgp": values.number(external, 255),
        "internal": values.number(internal, 255),
    }


@command("bgp", r"bgp dampening(?: (\d+)(?: @ @ @)?)?")
def _dampening(
    at: Cursor, half_life: str | None, reuse: str | None, suppress: str, most: str
) -> None:
    minutes = values.number(half_life or "15", 45, least=1)
    damping = {"half_life": 60 * minutes, "max_suppress": 240 * minutes}
    if reuse:
        damping["max_suppress"] = 60 * values.number(most, 255, least=1)
        damping |= {"reuse": values.number(reuse, least=1), "suppress": values.number(suppress)}
    at.bgp.settings["damping"] = damping


@command("bgp", "bgp additional-paths ((?:send|receive)(?: send| receive)?)")
def _additional_paths(at: Cursor, directions: str) -> None:
    at.bgp.options["additional-paths"] = directions.lower()


@command("bgp", "bgp listen range @ peer-group @")
def _listen_range(at: Cursor, prefix: str, group: str) -> None:
    reference = at.refer("peer-group", group)
    assert reference
    at.bgp.ranges.append((values.prefix(prefix), reference))


@command("bgp", "network @(?: mask @)?(?: route-map @)?")
def _network(at: Cursor, address: str, mask: str | None, route_map: str | None) -> None:
    at.bgp.networks.append(
        Network(values.prefix(address, mask), at.line, at.refer("route-map", route_map))
    )


@command("bgp", r"aggregate-address @(?: ([\d.]+))?( .*)?")
def _aggregate(at: Cursor, address: str, mask: str | None, rest: str | None) -> None:
    found = values.options(
        rest, "as-set summary-only matching-med-only", "route-map attribute-map origin"
    )
    prefix = values.prefix(address, mask)
    if prefix.prefixlen == prefix.max_prefixlen:
        raise ValueError("no route is more specific than it")
    if found.get("origin", "igp") not in ("igp", "egp", "incomplete"):
        raise ValueError("an origin is igp, egp or incomplete")
    route_map = at.refer("route-map", found.get("route-map") or found.get("attribute-map"))
    at.bgp.aggregates.append(
        Aggregate(prefix, at.line, route_map, frozenset(found), found.get("origin"))
    )


@command("bgp", REDISTRIBUTE)
def _redistribute(
    at: Cursor, _family: str | None, source: str, _: str | None, rest: str | None
) -> None:
    if source.lower() == "bgp":
        raise ValueError("BGP cannot be redistributed into itself")
    rule = read_redistribution(at, source, at.family or "ipv4", rest)
    others = [
        it for it in at.bgp.redistributions if (it.source, it.family) != (rule.source, rule.family)
    ]
    at.bgp.redistributions = [*others, rule]
