"""The neighbours and peer groups of a BGP process."""

import hashlib

from reconverge._configs import values
from reconverge._configs.commands.bgp import hold_time
from reconverge._configs.grammar import Cursor, command
from reconverge._configs.model import Document, Neighbor

UNKNOWN_PASSWORD = "?"
_TYPE_7_KEY = b"dsfd;kfoA,.iyewrkldJKDHSUBsgvca69834ncxv9873254k;fg87"
_LIST_KINDS = {"distribute-list": "access-list", "filter-list": "as-path list"}
_SWITCHES = (
    "passive|enforce-first-as|disable-connected-check|graceful-shutdown|graceful-restart|"
    "sender-as-path-loop-detection|enforce-multihop"
)
_FAMILY_SWITCHES = (
    "activate|route-reflector-client|route-server-client|as-override|default-originate|"
    "next-hop-unchanged|disable-addpath-rx"
)


def _neighbor(at: Cursor, name: str) -> Neighbor:
    key = str(values.address(name)) if values.is_address(name) else name
    return at.bgp.neighbors.setdefault(key, Neighbor(key, at.line))


def _in_family(at: Cursor, name: str) -> Document:
    return _neighbor(at, name).families[at.family or "ipv4"]


@command("bgp", "template (peer-session|peer-policy) @|exit-peer-(?:session|policy)")
def _template(at: Cursor, kind: str | None, name: str | None) -> None:
    at.template = kind and f"{kind.lower()}/{name}"
    if at.template:
        _neighbor(at, at.template).is_group = True


@command("bgp", r"neighbor @ inherit (peer-session|peer-policy) @(?: \d+)?")
def _inherit(at: Cursor, name: str, kind: str, template_name: str) -> None:
    """What is set directly wins."""
    template = at.bgp.neighbors.get(f"{kind.lower()}/{template_name}")
    if template is None:
        at.problems.add("undefined", at.line, f"template {kind} {template_name}")
        return
    for own, inherited in (
        (_neighbor(at, name).options, template.options),
        (_in_family(at, name), template.families["ipv4"]),
    ):
        own.update(inherited | own)


@command("bgp", "neighbor @ default-originate route-map @")
def _conditional_default(at: Cursor, name: str, route_map: str) -> None:
    _in_family(at, name)["default-originate"] = True
    at.unsupported(f"the default route is always sent, and route-map {route_map} is not applied")


@command("bgp", "neighbor @ peer-group")
def _group(at: Cursor, name: str) -> None:
    _neighbor(at, name).is_group = True


@command("bgp", "neighbor @ (interface(?: v6only)?)?(?: ?remote-as @| ?peer-group @)?")
def _peer(at: Cursor, name: str, interface: str | None, asn: str | None, group: str | None) -> None:
    if asn:
        is_word = asn.lower() in ("internal", "external", "auto")
        _neighbor(at, name).options["remote-as"] = asn.lower() if is_word else values.asn(asn)
    neighbor = _neighbor(at, name)
    neighbor.is_interface |= bool(interface)
    neighbor.group = group or neighbor.group


@command("bgp", f"(no )?neighbor @ ({_SWITCHES})")
def _switch(at: Cursor, no: str | None, name: str, switch: str) -> None:
    _neighbor(at, name).options[switch.lower()] = not no


@command("bgp", f"(no )?neighbor @ ({_FAMILY_SWITCHES})")
def _family_switch(at: Cursor, no: str | None, name: str, switch: str) -> None:
    _in_family(at, name)[switch.lower()] = not no


@command("bgp", "(no )?neighbor @ shutdown(?: message .*)?")
def _shutdown(at: Cursor, no: str | None, name: str) -> None:
    _neighbor(at, name).options["shutdown"] = not no


@command("bgp", "neighbor @ transport connection-mode (active|passive)")
def _connection_mode(at: Cursor, name: str, mode: str) -> None:
    _neighbor(at, name).options["passive"] = mode.lower() == "passive"


@command("bgp", "neighbor @ update-source (.+)")
def _update_source(at: Cursor, name: str, source: str) -> None:
    _neighbor(at, name).options["update-source"] = at.refer("interface", source.replace(" ", ""))


@command("bgp", r"neighbor @ (?:ebgp-multihop(?: \d+)?|ttl-security hops (\d+))")
def _multihop(at: Cursor, name: str, hops: str | None) -> None:
    _neighbor(at, name).options["multihop"] = hops != "1"


@command("bgp", r"neighbor @ password (?:([0-8]) )?(.+)")
def _password(at: Cursor, name: str, encoding: str | None, text: str) -> None:
    """Only whether two are equal is kept."""
    secret = text.encode()
    try:
        if encoding == "7":
            key = _TYPE_7_KEY[int(text[:2]) :] + _TYPE_7_KEY * len(text)
            secret = bytes(a ^ b for a, b in zip(bytes.fromhex(text[2:]), key, strict=False))
    except ValueError:
        encoding = UNKNOWN_PASSWORD
    is_readable = encoding in (None, "0", "7")
    digest = hashlib.sha256(secret).hexdigest() if is_readable else UNKNOWN_PASSWORD
    _neighbor(at, name).options["password"] = digest


