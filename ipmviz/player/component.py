"""The player as a Streamlit component.

The browser steps on its own. It sends a report, and so causes a rerun, only with a gesture or
when it needs a view or a layer that is not ready.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component

from ipmviz.figures.scene import Scene, ViewState
from ipmviz.player import bundle
from ipmviz.player.gestures import Gesture, checked_gesture, checked_state
from ipmviz.player.payload import pack

PRELOADER = "ipmviz-preloader"


@dataclass(frozen=True)
class Report:
    gesture: Gesture | None  # given once, and not at all after `take_gesture`
    state: ViewState  # as of the browser's last report


def player(
    scene: Scene, key: str, *, link: bool = False, height: int | str | None = None
) -> Report:
    """Show a scene in place of the last one with this key.

    With `link`, the browser keeps the view in the address bar; `linked_state` reads it back.
    A height is pixels or CSS; by default it suits the window.
    """
    answered = _report(key).get("id")
    data = pack(scene, link=link, height=height, plotly=plotly_url(), answered=answered)
    _component()(key=key, data=data, on_report_change=lambda: None)
    return Report(take_gesture(key), view_state(key) or scene.state)


def preload() -> None:
    """Have the browser fetch Plotly now, while Python is still solving. It shows nothing."""
    # For any data but bytes Streamlit imports pandas, which would cost more than this saves.
    _preloader()(key=PRELOADER, data=plotly_url().encode())


def take_gesture(key: str) -> Gesture | None:
    """The gesture that caused this rerun, once. Call it before building the scene."""
    report, taken = _report(key), f"{key}-taken"
    if not report or st.session_state.get(taken) == report.get("id"):
        return None
    st.session_state[taken] = report.get("id")
    return checked_gesture(report.get("gesture"))


def view_state(key: str) -> ViewState | None:
    """What was on screen at the browser's last report, if it has made one."""
    return checked_state(_report(key).get("state"))


def linked_state(query: Mapping[str, str], default: ViewState) -> ViewState:
    """The view that a link asks for. What it leaves out or garbles stays as in `default`."""
    changes: dict[str, Any] = {}
    step = query.get("step", "")
    if step == "-1" or (step.isdecimal() and len(step) < 10):
        changes["step"] = int(step)
    for name in ("views", "layers"):
        if name in query:
            changes[name] = tuple(filter(None, query[name].split(",")))
    for name in ("follow", "scaled"):
        if name in query:
            changes[name] = query[name] == "1"
    return replace(default, **changes)


def _report(key: str) -> Mapping[str, Any]:
    report = (st.session_state.get(key) or {}).get("report")
    return report if isinstance(report, Mapping) and isinstance(report.get("id"), str) else {}


@cache
def _component() -> Callable[..., object]:
    # Plotly keeps its styles in the document's head, which a shadow root would shut out.
    return st.components.v2.component(
        "ipmviz_player",
        js=f"export default {bundle.script('streamlit')}.render;\n",
        css=bundle.style(),
        isolate_styles=False,
    )


@cache
def _preloader() -> Callable[..., object]:
    return st.components.v2.component(
        "ipmviz_preloader",
        js=f"export default {bundle.script('fetching')}.preload;\n",
        css=f".st-key-{PRELOADER} {{ display: none }}\n",
        isolate_styles=False,
    )


def plotly_url() -> str:
    """Have Streamlit serve Plotly's folder: the one public way to serve another package's file."""
    file = bundle.plotly_file()
    served = declare_component("plotly", path=file.parent)
    return f"component/{served.name}/{file.name}?v={file.stat().st_size}"
