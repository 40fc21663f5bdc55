"""The playground: a problem and a method in, a run to step through out."""

import streamlit as st

from ipmviz.ui.playground import address, answer, controls, editor, picture, toolbar
from ipmviz.ui.playground.workspace import current

workspace = current()

# What the visitor has just done is applied before anything is drawn, so that one run answers it.
address.receive(workspace)
editor.receive(workspace)
picture.receive(workspace)

with st.container(key="playground"):
    tools = st.container(key="tools", gap="xsmall")
    with st.container(key="desk", gap="xsmall"):
        text, messages, axes, method = (st.container(gap="xsmall") for _ in range(4))
    stage = st.container(key="picture", gap=None)
    below = st.container(key="below")

with method:
    controls.show(workspace)
with tools:
    has_dialog = toolbar.show(workspace)
with text:
    editor.show(workspace)
address.keep(workspace)
with stage:
    picture.show(workspace, wait=not has_dialog)
with messages:
    answer.show_messages(workspace)
with axes:
    picture.show_axes(workspace)
with below:
    answer.show_details(workspace)
