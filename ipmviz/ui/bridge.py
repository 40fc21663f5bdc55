"""Small browser components, each a script in assets/, that send Python one report at a time."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import streamlit as st

from ipmviz.ui.frame import asset


def mount(name: str, key: str, data: Mapping[str, object]) -> None:
    _component(name)(key=key, data=data, on_report_change=lambda: None)


def report(key: str) -> Mapping[str, Any]:
    """The component's last report, or an empty one."""
    sent = (st.session_state.get(key) or {}).get("report")
    return sent if isinstance(sent, Mapping) else {}


def take_report(key: str) -> Mapping[str, Any]:
    """The same, but each report only once. It can be read before the component is mounted."""
    sent = report(key)
    if not sent or sent.get("id") == last_taken(key):
        return {}
    st.session_state[f"{key}-taken"] = sent.get("id")
    return sent


def last_taken(key: str) -> object:
    return st.session_state.get(f"{key}-taken")


@cache
def _component(name: str) -> Callable[..., object]:
    # The scripts write users' text with textContent and value only. Their style is in app.css.
    return st.components.v2.component(
        f"ipmviz_{name}", js=asset(f"{name}.js"), isolate_styles=False
    )
