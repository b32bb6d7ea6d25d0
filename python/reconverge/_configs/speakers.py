"""The settings of a router's speaker and of its session ends, with each dialect's defaults."""

from ipaddress import IPv4Address

from reconverge._configs.model import EVERYTHING, Aggregate, Bgp, Device, Document
from reconverge._configs.peering import End, Session
from reconverge._configs.policies import ACCEPT, Policies, call
from reconverge._configs.wiring import Router

_FRR_MOST_PATHS = 64
_FILTERS = ("distribute-list", "prefix-list", "filter-list", "route-map")
_AS_IN_A_SCENARIO = {
    "hold_time": "hold_time",
    "connect": "connect_retry",
    "delayopen": "delay_open",
    "passive": "passive",
    "graceful-restart": "graceful_restart",
    "sender-as-path-loop-detection": "sender_loop_check",
    "route-reflector-client": "route_reflector_client",
    "route-server-client": "route_server_client",
    "as-override": "as_override",
    "next-hop-unchanged": "next_hop_unchanged",
    "allowas-in": "allowas_in",
    "weight": "weight",
    "strict": "strict_role",
}
_PER_FAMILY = ("activate", "default-originate", "maximum-prefix")


def is_strict_frr(device: Device) -> bool:
    """From 7.4 on, FRR follows RFC 8212 and checks its network statements."""
    return device.dialect == "frr" and device.options.get("version", (99, 0)) >= (7, 4)


def router_id_of(router: Router) -> IPv4Address | None:
    given = router.bgp and router.bgp.options.get("router-id")
    if given := given or router.device.options.get(f"router-id {router.vrf}"):
        return IPv4Address(given)
    own = [
        (it.is_loopback, int(address))
        for it, address in router.addresses()
        if address.version == 4 and not address.is_loopback
    ]
    return IPv4Address(max(own)[1]) if own else None


def speaker_of(router: Router, policies: Policies) -> Document:
    device, bgp = router.device, router.bgp
    speaker: Document = {
        "profile": "cisco" if device.is_ios else "frr",
        "require_policy": False,
        "next_hop_self": False,
    }
    if router.outside_asn:
        return speaker | {"sender_loop_check": True, "next_hop_self": True}
    if device.dialect == "frr":
        speaker["multipath"] = _FRR_MOST_PATHS
    if device.options.get("datacenter"):
        speaker |= {"hold_time": 9, "connect_retry": 10, "deterministic_med": True}
    if bgp:
        speaker |= bgp.settings | {
            "aggregates": [_aggregate(it, policies) for it in bgp.aggregates]
        }
        if "cluster-id" in bgp.options:
            speaker["cluster_id"] = str(IPv4Address(bgp.options["cluster-id"]))
    return speaker


def _aggregate(aggregate: Aggregate, policies: Policies) -> Document:
    changes: Document = {"origin": aggregate.origin} if aggregate.origin else {}
    if aggregate.route_map:
        terms = policies.library[policies.named(aggregate.route_map)]["terms"]
        changes |= terms[0]["term"].get("set", {}) if terms else {}
        plain = {"term", "label", "content"}
        if (
            len(terms) > 1
            or any(it["term"]["match"] or any(it[key] for key in it.keys() - plain) for it in terms)
            or changes.keys() & {"weight", "next_hop"}
        ):
            message = (
                "an aggregate takes only the plain attributes that its route-map's first entry sets"
            )
            policies.problems.add("unsupported", aggregate.line, message)
    return {
        "prefix": str(aggregate.prefix),
        "as_set": "as-set" in aggregate.words,
        "summary_only": "summary-only" in aggregate.words,
        "matching_med_only": "matching-med-only" in aggregate.words,
        "set": {key: value for key, value in changes.items() if key not in ("weight", "next_hop")},
    }


