"""The app's navigation. Start it with `ipmviz`, or with `streamlit run app.py`."""

from pathlib import Path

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
    if (Path(__file__).parent / "pages" / f"{name}.py").is_file()
]
frame.show(st.navigation(pages, position="top"))
