"""Times what loop detection costs on a large graph, and how soon an oscillation is found."""

import argparse
import json
import statistics
import time
from pathlib import Path
from typing import Any

import reconverge as rc

PREFIX = "192.0.2.0/24"
TARGET_OVERHEAD = 0.2
TARGET_VERDICT_S = 1
GENERATED_ASES = 80_000
SURROUNDING_ASES = 3000


def propagation_s(network: rc.Network, origin: str, detect_loops: bool) -> tuple[float, float]:
    """CPU seconds of the start-up, and of converging one prefix after it."""
    start = time.process_time()
    sim = rc.Simulation(network, detect_loops=detect_loops)
    sim.converge()
    booted = time.process_time()
    sim.announce(origin, PREFIX)
    sim.converge()
    return booted - start, time.process_time() - booted


def buried_gadget() -> dict[str, Any]:
    """bad-gadget as a customer in a generated hierarchy, which follows every flip."""
    text = rc.examples()["bad-gadget"].read_text().replace('"AS', '"gadget')
    gadget: dict[str, Any] = json.loads(text) | {"expect": {}}
    for router in gadget["routers"].values():
        router["asn"] += 60_000
    for terms in gadget["policies"].values():
        for term in terms:
            path = term["match"]["as_path"].strip("^$").split()
            term["match"]["as_path"] = f"^{' '.join(str(int(asn) + 60_000) for asn in path)}$"
    gadget["topology"] = {"generator": "internet", "n": SURROUNDING_ASES}
    gadget["links"].append({"between": ["gadget4", "AS1"], "relationship": "customer_to_provider"})
    return gadget


def verdict_s(scenario: str | dict[str, Any], seed: int) -> float:
    start = time.perf_counter()
    if rc.run(scenario, seed).verdict != "oscillating":
        raise SystemExit("the oscillation was not found")
    return time.perf_counter() - start


def judged(value: float, target: float) -> str:
    return "met" if value <= target else "MISSED"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="CAIDA's; else a graph is generated")
    parser.add_argument("--origin", default="AS3")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()

    gadgets: dict[str, str | dict[str, Any]] = {"alone": "bad-gadget", "buried": buried_gadget()}
    for name, scenario in gadgets.items():
        slowest = max(verdict_s(scenario, seed) for seed in range(1, 11))
        outcome = judged(slowest, TARGET_VERDICT_S)
        print(f"BAD GADGET {name}: slowest of 10 seeds {slowest:.3f} s; target {outcome}")

    network = (
        rc.load_topology(options.file) if options.file else rc.generate("internet", GENERATED_ASES)
    )
    # In turns, so that a change in the machine's load falls on both.
    rounds = [
        [propagation_s(network, options.origin, on) for on in (False, True)]
        for _ in range(options.runs)
    ]
    off, on = (statistics.median(each[side][1] for each in rounds) for side in (0, 1))
    start_up = statistics.median(run[0] for each in rounds for run in each)
    overhead = (on - off) / (start_up + off)
    print(f"start-up {start_up:.2f} s; one prefix {off:.2f} s without detection, {on:.2f} s with")
    print(f"overhead {overhead:+.0%}; target {judged(overhead, TARGET_OVERHEAD)}")


if __name__ == "__main__":
    main()
