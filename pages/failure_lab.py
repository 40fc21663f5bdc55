"""The failure lab: the zeroth-order algorithm stalls; see why, and repair it."""

import streamlit as st

from ipmviz.player.component import player
from ipmviz.ui.lab import controls, parts
from ipmviz.ui.lab.bench import current

HEIGHT = "clamp(480px, 100vh - 196px, 1000px)"

controls.style()
bench = current()

with st.container(key="lab"):
    top = st.container(horizontal=True, vertical_alignment="center", key="lab-top")
    with top:
        number = controls.chosen_part()
    with st.container(horizontal=True, key="lab-head"):
        words = st.container()
        options = st.container(horizontal=True, width="content", key="lab-options")
    with st.container(key="lab-picture"):
        waiting, picture = st.empty(), st.container()

    with options:
        part, run = parts.shown(number, bench, waiting)
    with top:
        st.space("stretch")
        controls.problem_editor(bench)
        controls.step_rule(bench)
        controls.ways_out(bench, run)
    with words:
        controls.story(part)
    if part:
        with picture:
            player(part.scene, parts.player_key(number), height=HEIGHT)
