"""Hijacks, leaks, and the defenses against them."""

import csv
import gzip
import ipaddress
import json
import lzma

import pytest

import reconverge as rc
from support import PREFIX, V6_PREFIX, cli, shared


def validity(net, prefix, origin):
    net = net.copy()
    net.add_router("origin", origin, originate=[prefix])
    net.add_router("judge", 4_199_999_999)
    net.add_link("origin", "judge")
    sim = rc.Simulation(net)
    sim.converge()
    return sim.best("judge", prefix).validation


@pytest.mark.parametrize(
    ("prefix", "origin", "expected"),
    [
        ("10.0.0.0/16", 1, "valid"),
        ("10.0.16.0/20", 1, "valid"),
        ("10.0.16.0/21", 1, "invalid"),
        ("10.0.0.0/16", 2, "invalid"),
        ("10.0.1.0/24", 2, "valid"),
        ("10.0.0.0/8", 1, "not_found"),
        ("11.1.0.0/16", 1, "invalid"),
        (V6_PREFIX, 1, "valid"),
        ("2001:db8::/33", 1, "invalid"),
        ("a00::/16", 2, "not_found"),
    ],
)
def test_rfc_6811(prefix, origin, expected):
    net = rc.Network()
    net.add_roa("10.0.0.0/16", 1, max_length=20)
    net.add_roa("10.0.1.0/24", 2)
    net.add_roa("11.0.0.0/8", 0, max_length=32)
    net.add_roa(V6_PREFIX, 1)
    assert validity(net, prefix, origin) == expected


def roas_in(path):
    with {".gz": gzip.open, ".xz": lzma.open}.get(path.suffix, open)(path, "rt") as file:
        if ".json" in path.suffixes:
            return [(it["asn"], it["prefix"], it["maxLength"]) for it in json.load(file)["roas"]]
        return [row[:3] for row in list(csv.reader(file))[1:]]


@pytest.mark.parametrize(
    "name",
    [
        "rpki-client.csv.xz",
        "rpki-client-excerpt.json",
        "routinator-format.json",
        "routinator-format.csv",
    ],
)
def test_real_exports_against_a_plain_search(name):
    path, net = shared(f"data/rpki/{name}"), rc.Network()
    net.load_rpki(path)
    roas = [
        (int(str(asn).removeprefix("AS")), ipaddress.ip_network(text), int(most))
        for asn, text, most in roas_in(path)
    ]
    for asn, prefix, _ in roas[:: len(roas) // 15 + 1]:
        for probe in (prefix, next(prefix.subnets())):
            covering = [
                it for it in roas if it[1].version == probe.version and probe.subnet_of(it[1])
            ]
            valid = any(it[0] == asn != 0 and probe.prefixlen <= it[2] for it in covering)
            assert validity(net, probe, asn or 1) == ("valid" if valid else "invalid")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("ASN,IP Prefix,Max Length\nAS1,10.0.0.0/8,7\n", 'line 2: "7" is not a length from 8'),
        ("a,b\n", "neither JSON, nor CSV"),
        ('{"roas": [{"asn": 1}]}', "roas[0]"),
    ],
)
def test_a_broken_export_is_named(text, complaint, tmp_path):
    (tmp_path / "vrps").write_text(text)
    with pytest.raises(rc.InputError, match="vrps") as caught:
        rc.Network().load_rpki(tmp_path / "vrps")
    assert complaint in str(caught.value)


def two_valleys(**settings):
    """Peers 1 and 2 are on top. 10 is below 1, 20 and 30 are below 2, and 66 is below both."""
    net = rc.Network(**settings)
    for asn in (1, 2, 10, 20, 30, 66):
        net.add_router(f"AS{asn}", asn, originate=[PREFIX] * (asn == 10))
    net.add_link("AS1", "AS2", relationship="peer_to_peer")
    for provider, customer in ((1, 10), (2, 20), (2, 30), (1, 66), (2, 66)):
        net.add_link(f"AS{provider}", f"AS{customer}", relationship="provider_to_customer")
    net.add_roa(PREFIX, 10)
    sim = rc.Simulation(net)
    sim.converge()
    return sim


ATTACKS = {
    "prefix": lambda sim: sim.hijack("AS66", PREFIX),
    "sub-prefix": lambda sim: sim.hijack("AS66", PREFIX, sub_prefix=True),
    "forged origin": lambda sim: sim.hijack("AS66", PREFIX, forged_origin=True),
    "leak": lambda sim: sim.leak("AS66"),
}


