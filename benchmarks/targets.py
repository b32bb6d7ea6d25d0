"""Measures each speed and memory target, each in a process of its own, beside bgpsimulator."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import reconverge as rc

HERE = Path(__file__).parent
PARTS = ("internet", "core", "small", "feeds", "scaling", "extensions", "sweep")


def measure(*arguments: object, python: str = sys.executable) -> dict[str, Any]:
    """What a Python process prints as JSON, with its CPU seconds, wall seconds and peak memory."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen([python, *map(str, arguments)], stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            sys.exit(f"{arguments} failed with status {process.returncode}")
        output.seek(0)
        cpu, peak = usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6
        return dict(json.load(output), cpu_s=cpu, wall_s=wall, peak_mb=peak)


def workload(name: str, *arguments: object) -> dict[str, Any]:
    return measure(HERE / "workloads.py", name, *arguments)


def peer(graph: Path, origin: str) -> dict[str, Any] | None:
    python = os.environ.get("PEER_PYTHON")  # Its pinned dependencies need their own environment.
    if not python:
        print("PEER_PYTHON is not set, so bgpsimulator's usual figures set the targets")
        return None
    found = measure(HERE / "peer.py", graph, origin, python=python)
    print(
        f"bgpsimulator: {found['cpu_s']:.1f} s, of which {found['propagation_s']:.2f} s "
        f"propagation, {found['peak_mb']:,.0f} MB, {found['routes']:,} routes"
    )
    return found


def report(what: str, value: float, target: float, unit: str, *, at_least: bool = False) -> None:
    met = value >= target if at_least else value <= target
    print(
        f"{what:52}{value:>12,.2f} {unit:8} target {target:>12,.2f}  {'met' if met else 'MISSED'}"
    )


def internet(graph: Path, origin: str) -> None:
    theirs = peer(graph, origin) or {"cpu_s": 50, "propagation_s": 2.5}
    command = ("-m", "reconverge", "run", graph, "--announce", origin, "192.0.2.0/24", "--json")
    whole = sorted((measure(*command) for _ in range(3)), key=lambda run: run["cpu_s"])[1]
    print(f"{whole['routers']:,} ASes, {whole['sessions_established']:,} sessions up")
    report("Internet, whole process (median of 3)", whole["cpu_s"], theirs["cpu_s"] / 10, "s")
    report("Internet, whole process", whole["peak_mb"], 1000, "MB")
    steps = workload("internet", graph, origin)
    report("Internet, each further prefix", steps["further_s"], theirs["propagation_s"] / 10, "s")
    rate = steps["withdrawal_updates"] / steps["withdrawal_s"] / 1e6
    what = f"Internet, withdrawal of {steps['withdrawal_updates']:,} UPDATEs"
    report(what, rate, 1, "M/s", at_least=True)
    report("Internet, fork", steps["fork_s"], steps["build_s"] / 20, "s")
    report("Internet, an idle hour", steps["idle_s"], 2, "s")
    print(
        f"A prefix after that hour, which works its keepalives out: {steps['after_idle_s']:.2f} s"
    )


def core(graph: Path) -> None:
    theirs = peer(graph, "all") or {"cpu_s": 28}
    ours = workload("core", graph)
    print(f"{ours['updates']:,} UPDATEs")
    report("Core, a prefix from every AS", ours["cpu_s"], theirs["cpu_s"] / 7, "s")
    report("Core, a prefix from every AS", ours["peak_mb"], 400, "MB")


def small(folder: Path) -> None:
    scenario = {
        "topology": {"generator": "ring", "n": 10},
        "routers": {"AS1": {"originate": "192.0.2.0/24"}},
        "events": [{"do": "link_down", "between": ["AS1", "AS2"]}],
    }
    (folder / "ten.json").write_text(json.dumps(scenario))
    times = []
    for _ in range(9):
        start = time.perf_counter()
        command = [sys.executable, "-m", "reconverge", "run", str(folder / "ten.json")]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        times.append(time.perf_counter() - start)
    report("Ten routers, start-up included (median of 9)", sorted(times)[4], 0.2, "s")


def feeds(folder: Path, prefixes: int) -> None:
    found = workload("feeds", folder, prefixes)
    paths = found["received_paths"] + found["sent_paths"]
    print(
        f"{found['received_paths']:,} paths in Adj-RIBs-In and {found['sent_paths']:,} in "
        f"Adj-RIBs-Out, {found['peak_mb']:,.0f} MB, {found['cpu_s']:.0f} s"
    )
    report(
        f"{prefixes:,} prefixes, 4 feeds, 20 routers", found["peak_mb"] * 1e6 / paths, 32, "B/path"
    )


def scaling() -> None:
    for name, size in (("routers", 8000), ("prefixes", 500), ("peers", 10_000)):
        low, high = (workload(name, count) for count in (size, 10 * size))
        work, cpu, memory = (high[key] / low[key] for key in ("work", "work_s", "work_mb"))
        print(
            f"Ten times the {name}, from {size:,}: "
            f"work x{work:.1f}, time x{cpu:.1f}, memory x{memory:.1f}"
        )


def extensions() -> None:
    for name, cost in workload("extensions").items():
        if not name.endswith(("_s", "_mb")):
            print(f"An UPDATE, {name}: {cost:.1f} microseconds")


def sweep() -> None:
    one, two = (workload("sweep", workers)["runs_per_s"] for workers in (1, 2))
    report("Sweep, two workers against one", two / one, 1.7, "x", at_least=True)


def write_graph(network: rc.Network, path: Path) -> Path:
    with path.open("w") as file:
        for link in network.links():
            a, b = (name.removeprefix("AS") for name in link.between)
            if link.relationship == "customer_to_provider":
                a, b = b, a
            file.write(f"{a}|{b}|{0 if link.relationship == 'peer_to_peer' else -1}|bgp\n")
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--internet", type=Path, help="CAIDA's file; else a graph is generated")
    parser.add_argument("--core", type=Path, help="about 1,000 ASes; else that graph's core")
    parser.add_argument("--origin", default="AS3")
    parser.add_argument("--feed-prefixes", type=int, default=1_000_000)
    parser.add_argument("--only", choices=PARTS, action="append")
    options = parser.parse_args()
    parts = options.only or PARTS

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        graph = options.internet or write_graph(rc.generate("internet", 80_000), folder / "all.txt")
        if "internet" in parts:
            internet(graph, options.origin)
        if "core" in parts:
            core(
                options.core or write_graph(rc.load_topology(graph).core(979), folder / "core.txt")
            )
        if "small" in parts:
            small(folder)
        if "feeds" in parts:
            feeds(folder, options.feed_prefixes)
        if "scaling" in parts:
            scaling()
        if "extensions" in parts:
            extensions()
        if "sweep" in parts:
            sweep()


if __name__ == "__main__":
    main()
