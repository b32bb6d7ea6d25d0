"""How the best routes of two simulations differ."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from reconverge._records import Route, frame_of, frozen
from reconverge._scenario import Result
from reconverge._simulation import Simulation

if TYPE_CHECKING:
    import pandas as pd

_VERSION = 1
_MOST_SHOWN = 50


@dataclass(frozen=True, kw_only=True)
class RouteChange:
    router: str
    prefix: str
    before: Route | None
    after: Route | None

    def __str__(self) -> str:
        return (
            f"{self.router} {self.prefix}\n"
            f"  - {self.before or 'no route'}\n"
            f"  + {self.after or 'no route'}"
        )


@dataclass(frozen=True, kw_only=True)
class Diff:
    """It is false if nothing has changed."""

    changes: tuple[RouteChange, ...]

    def __len__(self) -> int:
        return len(self.changes)

    def __iter__(self) -> Iterator[RouteChange]:
        return iter(self.changes)

    def __str__(self) -> str:
        lines = [f"Best routes that differ: {len(self) or 'none'}"]
        lines += map(str, self.changes[:_MOST_SHOWN])
        if len(self) > _MOST_SHOWN:
            lines.append(f"... and {len(self) - _MOST_SHOWN} more")
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        """What `reconverge diff --json` prints."""
        return {"version": _VERSION, "changes": [asdict(change) for change in self]}

    def to_frame(self) -> pd.DataFrame:
        return frame_of(RouteChange, self)


def diff(before: Simulation | Result, after: Simulation | Result) -> Diff:
    """Compares best routes by neighbor, path, local preference, MED, origin and communities."""
    changes = []
    for pair in json.loads(_simulation_of(before)._core.differences(_simulation_of(after)._core)):
        old, new = (fields and Route(**frozen(fields)) for fields in pair)
        either = old or new
        changes.append(
            RouteChange(router=either.router, prefix=either.prefix, before=old, after=new)
        )
    return Diff(changes=tuple(changes))


def _simulation_of(side: Simulation | Result) -> Simulation:
    if isinstance(side, Result):
        return side.simulation
    if isinstance(side, Simulation):
        return side
    raise TypeError(f"expected a Simulation or the Result of run(), not {type(side).__name__}")
