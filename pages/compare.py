"""Compare: several runs of one problem in one player, and how iterations grow with n."""

import streamlit as st

from ipmviz.player.component import player
from ipmviz.ui.compare import controls, growing, rivals, warm
from ipmviz.ui.compare.desk import current, keep_address

HEIGHT = "max(480px, min(100vh - 72px, 88vw))"
TABS = {
    "methods": rivals.several_methods,
    "parameter": rivals.one_parameter,
    "warm": warm.warm_and_cold,
    "growth": growing.growing_n,
}

controls.style()
desk = current()

with st.container(key="compare"):
    side = st.container(key="compare-desk", gap="xsmall")
    with st.container(key="compare-picture", gap=None):
        waiting, picture = st.empty(), st.container()

with side:
    controls.tab_picker(desk)
    scene = TABS[desk.tab](desk, waiting)
keep_address(desk)
if scene is not None:
    with picture:
        player(scene, f"compare-player-{desk.tab}", height=HEIGHT)
