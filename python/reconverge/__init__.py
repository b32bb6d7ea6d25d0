"""A deterministic discrete-event BGP network simulator."""

from reconverge import plots
from reconverge._core import InputError
from reconverge._diff import Diff, RouteChange, diff
from reconverge._export import export
from reconverge._findings import (
    BestChange,
    BlackHole,
    CycleStep,
    Incident,
    Loop,
    Oscillation,
    PrefixConvergence,
    StableStates,
    Traffic,
)
from reconverge._functions import PolicyContext, PolicyError
from reconverge._network import (
    Link,
    Network,
    NetworkSummary,
    Router,
    TopologyWarning,
    generate,
    load_topology,
)
from reconverge._records import (
    Candidate,
    Cause,
    Explanation,
    Notice,
    NotOffered,
    Phase,
    Route,
    Session,
    Traceroute,
)
from reconverge._scenario import Expectation, Result, examples, load_network, run
from reconverge._settings import LinkProperties, Settings
from reconverge._simulation import Simulation
from reconverge._sweeps import sweep
from reconverge._sweeps.results import Sweep

__all__ = [
    "BestChange",
    "BlackHole",
    "Candidate",
    "Cause",
    "CycleStep",
    "Diff",
    "Expectation",
    "Explanation",
    "Incident",
    "InputError",
    "Link",
    "LinkProperties",
    "Loop",
    "Network",
    "NetworkSummary",
    "NotOffered",
    "Notice",
    "Oscillation",
    "Phase",
    "PolicyContext",
    "PolicyError",
    "PrefixConvergence",
    "Result",
    "Route",
    "RouteChange",
    "Router",
    "Session",
    "Settings",
    "Simulation",
    "StableStates",
    "Sweep",
    "TopologyWarning",
    "Traceroute",
    "Traffic",
    "diff",
    "examples",
    "export",
    "generate",
    "load_network",
    "load_topology",
    "plots",
    "run",
    "sweep",
]


def __getattr__(name: str) -> str:
    if name != "__version__":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from importlib.metadata import version  # Slow to import, and seldom needed.

    return version("reconverge")
