"""A sweep's rows, and the file that keeps each one as soon as it is there."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from reconverge._core import InputError
from reconverge._files import read_text
from reconverge._files.outputs import append_atomically, write_atomically
from reconverge._files.tables import rows_from_header
from reconverge._sweeps.plan import Key, Plan
from reconverge._sweeps.work import COLUMNS, FIGURES, Outcome
from reconverge._text import as_cell, from_cell

if TYPE_CHECKING:
    import pandas as pd

_VERSION = "1"


class Store:
    def __init__(self, path: Path | None, plan: Plan) -> None:
        self._path, self._plan = path, plan
        self._header = [*plan.names, "seed", *COLUMNS, "scenario", "version"]
        self._title = ""
        self._rows: dict[Key, list[str]] = {}
        if path and path.exists() and not path.is_file():
            raise InputError(f"{path}: a sweep needs an ordinary file, to resume from")
        if path and path.exists():
            self._read(path)
        self.sort()

    def has(self, key: Key) -> bool:
        """A run that failed is tried again."""
        return key in self._rows and self._rows[key][len(key)] != "error"

    def add(self, key: Key, outcome: Outcome) -> None:
        cells = [str(outcome.get(column, "")) for column in COLUMNS]
        self._rows[key] = [*key, *cells, self._plan.fingerprints[key], _VERSION]
        if self._path:
            append_atomically(self._path, _as_csv([self._rows[key]]))

    def sort(self) -> None:
        """Writes the file anew, in an order that does not depend on which run ended first."""
        if not self._path:
            return
        planned = [self._rows[key] for key in self._plan.tasks if key in self._rows]
        others = sorted(row for key, row in self._rows.items() if key not in self._plan.tasks)
        write_atomically(self._path, self._title + _as_csv([self._header, *planned, *others]))

    def frame(self) -> pd.DataFrame:
        import pandas as pd

        frame = pd.DataFrame([self._rows[key] for key in self._plan.tasks], columns=self._header)
        for name in self._plan.names:
            values = self._plan.values[name]
            if all(isinstance(value, int | float) for value in values.values()):
                frame[name] = frame[name].map(values)
        for name, kind in FIGURES.items():
            frame[name] = pd.Series([float(text or "nan") for text in frame[name]]).astype(kind)  # type: ignore[call-overload]
        frame["seed"] = [int(text) for text in frame["seed"]]
        held = frame["expectations_held"].map({"True": True, "False": False})
        frame["expectations_held"] = held.astype("boolean")
        return frame.drop(columns=["scenario", "version"])

    def _read(self, path: Path) -> None:
        text = read_text(path)
        try:
            table = rows_from_header(text, [*map(as_cell, self._header)]) or []
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        rows = [[*map(from_cell, row)] for _, row in table]
        if text.strip() and rows[:1] != [self._header]:
            raise InputError(f"{path}: it has other columns than this sweep; choose another file")
        above = text.split("\n")[: table[0][0] - 1] if table else []
        self._title = "".join(f"{it}\n" for it in above if not it.startswith("sep="))
        whole = len(rows) < 2 or (len(rows[-1]), rows[-1][-1]) == (len(self._header), _VERSION)
        if not whole and not text.endswith("\n"):
            rows.pop()  # It was cut off while it was written.
        fingerprints = set(self._plan.fingerprints.values())
        for number, row in enumerate(rows[1:], start=2):
            if len(row) != len(self._header):
                raise InputError(
                    f"{path}: row {number} has {len(row)} of {len(self._header)} cells"
                )
            key = tuple(row[: len(self._plan.names) + 1])
            # A row that is not asked for now can be of files that only its values name.
            is_alike = row[-2] in fingerprints or (
                key not in self._plan.tasks and self._plan.varies_files
            )
            if (
                row[-1] != _VERSION
                or not is_alike
                or self._plan.fingerprints.get(key, row[-2]) != row[-2]
            ):
                raise InputError(
                    f"{path}: row {number} is of another scenario or release; choose another file"
                )
            figures = (row[self._header.index(name, len(key))] for name in FIGURES)
            if not all(re.fullmatch(r"([\d.]+(e-?\d+)?)?", it) for it in figures):
                raise InputError(f"{path}: row {number} has a figure that is not a number")
            held = self._header.index("expectations_held", len(key))
            row[held] = row[held].capitalize()  # A spreadsheet writes TRUE.
            self._rows[key] = row


def _as_csv(rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(as_cell, row) for row in rows)
    return text.getvalue()
