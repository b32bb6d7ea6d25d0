"""One workload of targets.py: workloads.py NAME ARGUMENT... prints its figures as JSON."""

import json
import resource
import struct
import sys
import time
from collections.abc import Callable
from pathlib import Path

import reconverge as rc

Figures = dict[str, float]
PREFIX = "192.0.2.0/24"


def timed(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def prefix_number(index: int) -> str:
    return f"{11 + (index >> 16)}.{index >> 8 & 255}.{index & 255}.0/24"


def internet(graph: str, origin: str) -> Figures:
    def announce(prefix: str) -> float:
        sim.announce(origin, prefix)
        return timed(sim.converge)

    sim = rc.Simulation(rc.load_topology(graph))
    sim.converge()
    announce(PREFIX)
    figures = {"build_s": time.process_time()}
    forks = []
    figures["fork_s"] = timed(lambda: forks.append(sim.fork()))
    figures["further_s"] = sorted(announce(prefix_number(i)) for i in range(3))[1]
    figures["idle_s"] = timed(lambda: sim.run_for("1h"))
    figures["after_idle_s"] = announce(prefix_number(3))
    (sim,) = forks
    sim.withdraw(origin, PREFIX)
    figures["withdrawal_s"] = timed(sim.converge)
    return figures | {"withdrawal_updates": sim.phases[-1].updates}


def core(graph: str) -> Figures:
    network = rc.load_topology(graph)
    sim = rc.Simulation(network)
    sim.converge()
    for index, router in enumerate(network.routers()):
        sim.announce(router.name, prefix_number(index))
    return {"updates": sim.converge().updates}


def write_table(path: Path, peers: int, prefixes: int) -> None:
    """A TABLE_DUMP_V2 in which all peers have equally long paths, of a thousand kinds each."""

    def record(subtype: int, body: bytes) -> bytes:
        return struct.pack("!IHHI", 0, 13, subtype, len(body)) + body

    def entry(peer: int, kind: int) -> bytes:
        path = struct.pack("!BBBBBII", 0x40, 2, 10, 2, 2, 1 + peer, 1000 + kind)
        attributes = bytes([0x40, 1, 1, 0]) + path
        return struct.pack("!HIH", peer, 0, len(attributes)) + attributes

    index = b"".join(struct.pack("!BIII", 2, 1, 0x0A000001 + p, 1 + p) for p in range(peers))
    entries = [b"".join(entry(peer, kind) for peer in range(peers)) for kind in range(1000)]
    with path.open("wb") as file:
        file.write(record(1, struct.pack("!IHH", 1, 0, peers) + index))
        for number in range(prefixes):
            prefix = (11 * 2**16 + number).to_bytes(3)
            head = struct.pack("!IB3sH", number, 24, prefix, peers)
            file.write(record(2, head + entries[number // 50 % 1000]))


def feeds(folder: str, prefixes: str) -> Figures:
    path = Path(folder) / "table.mrt"
    write_table(path, 4, int(prefixes))
    network = rc.Network()
    for i in range(20):
        network.add_router(f"r{i}", 64500)
    for i in range(20):
        network.add_link(f"r{i}", f"r{(i + 1) % 20}")
    for peer in range(4):
        network.add_feed(
            path, f"r{5 * peer}", peers=[1 + peer], relationship="provider_to_customer"
        )
    sim = rc.Simulation(network)
    if sim.converge().verdict != "converged":
        raise SystemExit("the feeds did not converge")
    accepted = sum(each.prefixes_accepted for each in sim.sessions())
    # Each is also in its sender's Adj-RIB-Out; and a feed holds its own routes.
    return {"received_paths": accepted + 4 * int(prefixes), "sent_paths": accepted}


def scaled(network: rc.Network, origin: str, prefixes: int, before_mb: float) -> Figures:
    start = time.process_time()
    sim = rc.Simulation(network)
    sim.converge()
    for index in range(prefixes):
        sim.announce(origin, prefix_number(index))
    phase = sim.converge()
    seconds, links = time.process_time() - start, network.summary().links
    return {
        "work": links * prefixes + phase.best_changes,
        "work_s": seconds,
        "work_mb": peak_mb() - before_mb,
    }


def peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def routers(count: str) -> Figures:
    before = peak_mb()
    return scaled(rc.generate("internet", int(count)), f"AS{count}", 1, before)


def prefixes(count: str) -> Figures:
    before = peak_mb()
    return scaled(rc.generate("internet", 500), "AS500", int(count), before)


def peers(count: str) -> Figures:
    before, star = peak_mb(), rc.Network()
    star.add_router("hub", 1)
    for asn in range(100_000, 100_000 + int(count)):
        star.add_router(f"AS{asn}", asn)
        star.add_link(f"AS{asn}", "hub", relationship="customer_to_provider")
    return scaled(star, "AS100000", 1, before)


def extensions() -> Figures:
    """Microseconds for each UPDATE of 20 prefixes among 1,000 ASes."""
    kinds: dict[str, rc.Settings] = {
        "plain": {},
        "IPv6": {},
        "one term": {"import_policy": [{}]},
        "a function": {"import_policy": lambda *_: True},
        "all defenses": {
            "origin_validation": True,
            "aspa_validation": True,
            "publish_aspa": True,
            "only_to_customer": True,
        },
        "damping": {"damping": "rfc7196"},
        "profile frr": {"profile": "frr"},
    }
    figures = {}
    for name, settings in kinds.items():
        network = rc.generate("internet", 1000)
        network.set_defaults(**settings)
        sim = rc.Simulation(network)
        sim.converge()
        for index in range(20):
            prefix = f"2001:db8:{index}::/48" if name == "IPv6" else prefix_number(index)
            sim.announce(f"AS{1000 - index}", prefix)
        figures[name] = 1e6 * timed(sim.converge) / sim.phases[-1].updates
    return figures


def sweep(workers: str) -> Figures:
    """The rate once the cluster is up."""
    times: list[float] = []
    scenario = json.loads(rc.examples()["internet-like"].read_text()) | {"expect": {}}
    rc.sweep(scenario, 60, workers=int(workers), progress=lambda *_: times.append(time.monotonic()))
    return {"runs_per_s": (len(times) - 4) / (times[-1] - times[3])}


if __name__ == "__main__":
    WORKLOADS: list[Callable[..., Figures]] = [
        internet,
        core,
        feeds,
        routers,
        prefixes,
        peers,
        extensions,
        sweep,
    ]
    print(json.dumps({each.__name__: each for each in WORKLOADS}[sys.argv[1]](*sys.argv[2:])))
