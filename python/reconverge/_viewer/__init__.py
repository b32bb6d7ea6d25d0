"""The replay viewer: one page that holds a run, and the scripts that show it."""

from __future__ import annotations

import base64
import gzip
import html
import json
from pathlib import Path
from typing import Any

from reconverge._viewer.layouts import layouts_of

_HERE = Path(__file__).parent
_MOST_ANOMALIES = 20_000


class Frame:
    """Jupyter shows it when it is a cell's last value."""

    def __init__(self, page: str, height: int) -> None:
        self._page, self._height = page, int(height)

    def _repr_html_(self) -> str:
        style = f"width: 100%; height: {self._height}px; border: 0"
        page = html.escape(self._page)
        return (
            '<div><iframe title="reconverge" sandbox="allow-scripts" '
            f'style="{style}" srcdoc="{page}"></iframe></div>'
        )

    def __repr__(self) -> str:
        return "<A replay, for Jupyter; write_html() saves it as a page>"


def page_of(
    title: str, film: dict[str, Any], result: dict[str, Any], places: dict[str, tuple[float, float]]
) -> str:
    """Users' text is only in the packed data and the escaped title, so it can never be markup."""
    shown = {each["name"] for each in film["routers"]}
    summary = {
        key: result[key]
        for key in ("seed", "verdict", "end_s", "routers", "sessions", "phases", "oscillations")
    }
    for key in ("loops", "black_holes"):
        summary[key] = [it for it in result[key] if shown.intersection(it["routers"])][
            :_MOST_ANOMALIES
        ]
    document = film | {"title": title, "result": summary, "layouts": layouts_of(film, places)}
    packed = gzip.compress(json.dumps(document, separators=(",", ":")).encode(), 6, mtime=0)
    modules = {
        f"viewer/{it.name}": f"data:text/javascript;base64,{_base64(it.read_bytes())}"
        for it in sorted(_HERE.glob("*.js"))
    }
    parts = {
        "style": (_HERE / "style.css").read_text("utf-8"),
        "modules": json.dumps({"imports": modules}),
        "film": _base64(packed),
        "title": html.escape(title.encode(errors="replace").decode()),
    }
    page = (_HERE / "page.html").read_text("utf-8")
    for name, text in parts.items():
        page = page.replace(f"/*{name}*/", text, 1)
    return page


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()