def end_of(end: End, session: Session, policies: Policies) -> Document:
    settings: Document = {"families": list(end.families) or ["ipv4"]}
    if end.router.outside_asn:
        own_routes = policies.define("own routes", [ACCEPT | {"own_routes_only": True}])
        policies.library[own_routes]["label"] = "an outside peer, which passes no route on,"
        return {"settings": settings | {"export": own_routes}}
    if end.bgp is None:
        return {"settings": settings}
    device, bgp = end.router.device, end.bgp
    options = end.options | _shared_by_families(end, policies)
    is_external = session.kind == "external"
    settings |= {name: options[key] for key, name in _AS_IN_A_SCENARIO.items() if key in options}
    settings |= {
        "import": _policy(end, "in", is_external, policies),
        "export": _policy(end, "out", is_external, policies),
        "next_hop_self": bool(options.get("next-hop-self")) or _hears_link_local(bgp),
        "third_party_next_hop": not options.get("next-hop-self"),
        "remove_private_as": "remove-private-as" in options,
        "default_originate": [
            it for it in end.families if end.families[it].get("default-originate")
        ]
        or False,
        "add_path": _add_path(device, bgp, options),
        "only_to_customer": "role" in options,
        "graceful_shutdown": any(
            it.get("graceful-shutdown") for it in (options, bgp.options, device.options)
        ),
        "enforce_first_as": options.get(
            "enforce-first-as",
            bgp.options.get(
                "enforce-first-as", device.is_ios or device.options.get("version", (0,)) >= (10,)
            ),
        ),
    }
    if "advertisement-interval" in options:
        settings["mrai"] = settings["mrai_ibgp"] = options["advertisement-interval"]
    if limits := [it["maximum-prefix"] for it in end.families.values() if "maximum-prefix" in it]:
        if len(limits) == len(end.families):
            settings["max_prefixes"] = sum(limits)
        else:
            policies.problems.add(
                "unsupported",
                end.line,
                "a prefix limit for only one family of a session is not applied",
            )
    return {
        "settings": settings,
        **options.get("local-as", {}),
        **({"role": options["role"]} if "role" in options else {}),
        **{
            f"strips_{it}": not options.get(f"sends {it}", not device.is_ios)
            for it in ("standard", "large", "extended")
        },
        "always_next_hop_self": options.get("next-hop-self") == "always",
        "reflects_unchanged": not bgp.options.get("allow-outbound-policy"),
        "keeps_mixed_paths": options.get("remove-private-as") == "alone",
        "keeps_med": bool(options.get("med-unchanged")),
    }


def _hears_link_local(bgp: Bgp) -> bool:
    """No other router could use such a next hop."""
    return any(it.is_interface for it in bgp.neighbors.values())


def _shared_by_families(end: End, policies: Policies) -> Document:
    """A simulated session has one of each of these, which is that of its first family."""
    each = [
        {
            key: value
            for key, value in options.items()
            if key not in _PER_FAMILY and key.split()[0] not in _FILTERS
        }
        for options in end.families.values()
    ]
    if len(each) == 2 and each[0] != each[1]:
        keys = ", ".join(
            sorted(key for key in each[0] | each[1] if each[0].get(key) != each[1].get(key))
        )
        policies.problems.add("unsupported", end.line, f"IPv6 gets IPv4's {keys} on this session")
    return each[0] if each else {}


def _add_path(device: Device, bgp: Bgp, options: Document) -> str:
    if not device.is_ios:
        receives = device.dialect == "frr" and not options.get("disable-addpath-rx")
        return str(options.get("add-path", "receive" if receives else "off"))
    directions = str(options.get("additional-paths", bgp.options.get("additional-paths")))
    if "send" in directions and "add-path" in options:
        return str(options["add-path"])
    return "receive" if "receive" in directions else "off"


def _policy(end: End, direction: str, is_external: bool, policies: Policies) -> str | None:
    """Each filter of a family in turn, as one policy."""
    assert end.bgp
    device = end.router.device
    is_required = is_strict_frr(device) and not device.options.get("datacenter")
    terms = []
    if direction == "in" and is_external and "local-preference" in end.bgp.options:
        terms.append(
            {
                "term": {
                    "set": {"local_pref": end.bgp.options["local-preference"]},
                    "action": "continue",
                }
            }
        )
    for family, options in end.families.items():
        names = [
            policies.named(options[key])
            for it in _FILTERS
            if (key := f"{it} {direction}") in options
        ]
        if not names and is_external and end.bgp.options.get("ebgp-requires-policy", is_required):
            label = (
                f"the neighbor has no policy {direction} "
                f"({end.line.place}), and one is required (RFC 8212)"
            )
            names = [policies.define(label, [], label)]
        terms += [call(name, "continue", prefix=EVERYTHING[family]) for name in names]
    return (
        policies.define(f"{end.router.name} {end.target} {direction}", [*terms, ACCEPT])
        if terms
        else None
    )
