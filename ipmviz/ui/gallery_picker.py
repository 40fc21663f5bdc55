"""The gallery as cards: a thumbnail, a title, and what the problem teaches."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from html import escape
from itertools import groupby

import streamlit as st

from ipmviz.problems import gallery
from ipmviz.ui import bridge

KEY = "gallery"


@st.dialog("Gallery", width="large")
def gallery_dialog(on_pick: Callable[[str], None]) -> None:
    """`on_pick` is given the entry's id, and then the page runs again."""
    picked = bridge.take_report(KEY).get("entry")
    if picked in gallery.ids():
        on_pick(picked)
        st.rerun()
    bridge.mount("gallery", KEY, {"cards": _cards(), "thumbnails": {}})


@cache
def _cards() -> str:
    groups = (
        f"<section><h3>{escape(group)}</h3><div>{''.join(map(_card, entries))}</div></section>"
        for group, entries in groupby(gallery.entries(), lambda entry: entry.group)
    )
    return (
        '<input type="search" placeholder="Search" aria-label="Search the gallery">'
        f'{"".join(groups)}<p role="status" hidden>No problem in the gallery has these words.</p>'
    )


def _card(entry: gallery.Entry) -> str:
    words = escape(f"{entry.id} {entry.kind} {entry.group}")
    return (
        f'<button type="button" data-entry="{escape(entry.id)}" data-words="{words}">'
        '<span class="app-thumbnail" aria-hidden="true"></span>'
        f"<span><strong>{escape(entry.title)}</strong><small>{escape(entry.teaches)}</small></span>"
        "</button>"
    )
