"""A link fails in the bundled `failover` network, and the routers find another way."""

from argparse import Namespace

import reconverge as rc
from reconverge._cli.display import print_table
from reconverge._records import format_path

_PREFIX = "192.0.2.0/24"
_MAP = """\
    north ---------- south     two transit networks, which peer
    /    \\            |
 home   primary     backup     their customers
            \\        /
             campus            announces 192.0.2.0/24, and prepends towards backup
"""


def _briefly(route: rc.Route | None) -> str:
    return f"via {route.learned_from} [{format_path(route.as_path)}]" if route else "no route"


def demo(options: Namespace) -> int:
    network = rc.load_network(rc.examples()["failover"])
    sim = rc.Simulation(network, seed=1 if options.seed is None else options.seed)
    print(_MAP)
    phase = sim.converge()
    print(f"The sessions come up, and routes settle in {phase.convergence_s:.2f} s.\n")
    print_table(None, [[route.router, str(route)] for route in sim.routes()], "<<")
    print(f"\nPackets go {sim.traceroute('home', _PREFIX)}.\n")

    print("The link between campus and primary fails.\n")
    failed_at, before = sim.now_s, sim.fork()
    sim.link_down("campus", "primary")
    timeline = []
    while True:
        for change in rc.diff(before, sim):
            route = _briefly(change.after)
            fate = sim.traceroute("home", _PREFIX).outcome
            timeline.append([f"+{sim.now_s - failed_at:.3f} s", change.router, route, fate])
        before = sim.fork()
        if not sim.step():
            break
    print_table(["time", "router", "new best route", "packets from home"], timeline, "><<<")

    phase = sim.converge()
    print(f"\nReconverged in {phase.convergence_s:.2f} s, with {phase.updates} UPDATEs.")
    print(f"Packets now go {sim.traceroute('home', _PREFIX)}.\n")
    print(sim.explain("south", _PREFIX))
    print("\nNext, try:  reconverge list,  reconverge run failover --trace trace.jsonl")
    return 0
