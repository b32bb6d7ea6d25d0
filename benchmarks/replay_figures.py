"""Draws the figures of the manual from the bundled scenarios."""

import argparse
import json
import statistics
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

import reconverge as rc

CLIQUES = range(4, 16)
MRAIS = (4, 6, 8, 10, 15, 20, 30)
SEEDS = range(1, 21)
# From a message-passing model without FSM or TCP.
MODELLED_S = {4: 892, 6: 232, 8: 104, 10: 107, 15: 144, 30: 283}


def withdrawal_s(name: str, seed: int = 1, n: int | None = None, **defaults: object) -> float:
    scenario = json.loads(rc.examples()[name].read_text()) | {"expect": {}}
    scenario["defaults"] |= defaults
    scenario["topology"]["n"] = n or scenario["topology"]["n"]
    phase = rc.run(scenario, seed).phases[-1]
    if phase.verdict != "converged":
        raise SystemExit(f"{name} is {phase.verdict} with seed {seed} and {defaults}")
    return phase.convergence_s


def labovitz() -> Figure:
    figure = Figure(figsize=(6, 3.4), layout="constrained")
    ax = figure.subplots()
    ax.plot(CLIQUES, [30 * (n - 3) for n in CLIQUES], color="gray", label="30(n-3) s")
    for name, marker in (("clique-withdrawal", "o"), ("clique-withdrawal-cured", "s")):
        times = [withdrawal_s(name, n=n) for n in CLIQUES]
        print(name, *(f"{n}: {each:.2f} s," for n, each in zip(CLIQUES, times, strict=True)))
        ax.plot(CLIQUES, times, marker, label=name)
    ax.set(xlabel="ASes in the clique (n)", ylabel="convergence (s)", title="One withdrawal")
    ax.legend()
    return figure


def griffin_premore() -> Figure:
    figure = Figure(figsize=(6, 3.4), layout="constrained")
    ax = figure.subplots()
    runs = [[withdrawal_s("optimal-mrai", seed, mrai=mrai) for seed in SEEDS] for mrai in MRAIS]
    means = [statistics.mean(times) for times in runs]
    print("optimal-mrai", *(f"{m}: {each:.0f} s," for m, each in zip(MRAIS, means, strict=True)))
    ax.fill_between(MRAIS, [*map(min, runs)], [*map(max, runs)], alpha=0.2, label="range of seeds")
    ax.plot(MRAIS, means, "o-", label=f"mean of {len(SEEDS)} seeds")
    ax.plot(list(MODELLED_S), list(MODELLED_S.values()), "kx", label="modelled")
    ax.set(xlabel="MRAI (s)", ylabel="convergence (s)", ylim=0, title="A clique of 15 busy routers")
    ax.legend()
    return figure


def hijack() -> Figure:
    figure = Figure(figsize=(6, 3.4), layout="constrained")
    shares = {"adoption.origin_validation": [0, 0.1, 0.2, 0.4, 0.6, 0.8, 1]}
    found = rc.sweep("hijack", SEEDS, vary=shares, workers=0)
    found.plot("diverted_share", ax=figure.subplots()).set_title(
        "A sub-prefix hijack among 500 ASes"
    )
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    # With no date and fixed ids, the same results give the same files.
    matplotlib.rcParams.update({"svg.hashsalt": "reconverge", "svg.fonttype": "none"})
    for name, draw in (
        ("labovitz", labovitz),
        ("griffin-premore", griffin_premore),
        ("hijack", hijack),
    ):
        draw().savefig(folder / f"{name}.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
