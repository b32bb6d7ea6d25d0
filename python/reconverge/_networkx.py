"""From a networkx graph to the routers and links of a scenario."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

from reconverge._core import InputError
from reconverge._settings import LinkProperties, Settings, with_file_keys

if TYPE_CHECKING:
    import networkx as nx

_ROUTER_KEYS = {
    "asn",
    "router_id",
    "cluster_id",
    "originate",
    "neighbors",
    "aggregates",
    "static_routes",
}
_ROUTER_KEYS |= {"import", "export", *Settings.__annotations__}


def document_of(graph: nx.Graph[Any]) -> dict[str, object]:
    asns = _as_numbers(graph)
    one_as_each = len(set(asns.values())) == len(asns)
    names = {
        node: f"AS{asns[node]}"
        if not isinstance(node, str) and _number_in(node) is not None and one_as_each
        else str(node)
        for node in graph
    }
    if len(set(names.values())) != len(names):
        raise InputError("two nodes of the graph would get the same name")
    routers = {
        names[node]: with_file_keys(_known(attributes, _ROUTER_KEYS)) | {"asn": asns[node]}
        for node, attributes in graph.nodes(data=True)
    }
    links = []
    for a, b, attributes in graph.edges(data=True):
        relationship = attributes.get("relationship")
        one_way = relationship in ("provider_to_customer", "customer_to_provider")
        if one_way and not graph.is_directed():
            raise InputError(
                f"edge {a!r}-{b!r}: {relationship} needs a directed graph, "
                "since an undirected one does not keep the order of an edge's nodes"
            )
        properties = _known(attributes, set(LinkProperties.__annotations__))
        links.append({"between": [names[a], names[b]], **properties})
    return {"routers": routers, "links": links}


def _known(attributes: Mapping[str, object], keys: set[str]) -> dict[str, object]:
    # NaN is how pandas leaves a cell empty.
    return {
        key: value
        for key, value in attributes.items()
        if key in keys and not (isinstance(value, float) and math.isnan(value))
    }


def _as_numbers(graph: nx.Graph[Any]) -> dict[Hashable, Any]:
    stated = {node: data["asn"] for node, data in graph.nodes(data=True) if "asn" in data}
    if stated:
        for node in graph:
            if node not in stated:
                raise InputError(f"node {node!r} has no asn, though other nodes have one")
        return stated
    numbers = {node: number for node in graph if (number := _number_in(node)) is not None}
    if len(numbers) < len(graph):
        return {node: number for number, node in enumerate(graph, start=1)}
    # networkx's generators count from 0, which is not an AS number.
    shift = 1 if 0 in numbers.values() else 0
    return {node: number + shift for node, number in numbers.items()}


def _number_in(node: Hashable) -> int | None:
    """3356, 3356.0, "3356" and "AS3356" all name that AS."""
    match = re.fullmatch(r"(?:AS)?([0-9]+)(?:\.0)?", str(node))
    return int(match[1]) if match else None
