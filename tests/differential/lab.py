"""Runs the Kathará lab of an export in network namespaces, and compares it with the simulator."""

import re
import subprocess
import tempfile
import time
import warnings
from collections import defaultdict
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import reconverge as rc
from differential.daemons import OWN, Best, Bird, Frr, communities_in
from support.programs import Namespace, program

CALM_S = 3


def run_ip(host, commands):
    command = [*host.prefix, program("ip"), "-batch", "-"]
    subprocess.run(command, input="\n".join(commands), text=True, check=True)


def wire(hosts, switch, description):
    domains = defaultdict(list)
    for name, number, domain in re.findall(r'(\w+)\[(\d+)\]="(\w+)"', description):
        domains[domain].append((hosts[name].pid, f"eth{number}"))
    join(switch, domains)


def join(switch, domains):
    """Each domain is a list of a namespace's process id and an interface's name."""
    commands = []
    for domain, ends in domains.items():
        veths = [f"{interface} netns {pid}" for pid, interface in ends]
        if len(ends) == 2:
            commands.append(f"link add {veths[0]} type veth peer {veths[1]}")
            continue
        commands.append(f"link add {domain} up type bridge mcast_snooping 0")
        for port, veth in enumerate(veths):
            commands.append(f"link add {domain}p{port} up master {domain} type veth peer {veth}")
    run_ip(switch, commands)


def forwarding_host(stack):
    host = stack.enter_context(closing(Namespace()))
    options = "conf/all/forwarding=1 conf/default/accept_dad=0 conf/all/accept_dad=0"
    host.run(
        "sysctl", "-qw", "net/ipv4/ip_forward=1", *(f"net/ipv6/{it}" for it in options.split())
    )
    return host


@contextmanager
def running(scenario, target, idle=()):
    """Gives the real routers by name. The `idle` ones get no configuration."""
    with ExitStack() as stack, warnings.catch_warnings():
        warnings.simplefilter("ignore", rc.TopologyWarning)
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        folder.chmod(0o755)
        rc.export(scenario, folder, to=target, lab="kathara")
        hosts = {name: forwarding_host(stack) for name in scenario["routers"]}
        wire(hosts, stack.enter_context(closing(Namespace())), (folder / "lab.conf").read_text())
        routers = {}
        for name, host in hosts.items():
            commands = re.findall("^ip (.*)", (folder / f"{name}.startup").read_text(), re.M)
            interfaces = sorted(set(re.findall(r"eth\d+", " ".join(commands))))
            run_ip(host, [f"link set {each} up" for each in interfaces] + commands)
            routers[name] = (Frr if target == "frr" else Bird)(host, folder / name)
        for name in routers.keys() - set(idle):
            routers[name].configure()
        yield routers


def simulated(sim):
    found = {}
    for route in sim.routes():
        members = f"({' '.join(map(str, route.confederation_path))})" * bool(
            route.confederation_path
        )
        best = Best(
            route.learned_from,
            " ".join([members, *map(str, route.as_path)]).strip(),
            route.local_pref,
            route.med or 0,
            route.origin,
            communities_in(
                route.communities + route.large_communities + route.extended_communities
            ),
            len(sim.paths(route.router, route.prefix)),
        )
        found[route.router, route.prefix] = best if route.learned_from else OWN
    return found


def real(routers, sim):
    owners = {each.local_address: each.router for each in sim.sessions()}
    return {
        (name, prefix): best._replace(sender=owners.get(best.sender, best.sender))
        for name, router in routers.items()
        for prefix, best in router.best_routes().items()
    }


def disagreements(scenario, target, patience_s=60, simulated_as=None):
    """There are none once the real routers have held the simulator's routes for a while."""
    sim = rc.run(simulated_as or scenario).simulation
    expected = simulated(sim)
    with running(scenario, target) as routers:
        start = last_wrong = time.monotonic()
        while time.monotonic() - last_wrong < CALM_S:
            found = real(routers, sim)
            if found != expected:
                last_wrong = time.monotonic()
                if last_wrong - start > patience_s:
                    break
            time.sleep(1)
    return [
        f"{' to '.join(key)}:\n  simulated {expected.get(key)}\n  real      {found.get(key)}"
        for key in sorted(expected | found)
        if expected.get(key) != found.get(key)
    ]
