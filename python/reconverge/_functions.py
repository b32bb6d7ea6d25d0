"""Policies that are Python functions. A document names one by a reference, which ends here."""

import json
import secrets
import weakref
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from reconverge import _core
from reconverge._core import InputError
from reconverge._records import Route, route_from


@dataclass(frozen=True, kw_only=True)
class PolicyContext:
    """The session on which a policy function is asked about a route."""

    direction: Literal["import", "export"]
    neighbor: str
    neighbor_asn: int
    relationship: Literal["customer", "peer", "provider", "sibling"] | None
    """What the neighbor is to the router."""


PolicyFunction = Callable[[Route, PolicyContext], bool | Mapping[str, Any]]
"""Returns whether to accept a route, or the changes to accept it with, as in a term's `set`."""


class PolicyError(RuntimeError):
    """A policy function raised the exception that is this one's cause. Its route was rejected."""

    route: Route
    context: PolicyContext


# Whoever has put a function into a document keeps it alive until the core has read that.
_known: weakref.WeakValueDictionary[str, PolicyFunction] = weakref.WeakValueDictionary()


def refer_to(function: PolicyFunction) -> dict[str, str]:
    reference = secrets.token_hex(8)
    _known[reference] = function
    return {"function": reference, "name": _name_of(function)}


def find(reference: str) -> Callable[[str], str]:
    function = _known.get(reference)
    if function is None:
        raise InputError("a policy function exists only in the Python process that has defined it")
    return lambda call: _ask(function, json.loads(call))


def _name_of(function: PolicyFunction) -> str:
    return getattr(function, "__name__", type(function).__name__)


def _ask(function: PolicyFunction, call: dict[str, Any]) -> str:
    route, context = route_from(call["route"]), PolicyContext(**call["context"])
    try:
        return _as_term(function(route, context))
    except Exception as cause:
        way = "from" if context.direction == "import" else "to"
        error = PolicyError(
            f"{_name_of(function)} failed at {route.router}, on {route.prefix} {way} "
            f"{context.neighbor} ({route}): {type(cause).__name__}: {cause}"
        )
        error.route, error.context = route, context
        raise error from cause


def _as_term(answer: object) -> str:
    from reconverge._settings import to_json

    if isinstance(answer, Mapping):
        term = to_json({"set": answer})
        _core.check_term(term)
        return term
    if isinstance(answer, bool) or getattr(answer, "dtype", None) == "bool":  # NumPy's
        return "{}" if answer else '{"action": "reject"}'
    raise TypeError(f"it returned {answer!r}, and not True, False or a dict of changes")
