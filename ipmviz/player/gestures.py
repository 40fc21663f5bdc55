"""What the browser reports, checked: a page can rely on the shape of what it is given."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from typing import Any

from ipmviz.figures.scene import ViewState

Gesture = dict[str, Any]


def _number(value: object) -> bool:
    return isinstance(value, int | float) and abs(value) <= sys.float_info.max


def _point(value: object) -> bool:
    return isinstance(value, list) and len(value) == 2 and all(map(_number, value))


def _points(value: object) -> bool:
    return isinstance(value, list) and all(map(_point, value))


def _index(value: object) -> bool:
    return isinstance(value, int) and value >= 0


def _names(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(name, str) for name in value)


FIELDS: dict[str, dict[str, Callable[[Any], bool]]] = {
    "start": {"at": _point},
    "objective": {"direction": _point},
    "move": {"wall": _index, "through": _point},
    "remove": {"wall": _index},
    "add": {"ends": lambda ends: _points(ends) and len(ends) == 2},
    "polygon": {"points": lambda points: _points(points) and len(points) >= 3},
    "pick": {"at": _point},
    "undo": {},
    "redo": {},
}


def checked_gesture(sent: object) -> Gesture | None:
    """One of the gestures that `Handles` lists, or None."""
    if not isinstance(sent, Mapping) or not _names([sent.get("kind"), sent.get("panel")]):
        return None
    fields = FIELDS.get(sent["kind"])
    if fields is None or not all(fits(sent.get(name)) for name, fits in fields.items()):
        return None
    return {name: sent[name] for name in ("kind", "panel", *fields)}


def checked_state(sent: object) -> ViewState | None:
    if not isinstance(sent, Mapping) or not isinstance(sent.get("step"), int):
        return None
    if not (_names(sent.get("views")) and _names(sent.get("layers"))):
        return None
    return ViewState(
        step=max(sent["step"], -1),
        views=tuple(sent["views"]),
        layers=tuple(sent["layers"]),
        follow=bool(sent.get("follow")),
        scaled=bool(sent.get("scaled")),
    )
