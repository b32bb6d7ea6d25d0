"""Times one whole `reconverge run`: load a graph, bring up every session, converge one prefix."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

TARGET_CPU_S = 25
TARGET_GB = 2
GENERATED_ASES = 80_000


def measure(scenario: Path) -> tuple[float, float, dict[str, Any]]:
    """CPU seconds, peak gigabytes and the result, of a process of its own."""
    command = [sys.executable, "-m", "reconverge", "run", str(scenario), "--json"]
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(command, stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            sys.exit(f"the run failed with status {process.returncode}")
        output.seek(0)
        return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e9, json.load(output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="CAIDA's; else a graph is generated")
    parser.add_argument("--origin", default="AS3")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()

    generated = {"generator": "internet", "n": GENERATED_ASES}
    scenario = {
        "topology": {"file": str(options.file.resolve())} if options.file else generated,
        "events": [{"do": "announce", "router": options.origin, "prefix": "192.0.2.0/24"}],
        "expect": {"verdict": "converged"},
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "internet.json"
        path.write_text(json.dumps(scenario))
        times, peaks, results = zip(*(measure(path) for _ in range(options.runs)), strict=True)

    result, phase = results[0], results[0]["phases"][-1]
    print(f"{result['routers']:,} routers, {result['sessions_established']:,} sessions up")
    print(f"{phase['updates']:,} UPDATEs in {phase['convergence_s']:.1f} simulated seconds")
    for name, values, target in (("CPU s", times, TARGET_CPU_S), ("peak GB", peaks, TARGET_GB)):
        median = statistics.median(values)
        print(
            f"{name}: median {median:.2f}, from {min(values):.2f} to {max(values):.2f}; "
            f"target {target} {'met' if median <= target else 'MISSED'}"
        )


if __name__ == "__main__":
    main()
