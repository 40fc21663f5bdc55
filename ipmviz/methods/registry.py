"""Every method, found by walking this package: a new method is one new file."""

from __future__ import annotations

import difflib
import importlib
import pkgutil
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from ipmviz.methods.method import Method
from ipmviz.methods.parameters import parameters_of
from ipmviz.problems.errors import InputError
from ipmviz.problems.model import Problem, ProblemClass

FAMILIES = (
    "affine scaling",
    "path following",
    "potential reduction",
    "no feasible start",
    "general scaling",
    "convex",
    "for contrast",
)

DEFAULTS: dict[ProblemClass, str] = {
    "lp": "mehrotra",
    "qp": "mehrotra-conic",
    "conic": "mehrotra-conic",
    "lcp": "mehrotra-conic",
    "convex": "primal-dual-convex",
}


@cache
def methods() -> Mapping[str, type[Method[Any, Any]]]:
    """The methods by id, family by family."""
    found = {}
    for module in pkgutil.walk_packages([str(Path(__file__).parent)], f"{__package__}."):
        for member in vars(importlib.import_module(module.name)).values():
            if isinstance(member, type) and issubclass(member, Method) and member.id:
                found[member.id] = member
    ordered = sorted(found.values(), key=lambda method: (FAMILIES.index(method.family), method.id))
    return {method.id: method for method in ordered}


def create(method_id: str, values: Mapping[str, object] | None = None) -> Method[Any, Any]:
    """A method with these parameters, which may be given as text."""
    if method_id not in methods():
        close = difflib.get_close_matches(method_id, methods(), n=1)
        hint = f"did you mean {close[0]}?" if close else f"there are {', '.join(methods())}"
        raise InputError(f"there is no method {method_id!r}; {hint}")
    method = methods()[method_id]
    names = [parameter.name for parameter in parameters_of(method)]
    for name in values or {}:
        if name not in names:
            has = f"it has {', '.join(names)}" if names else "it has none"
            raise InputError(f"{method_id} has no parameter {name!r}; {has}")
    return method(**(values or {}))


def default_method(problem: Problem) -> Method[Any, Any]:
    """The best general method for the problem's class."""
    return create(DEFAULTS[problem.kind])
