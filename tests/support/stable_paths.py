"""Random instances of the Stable Paths Problem, and their solutions by brute force."""

from itertools import combinations, product

import networkx as nx

import reconverge as rc
from support import PREFIX

ORIGIN = 1


def random_instance(dice):
    """A graph, and for each AS its permitted paths from best to worst. Long paths are favoured."""
    graph = nx.Graph(
        pair for pair in combinations(range(1, dice.randint(5, 7)), 2) if dice.random() < 0.8
    )
    graph.add_edges_from((ORIGIN, node) for node in [2, *graph] if node != ORIGIN)
    rankings = {}
    for node in sorted(set(graph) - {ORIGIN}):
        paths = [tuple(path[1:]) for path in nx.all_simple_paths(graph, node, ORIGIN, cutoff=3)]
        paths.sort(key=lambda path: abs(len(path) - 2) + 1.3 * dice.random())
        rankings[node] = paths[: dice.randint(1, 2)]
        if (ORIGIN,) not in rankings[node] and dice.random() < 0.9:
            rankings[node].append((ORIGIN,))
    return graph, rankings


def solutions(rankings):
    """Every assignment in which each AS has the best path that its neighbours' choices allow."""
    found = []
    for choice in product(*[[*paths, None] for paths in rankings.values()]):
        state = {ORIGIN: (), **dict(zip(rankings, choice, strict=True))}
        if all(
            state[node] == next((path for path in paths if state[path[0]] == path[1:]), None)
            for node, paths in rankings.items()
        ):
            found.append({node: path for node, path in state.items() if path is not None})
    return found


def network_of(graph, rankings):
    net = rc.Network()
    net.add_router(f"AS{ORIGIN}", ORIGIN, originate=[PREFIX])
    for node, paths in rankings.items():
        terms = [
            {"match": {"as_path": f"^{' '.join(map(str, path))}$"}, "set": {"local_pref": 99 - i}}
            for i, path in enumerate(paths)
        ]
        net.add_router(f"AS{node}", node, import_policy=terms)
    for a, b in graph.edges:
        net.add_link(f"AS{a}", f"AS{b}")
    return net
