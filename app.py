"""The app's navigation. Start it with `ipmviz`, or with `streamlit run app.py`."""

import streamlit as st

from ipmviz.ui import frame

PAGES = {
    "playground": "Playground",
    "failure_lab": "Failure lab",
    "compare": "Compare",
    "self_concordance": "Self-concordance",
    "course": "Course",
    "glossary": "Glossary",
    "reproduce": "Reproduce",
}

pages = [
    st.Page(f"pages/{name}.py", title=title, default=name == "playground")
    for name, title in PAGES.items()
]
frame.show(st.navigation(pages, position="top"))
