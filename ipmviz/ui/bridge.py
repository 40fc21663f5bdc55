"""Small browser components, each a script in assets/, that send Python one report at a time."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import streamlit as st

from ipmviz.ui.assets import asset

DECODER = """;
export default (host) => render({ ...host, data: JSON.parse(new TextDecoder().decode(host.data)) });
"""


def mount(name: str, key: str, data: Mapping[str, object]) -> None:
    # As bytes, since Streamlit would import pandas to look for tables in anything else.
    _component(name)(key=key, data=json.dumps(data).encode(), on_report_change=lambda: None)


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
    script = asset(f"{name}.js").replace("export default ", "const render = ") + DECODER
    return st.components.v2.component(f"ipmviz_{name}", js=script, isolate_styles=False)
