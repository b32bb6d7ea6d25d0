"""The named networks of the optional topohub package, as CSV for the core to read."""

import csv
import importlib
import io
import warnings
from collections import Counter

from reconverge._core import InputError

SCHEME = "topohub:"
_FIBRE_KM_PER_MS = 200


def read_topohub(name: str) -> str:
    try:
        topohub = importlib.import_module("topohub")
    except ImportError:
        raise InputError(f'{name}: this needs pip install "reconverge[topohub]"') from None
    key = name.removeprefix(SCHEME)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ResourceWarning)  # It leaves its file open.
            graph = topohub.get("" if ".." in key else key)
    except KeyError:
        raise InputError(f"{name}: there is no such network; try topohub:sndlib/polska") from None
    labels = {node["id"]: node.get("name") or str(node["id"]) for node in graph["nodes"]}
    counts = Counter(labels.values())
    names = {node: text if counts[text] == 1 else f"{text}_{node}" for node, text in labels.items()}
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    writer.writerow(["source", "target", "delay_ms"])
    for edge in graph["edges"]:
        delay_ms = max(edge["dist"] / _FIBRE_KM_PER_MS, 0.001)
        writer.writerow([names[edge["source"]], names[edge["target"]], f"{delay_ms:.3f}"])
    return text.getvalue()
