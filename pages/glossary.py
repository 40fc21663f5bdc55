"""The glossary: each symbol, and each paper's notation for it."""

from ipmviz.ui.course import show_glossary

show_glossary()
