"""The scene of plain_app.py, in the player."""

import streamlit as st

from benchmarks.runs import scene_with
from ipmviz.player.component import player

st.set_page_config(layout="wide")
player(scene_with(int(st.query_params.get("steps", 50))), "player")
