"""The glossary: lessons/_glossary.md, which is prose and tables like any lesson's."""

from __future__ import annotations

from functools import cache

from ipmviz.course.blocks import Text
from ipmviz.course.folders import folders
from ipmviz.course.prose import html_of
from ipmviz.course.scope import Scope


@cache
def html() -> str:
    text = (folders()[0] / "_glossary.md").read_text(encoding="utf-8")
    return html_of(Text(text, 1), Scope())
