"""What the notebooks share."""

import json
from typing import Any

import reconverge as rc

PREFIX = "192.0.2.0/24"


def check(is_right: bool, hint: str) -> None:
    print("Right." if is_right else f"Not yet. {hint}")


def example(name: str) -> dict[str, Any]:
    """A bundled scenario to change, without its expectations."""
    path = rc.examples()[name]
    scenario: dict[str, Any] = json.loads(path.read_text())
    scenario.pop("expect", None)
    if "file" in scenario.get("topology", {}):
        scenario["topology"]["file"] = str(path.parent / scenario["topology"]["file"])
    return scenario
