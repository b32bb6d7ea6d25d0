"""The Internet and Core workloads in bgpsimulator: peer.py GRAPH ORIGIN, or "all" for every AS."""

import bz2
import json
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace


def main() -> None:
    source, origin = Path(sys.argv[1]), sys.argv[2]
    graphs, engines, shared = (
        import_module(f"bgpsimulator.{name}")
        for name in ("as_graphs", "simulation_engine", "shared")
    )
    with tempfile.TemporaryDirectory() as folder:
        # It reads plain text, and leaves a cache beside it, which a first run does not have.
        path, data = Path(folder) / "graph.txt", source.read_bytes()
        path.write_bytes(bz2.decompress(data) if source.suffix == ".bz2" else data)
        description, _ = graphs.CAIDAASGraphJSONConverter().run(caida_as_graph_path=path)
    engine = engines.SimulationEngine(graphs.ASGraph(description))
    ases = engine.as_graph.as_dict
    for i, asn in enumerate(ases if origin == "all" else [int(origin.removeprefix("AS"))]):
        prefix = shared.Prefix(f"11.{i // 256}.{i % 256}.0/24")
        ases[asn].policy.seed_ann(engines.Announcement(prefix=prefix, as_path=(asn,)))
    start = time.process_time()
    engine.propagate(0, SimpleNamespace())
    seconds = time.process_time() - start
    routes = sum(len(each.policy.local_rib) for each in ases.values())
    print(json.dumps({"propagation_s": seconds, "routes": routes}))


if __name__ == "__main__":
    main()
