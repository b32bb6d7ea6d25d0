"""Where the viewer puts each router. The page scales a layout to its window."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

import networkx as nx
import numpy as np

Points = list[list[float]]

_INSIDE_AN_AS = 0.55
_ROUNDS = 150


def layouts_of(film: dict[str, Any], places: dict[str, tuple[float, float]]) -> dict[str, Points]:
    """Those that suit the network, the most telling first."""
    by_force = _by_force(film)
    found = {
        "coordinates": _by_coordinates(film, places),
        "hierarchy": _by_hierarchy(film, by_force),
        "force": by_force,
    }
    return {name: np.round(points, 4).tolist() for name, points in found.items() if points}


def _by_force(film: dict[str, Any]) -> Points:
    """Stress majorisation (Gansner, Koren and North, 2004), from classical scaling."""
    asns = [each["asn"] for each in film["routers"]]
    graph: nx.Graph[int] = nx.empty_graph(len(asns))
    for link in film["links"]:
        graph.add_edge(
            link["a"], link["b"], weight=_INSIDE_AN_AS if asns[link["a"]] == asns[link["b"]] else 1
        )
    if len(asns) < 3:
        return [[float(index), 0.0] for index in range(len(asns))]
    wanted = nx.floyd_warshall_numpy(graph)
    wanted[np.isinf(wanted)] = wanted[np.isfinite(wanted)].max() + 1
    centring = np.eye(len(asns)) - 1 / len(asns)
    scales, axes = np.linalg.eigh(-centring @ wanted**2 @ centring / 2)
    points = axes[:, :-3:-1] * np.sqrt(np.maximum(scales[:-3:-1], 0))
    points += np.random.default_rng(1).normal(0, 0.01, points.shape)  # No two start as one.
    weights = 1 / (wanted + np.eye(len(asns))) ** 2 - np.eye(len(asns))
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(_ROUNDS):
        apart = np.linalg.norm(points[:, None] - points, axis=2)
        pull = weights * wanted / np.maximum(apart, 1e-9)
        points = inverse @ (np.diag(pull.sum(axis=1)) - pull) @ points
    spread = np.ptp(points, axis=0)
    if spread[1] < spread[0] / 20:  # A line
        points[:, 1] = 0
    return list(points.tolist())


def _by_hierarchy(film: dict[str, Any], by_force: Points) -> Points:
    """Each AS is one row below its lowest provider."""
    asns = [each["asn"] for each in film["routers"]]
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(asns)
    for link in film["links"]:
        if link["b_is"] in ("customer", "provider"):
            a, b = asns[link["a"]], asns[link["b"]]
            graph.add_edge(*((a, b) if link["b_is"] == "customer" else (b, a)))
    if not graph.edges:
        return []
    members: defaultdict[int, list[int]] = defaultdict(list)
    for index, asn in enumerate(asns):
        members[asn].append(index)
    acyclic = nx.condensation(graph)
    points = [[0.0, 0.0] for _ in asns]
    centres: dict[int, float] = {}
    for depth, groups in enumerate(nx.topological_generations(acyclic)):

        def place(asn: int) -> tuple[float, float]:
            above = [centres[it] for it in graph.predecessors(asn) if it in centres]
            return sum(above) / max(len(above), 1), by_force[members[asn][0]][0]

        row = sorted(
            (asn for group in groups for asn in acyclic.nodes[group]["members"]), key=place
        )
        lines = math.ceil(len(row) / 30)
        for column, asn in enumerate(row):
            centres[asn] = (column + 0.5) / len(row)
            # In a wide row, neighbours take turns at several heights.
            height = 0.3 * (depth + 0.6 * (column % lines) / lines)
            inside = np.array([by_force[it] for it in members[asn]])
            inside -= inside.mean(axis=0)
            inside *= min(0.3 / len(row), 0.1) / max(np.abs(inside).max(), 1e-9)
            for index, (x, y) in zip(members[asn], inside, strict=True):
                points[index] = [centres[asn] + x, height + y]
    return points


def _by_coordinates(film: dict[str, Any], places: dict[str, tuple[float, float]]) -> Points:
    """A router without any is put beside its neighbours."""
    known = {
        index: places[it["name"]]
        for index, it in enumerate(film["routers"])
        if it["name"] in places
    }
    if 2 * len(known) <= len(film["routers"]):
        return []
    squeeze = math.cos(math.radians(sum(latitude for latitude, _ in known.values()) / len(known)))
    points = {
        index: np.array([longitude * squeeze, -latitude])
        for index, (latitude, longitude) in known.items()
    }
    step = max(np.ptp(list(points.values()), axis=0).max(), 1) / 40
    for index in range(len(film["routers"])):
        pairs = [(it["a"], it["b"]) for it in film["links"]]
        near = [
            points[a + b - index] for a, b in pairs if index in (a, b) and a + b - index in points
        ]
        offset = step * np.array([math.cos(index), math.sin(index)])
        points.setdefault(index, np.mean(near or list(points.values()), axis=0) + offset)
    return [points[index].tolist() for index in range(len(film["routers"]))]
