"""A deterministic discrete-event BGP network simulator."""

from reconverge import checks, plots
from reconverge._configs.problems import ConfigProblem
from reconverge._core import InputError
from reconverge._diff import Diff, PathChange, RouteChange, diff
from reconverge._expectations import Expectation, Violation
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
from reconverge._lab import Lab
from reconverge._network import (
    Link,
    Network,
    NetworkSummary,
    Router,
    TopologyWarning,
    generate,
    load_configs,
    load_topology,
)
from reconverge._records import (
    Candidate,
    Cause,
    Explanation,
    Notice,
    NotOffered,
    Phase,
    PolicyTrial,
    Route,
    Session,
    Traceroute,
)
from reconverge._rollout import Leak, Outage, Rollout, RolloutStep
from reconverge._scenario import Result, examples, load_network, run
from reconverge._settings import LinkProperties, Settings
from reconverge._simulation import Simulation
from reconverge._sweeps import sweep
from reconverge._sweeps.results import Sweep

__all__ = [
    "BestChange",
    "BlackHole",
    "Candidate",
    "Cause",
    "ConfigProblem",
    "CycleStep",
    "Diff",
    "Expectation",
    "Explanation",
    "Incident",
    "InputError",
    "Lab",
    "Leak",
    "Link",
    "LinkProperties",
    "Loop",
    "Network",
    "NetworkSummary",
    "NotOffered",
    "Notice",
    "Oscillation",
    "Outage",
    "PathChange",
    "Phase",
    "PolicyContext",
    "PolicyError",
    "PolicyTrial",
    "PrefixConvergence",
    "Result",
    "Rollout",
    "RolloutStep",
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
    "Violation",
    "checks",
    "diff",
    "examples",
    "export",
    "generate",
    "load_configs",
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
