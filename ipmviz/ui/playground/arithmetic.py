"""Show the arithmetic: the linear system of one step, with its numbers."""

from __future__ import annotations

import streamlit as st

from ipmviz.figures.arithmetic import arithmetic_latex
from ipmviz.methods.trace import Trace
from ipmviz.studies.arithmetic import MOST_UNKNOWNS, is_small
from ipmviz.ui import plain
from ipmviz.ui.playground import address


def show(trace: Trace) -> None:
    if not is_small(trace):
        st.caption(f"The arithmetic is shown for up to {MOST_UNKNOWNS} variables and inequalities.")
        return
    if not trace.iterations:
        st.caption("This run took no step.")
        return
    last = trace.iterations - 1
    on_screen = address.view_in(address.in_browser("arithmetic")).step or 0
    first_shown = last if on_screen < 0 else min(on_screen, last)
    k = st.number_input("The step that leaves iterate", 0, last, first_shown, width=220)
    lines = arithmetic_latex(trace, k)
    for caption, formula in lines:
        st.html(plain.aside_html(caption))
        st.latex(formula)
    if not lines:
        st.caption("This iterate is not strictly inside the region, and has no Newton system.")