@command("bgp", r"neighbor @ timers \d+ @(?: \d+)?")
def _timers(at: Cursor, name: str, hold: str) -> None:
    _neighbor(at, name).options["hold_time"] = hold_time(hold)


@command("bgp", "neighbor @ (timers connect|timers delayopen|advertisement-interval) @")
def _timer(at: Cursor, name: str, timer: str, seconds: str) -> None:
    key = timer.lower().split()[-1]
    _neighbor(at, name).options[key] = values.number(seconds, 65535, least=int(key == "connect"))


@command("bgp", "neighbor @ local-as @( no-prepend( replace-as)?)?")
def _local_as(at: Cursor, name: str, asn: str, no_prepend: str | None, replace: str | None) -> None:
    _neighbor(at, name).options["local-as"] = {
        "local_asn": values.asn(asn),
        "prepends_local_asn": not no_prepend,
        "hides_own_asn": bool(replace),
    }


@command("bgp", "neighbor @ local-role (provider|rs-server|rs-client|customer|peer)( strict-mode)?")
def _role(at: Cursor, name: str, role: str, strict: str | None) -> None:
    names = {"rs-server": "route_server", "rs-client": "route_server_client"}
    _neighbor(at, name).options |= {
        "role": names.get(role.lower(), role.lower()),
        "strict": bool(strict),
    }


@command("bgp", "neighbor @ (route-map|prefix-list|distribute-list|filter-list) @ (in|out)")
def _filter(at: Cursor, name: str, kind: str, list_name: str, direction: str) -> None:
    kind = kind.lower()
    list_kind = _LIST_KINDS.get(kind, kind)
    if at.family == "ipv6" and list_kind in ("prefix-list", "access-list"):
        list_kind = f"ipv6 {list_kind}"
    _in_family(at, name)[f"{kind} {direction.lower()}"] = at.refer(list_kind, list_name)


@command("bgp", "(no )?neighbor @ next-hop-self( force| all)?")
def _next_hop_self(at: Cursor, no: str | None, name: str, always: str | None) -> None:
    _in_family(at, name)["next-hop-self"] = "" if no else "always" if always else "external"


@command("bgp", "(no )?neighbor @ send-community(?: (standard|extended|large|both|all))?")
def _send_community(at: Cursor, no: str | None, name: str, which: str | None) -> None:
    sets = {"both": "standard extended", "all": "standard extended large"}
    for kind in sets.get(which := (which or "standard").lower(), which).split():
        _in_family(at, name)[f"sends {kind}"] = not no


@command("bgp", "neighbor @ remove-private-as( all)?")
def _remove_private(at: Cursor, name: str, every: str | None) -> None:
    _in_family(at, name)["remove-private-as"] = "all" if every else "alone"


@command("bgp", r"neighbor @ allowas-in(?: (\d+))?")
def _allowas_in(at: Cursor, name: str, count: str | None) -> None:
    _in_family(at, name)["allowas-in"] = values.number(count or "3", 10)


@command("bgp", "neighbor @ ha-mode graceful-restart( disable)?")
def _graceful_restart(at: Cursor, name: str, disable: str | None) -> None:
    _neighbor(at, name).options["graceful-restart"] = not disable


@command("bgp", "neighbor @ weight @")
def _weight(at: Cursor, name: str, weight: str) -> None:
    _in_family(at, name)["weight"] = values.number(weight, 65535)


@command("bgp", r"neighbor @ maximum-prefix @(?: \d+)?( warning-only)?( restart \d+)?")
def _maximum_prefix(
    at: Cursor, name: str, limit: str, warns: str | None, restarts: str | None
) -> None:
    if not warns:
        _in_family(at, name)["maximum-prefix"] = values.number(limit, least=1)
    if restarts:
        at.unsupported("a session that is over its limit does not restart by itself")


@command("bgp", "neighbor @ attribute-unchanged ((?:next-hop|med)(?: next-hop| med)?)")
def _unchanged(at: Cursor, name: str, attributes: str) -> None:
    for attribute in attributes.lower().split():
        _in_family(at, name)[f"{attribute}-unchanged"] = True


@command(
    "bgp",
    "neighbor @ (?:addpath-tx-|advertise additional-paths "
    ")(all(?:-paths)?|bestpath-per-as|group-best)",
)
def _add_path(at: Cursor, name: str, mode: str) -> None:
    _in_family(at, name)["add-path"] = "all" if mode.lower().startswith("all") else "group_best"


@command("bgp", "neighbor @ additional-paths (disable|(?:send|receive)(?: send| receive)?)")
def _additional_paths(at: Cursor, name: str, directions: str) -> None:
    _in_family(at, name)["additional-paths"] = directions.lower()
