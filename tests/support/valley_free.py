"""The one stable state under business relationships, found without any BGP.

Routes climb to providers, cross at most one peering, and descend to customers. Each AS prefers
them in that order, then the shortest, then the lowest neighbour.
"""

import heapq
from collections import defaultdict


def solve(provider_customer_pairs, peer_pairs, origin):
    """Gives each AS that has a route its AS path."""
    providers, customers, peers = defaultdict(list), defaultdict(list), defaultdict(list)
    for provider, customer in provider_customer_pairs:
        providers[customer].append(provider)
        customers[provider].append(customer)
    for a, b in peer_pairs:
        peers[a].append(b)
        peers[b].append(a)

    paths = {origin: ()}
    for neighbours, spreads in ((providers, True), (peers, False), (customers, True)):
        offers = [(len(paths[via]), via, to) for via in paths for to in neighbours[via]]
        heapq.heapify(offers)
        while offers:
            length, via, to = heapq.heappop(offers)
            if to not in paths:
                paths[to] = (via, *paths[via])
                for onward in neighbours[to] if spreads else ():
                    heapq.heappush(offers, (length + 1, to, onward))
    return paths


def solve_caida(lines, origin):
    rows = [line.split("|") for line in lines if not line.startswith("#")]
    pairs = {
        code: [(int(row[0]), int(row[1])) for row in rows if int(row[2]) == code]
        for code in (-1, 0)
    }
    return solve(pairs[-1], pairs[0], origin)
