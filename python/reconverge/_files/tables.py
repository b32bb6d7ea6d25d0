"""Tables as spreadsheets save them: with any usual separator, and perhaps under a title."""

import csv
import io
from collections.abc import Collection

from reconverge._core import InputError

_MOST_TITLE_LINES = 10


def rows_from_header(text: str, names: Collection[str]) -> list[tuple[int, list[str]]] | None:
    """Each row that is not empty, with its line; None if no header has all these names."""
    for separator in ",;\t":
        reader = csv.reader(io.StringIO(text), delimiter=separator)
        try:
            for row in reader:
                if {it.lower() for it in names} <= {cell.strip().lower() for cell in row}:
                    return [
                        (reader.line_num, row),
                        *((reader.line_num, it) for it in reader if any(it)),
                    ]
                if reader.line_num >= _MOST_TITLE_LINES:
                    break
        except csv.Error as error:
            raise InputError(f"line {reader.line_num}: it is not CSV: {error}") from None
    return None
