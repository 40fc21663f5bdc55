"""The course: a lesson, with the contents beside it. `?lesson=duality` names one."""

import streamlit as st

from ipmviz.ui.course import show_lesson

show_lesson(st.query_params.get("lesson"))
