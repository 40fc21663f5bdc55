"""Self-concordance: a function's third derivative, Newton's model and the Dikin ellipsoid."""

import streamlit as st

from ipmviz.player.component import player
from ipmviz.ui import concordance
from ipmviz.ui.plain import notice, sentence

HEIGHT = "clamp(460px, 100vh - 214px, 1000px)"

concordance.style()
explorer = concordance.current()

with st.container(key="concordance-page"):
    with st.container(horizontal=True, vertical_alignment="bottom", key="concordance-top"):
        concordance.controls(explorer)
        refused = concordance.update(explorer)
        concordance.formula(explorer)
    with st.container(key="concordance-head"):
        if refused:
            notice(sentence(refused), "error")
        else:
            concordance.verdict(explorer)
    if explorer.scene:
        player(explorer.scene, concordance.PLAYER, height=HEIGHT)
