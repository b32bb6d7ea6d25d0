"""RFC 4760 and 2545, through policy, forwarding and loop detection."""

import json

import pytest

import reconverge as rc
from support import PREFIX, V6_PREFIX, pair, read_trace
from support.wire import message


def test_both_families_take_the_same_ways_and_a_policy_tells_them_apart():
    net = rc.generate("ring", 5)
    only_ipv4 = [{"match": {"prefix": "::/0 le 128"}, "action": "reject"}, {}]
    net.set_neighbor("AS3", "AS2", import_policy=only_ipv4)
    sim = rc.Simulation(net)
    sim.converge()
    for prefix in (PREFIX, V6_PREFIX):
        sim.announce("AS1", prefix)
    sim.converge()
    assert sim.traceroute("AS3", "192.0.2.9").routers == ("AS3", "AS2", "AS1")
    assert sim.traceroute("AS3", "2001:DB8::9").routers == ("AS3", "AS4", "AS5", "AS1")
    assert sim.traceroute("AS3", "2001:db9::1").outcome == "no_route"
    assert sim.best("AS2", V6_PREFIX).next_hop == "fd00::6440:0"
    sim.withdraw("AS1", V6_PREFIX)
    sim.converge()
    assert {route.prefix for route in sim.routes()} == {PREFIX}


@pytest.mark.parametrize("prefix", ["::/0", V6_PREFIX, "2001:db8::1/128"])
def test_a_deflection_loop_is_the_same_in_ipv6(prefix):
    text = rc.examples()["deflection"].read_text()
    (expected,) = (loop for loop in rc.run("deflection").loops if loop.end_s is None)
    result = rc.run(json.loads(text.replace(expected.prefix, prefix)))
    assert result.ok
    assert (prefix, expected.routers) in {(loop.prefix, loop.routers) for loop in result.loops}


def test_a_family_needs_both_ends(tmp_path):
    scenario = pair()
    scenario["routers"]["a"]["originate"].append(V6_PREFIX)
    scenario["routers"]["b"]["families"] = ["ipv4"]
    sim = rc.run(scenario, trace=tmp_path / "t").simulation
    assert [each.families for each in sim.sessions()] == [("ipv4",)] * 2
    assert sim.explain("b", V6_PREFIX).not_offered[0].step == "family"
    offers = {
        it["router"]: it["capabilities"]["families"]
        for it in read_trace(tmp_path / "t", "open")
        if it["direction"] == "sent"
    }
    assert offers == {"a": ["ipv4", "ipv6"], "b": ["ipv4"]}


def reach(next_hop, nlri="30 20010db80001"):
    value = f"0002 01 {len(bytes.fromhex(next_hop)):02x} {next_hop} 00 {nlri}"
    attributes = (
        f"40 01 01 00 40 02 06 02 01 00000001 80 0e {len(bytes.fromhex(value)):02x} {value}"
    )
    return message(2, f"0000 {len(bytes.fromhex(attributes)):04x} {attributes}")


@pytest.mark.parametrize(
    ("update", "is_taken"),
    [
        (reach("20010db8" + "00" * 12), True),
        (reach("20010db8" + "00" * 12 + "fe80" + "00" * 14), True),
        (reach("c0000201"), False),
        (reach("00" * 16, "81" + "00" * 17), False),
    ],
)
def test_mp_reach_nlri_as_the_rfcs_draw_it(update, is_taken):
    sim = rc.run(pair()).simulation
    sim.inject("a", "b", update)
    sim.run_for(1)
    assert (sim.best("b", "2001:db8:1::/48") is not None) == is_taken
    assert any("Optional Attribute Error" in each.text for each in sim.notices) != is_taken


def test_aggregates_and_static_routes():
    net = rc.generate("line", 3)
    net.set_router("AS1", originate=["2001:db8:1::/48"])
    net.add_aggregate("AS2", V6_PREFIX, summary_only=True)
    net.add_static_route("AS3", "2001:db8:1:1::/64", discard=True)
    sim = rc.Simulation(net)
    sim.converge()
    assert [route.prefix for route in sim.routes("AS3")] == [V6_PREFIX]
    ends = [sim.traceroute("AS3", f"2001:db8:{it}::1").routers[-1] for it in ("1", "2", "1:1")]
    assert ends == ["AS1", "AS2", "AS3"]