@pytest.mark.parametrize("attack", ATTACKS)
@pytest.mark.parametrize(
    ("defense", "stops"),
    [
        ({}, []),
        ({"origin_validation": True}, ["prefix", "sub-prefix"]),
        ({"aspa_validation": True}, []),
        ({"aspa_validation": True, "publish_aspa": True}, ["forged origin", "leak"]),
        ({"only_to_customer": True}, ["leak"]),
    ],
)
def test_which_defense_stops_which_attack(attack, defense, stops):
    sim = two_valleys(**defense)
    ATTACKS[attack](sim)
    sim.converge()
    (incident,) = sim.incidents
    fooled = {"AS2", "AS20", "AS30"} | ({"AS1", "AS10"} if attack == "sub-prefix" else set())
    assert set(incident.diverted) == (set() if attack in stops else fooled)
    if attack in stops:
        assert next(iter(defense)) in [
            it.lost_at for it in sim.explain("AS2", incident.prefix).candidates
        ]


def test_traffic_says_where_packets_went_and_for_how_long():
    sim = two_valleys(mrai=0, min_origination_interval=0)
    start = sim.now_s
    sim.hijack("AS66", PREFIX)
    sim.run_for(60)
    sim.withdraw("AS66", PREFIX)
    sim.converge()
    spans = [it for it in sim.traffic() if it.router == "AS20"]
    assert [it.ends_at for it in spans][:2] == ["AS10", "AS66"]
    assert (spans[1].start_s - start, spans[1].end_s - start) == pytest.approx((0.01, 60))
    assert (spans[-1].outcome, spans[-1].end_s) == ("delivered", None)
    (incident,) = sim.incidents
    assert (incident.diverted, incident.ever_diverted) == ((), 3)
    assert incident.longest_diverted_s == pytest.approx(59.99)


def test_a_leak_ends():
    sim = two_valleys()
    before = sim.routes()
    sim.leak("AS66", PREFIX)
    sim.converge()
    assert sim.traceroute("AS20", PREFIX).routers == ("AS20", "AS2", "AS66", "AS1", "AS10")
    sim.end_leak("AS66", PREFIX)
    sim.converge()
    assert sim.routes() == before
    with pytest.raises(rc.InputError, match="does not leak"):
        sim.end_leak("AS66")


def test_no_defense_rejects_an_honest_route():
    net = rc.generate("internet", 300)
    net.set_router("AS300", originate=[PREFIX])
    net.add_roa(PREFIX, 300)
    paths = []
    for share in (0, 0.5, 1):
        net.set_adoption(
            origin_validation=share,
            aspa_validation=share,
            publish_aspa=share,
            only_to_customer=share,
        )
        sim = rc.Simulation(net)
        sim.converge()
        paths.append([route.as_path for route in sim.routes()])
    assert paths[0] == paths[1] == paths[2]


def test_adopters_are_an_exact_share_that_grows_and_depends_on_the_seed():
    def adopters(share, seed):
        net = rc.generate("ring", 40)
        net.set_adoption(origin_validation=share)
        return {each.router for each in rc.Simulation(net, seed).sessions() if each.defenses}

    assert [len(adopters(share, 1)) for share in (0, 0.25, 1)] == [0, 10, 40]
    assert adopters(0.25, 1) < adopters(0.5, 1) != adopters(0.5, 2)


def test_what_an_as_is_given_overrides_the_draw():
    net = rc.generate("line", 2)
    net.set_adoption(origin_validation=1)
    net.set_as(1, origin_validation=False)
    assert [each.defenses for each in rc.Simulation(net).sessions()] == [(), ("origin_validation",)]


def test_the_bundled_sweep_falls_with_adoption(tmp_path):
    vary = ("--vary", "adoption.origin_validation=0,0.5,1", "--figure", "diverted_share")
    files = ("--out", tmp_path / "runs.csv", "--plot", tmp_path / "curve.png")
    done = cli("sweep", "hijack", "--seeds", 4, "--workers", 0, *vary, *files)
    assert done.returncode == 0, done.stderr
    none, half, full = (float(line.split()[3]) for line in done.stdout.splitlines()[1:])
    assert none > half > full == 0
