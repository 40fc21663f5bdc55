"""The controls that the tabs share: the tab itself, the problem, and a list of methods."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

import streamlit as st

from ipmviz.classroom.experiment import Source
from ipmviz.ui import plain
from ipmviz.ui.assets import asset
from ipmviz.ui.compare.desk import MOST_RUNS, TABS, Desk
from ipmviz.ui.gallery_picker import gallery_dialog
from ipmviz.ui.method_widgets import hold, released
from ipmviz.ui.playground import workspace


def style() -> None:
    st.html(f"<style>{asset('compare.css')}</style>")


def tab_picker(desk: Desk) -> None:
    key = "compare-tab"
    hold(key, desk.tab)
    chosen = st.segmented_control(
        "Experiment",
        list(TABS),
        format_func=TABS.__getitem__,
        key=key,
        required=True,
        label_visibility="collapsed",
        width="stretch",
    )
    desk.tab = released(key, chosen or desk.tab)


def heading(title: str, words: str) -> None:
    st.html(f'<h1 class="compare-title">{escape(title)}</h1>{plain.aside_html(words)}')


def problem_picker(desk: Desk, words: str) -> None:
    """The problem's name, what this tab does with it, and the three ways to change it."""
    heading(desk.problem.title or "Your problem", words)
    with st.container(key="compare-sources"):
        if st.button("Gallery", icon=":material/grid_view:", key="compare-gallery"):
            gallery_dialog(lambda id: desk.load(Source.of_gallery(id)))
        _editor(desk)
        st.button(
            "Playground's",
            icon=":material/input:",
            key="compare-from-playground",
            on_click=_take_from_playground,
            args=(desk,),
        )
    if desk.refusal is not None:
        plain.refusal(desk.refusal, desk.draft or "")


def methods_picker(chosen: list[str], offered: Sequence[str], key: str) -> list[str]:
    hold(key, chosen)
    ids = st.multiselect("Methods", offered, key=key, max_selections=MOST_RUNS, select_all=False)
    return released(key, ids)


def _editor(desk: Desk) -> None:
    key = "compare-text"

    def submit() -> None:
        desk.load(Source(st.session_state[key], relax=desk.source.relax))

    with st.popover("Type", icon=":material/edit:"), st.form("compare-editor", border=False):
        hold(key, desk.source.text if desk.draft is None else desk.draft)
        released(key, desk.source.text if desk.draft is None else desk.draft)
        st.text_area("The problem", key=key, height=260)
        if desk.refusal is not None:
            plain.refusal(desk.refusal, desk.draft or "")
        st.form_submit_button("Run", type="primary", on_click=submit)


def _take_from_playground(desk: Desk) -> None:
    experiment = workspace.current().experiment
    desk.load(experiment.source, experiment.start)
