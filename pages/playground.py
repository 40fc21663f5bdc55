"""The playground: a problem and a method in, a run to step through out."""

import streamlit as st

st.title("Playground")
