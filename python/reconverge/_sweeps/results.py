"""What a sweep has found."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from reconverge._core import InputError
from reconverge._sweeps.work import FIGURES
from reconverge._text import as_label

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class Sweep:
    table: pd.DataFrame
    """A row for each run."""
    varied: tuple[str, ...]

    def summary(self, figure: str = "convergence_s") -> pd.DataFrame:
        """For each combination, the mean over its converged runs and Student's 95% interval."""
        import pandas as pd

        check_figure(figure)
        groups = (
            self.table.groupby(list(self.varied), sort=False) if self.varied else [((), self.table)]
        )
        rows = []
        for values, runs in groups:
            sample = runs[figure][runs["verdict"] == "converged"].astype(float)
            count, mean = len(sample), sample.mean()
            half = _student(count - 1) * sample.std() / math.sqrt(count) if count > 1 else math.nan
            rows.append([*values, len(runs), count, mean, mean - half, mean + half])
        return pd.DataFrame(
            rows, columns=[*self.varied, "runs", "converged", "mean", "ci_low", "ci_high"]
        )

    def plot(self, figure: str = "convergence_s", *, ax: Axes | None = None) -> Axes:
        """The summary against the first thing that is varied, with a line for each of the rest."""
        import matplotlib.pyplot as plt

        summary = self.summary(figure)
        ax = ax or plt.subplots(layout="constrained")[1]
        first, *rest = self.varied or ("runs",)
        for values, line in summary.groupby(rest, sort=False) if rest else [((), summary)]:
            ax.errorbar(
                [as_label(it) if isinstance(it, str) else it for it in line[first]],
                line["mean"],
                line["ci_high"] - line["mean"],
                fmt="o" if first in ("origin", "failure") else "o-",
                capsize=3,
                label=", ".join(
                    as_label(f"{name}={value}") for name, value in zip(rest, values, strict=True)
                ),
            )
        ax.set(xlabel=as_label(first), ylabel=f"{figure} (mean, 95% interval)")
        if first in ("origin", "failure"):
            ax.tick_params("x", labelrotation=90)
        if rest:
            ax.legend()
        return ax


def check_figure(figure: str) -> None:
    if figure not in FIGURES:
        raise InputError(f'unknown figure "{figure}"; expected one of: {", ".join(FIGURES)}')


def _student(freedom: int) -> float:
    """The 97.5% quantile of Student's t, by bisection on its closed form for whole degrees."""

    def share_within(angle: float) -> float:
        odd = freedom % 2
        term, total = math.cos(angle) ** odd, 0.0
        for power in range(odd, freedom - 1, 2):
            total += term
            term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
        total *= math.sin(angle)
        return 2 / math.pi * (angle + total) if odd else total

    low, high = 0.0, math.pi / 2
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if share_within(middle) < 0.95 else (low, middle)
    return math.sqrt(freedom) * math.tan(low)
