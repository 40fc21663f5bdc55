"""Runs in a notebook."""

from __future__ import annotations

from ipmviz.figures.build import scene_of
from ipmviz.methods.trace import Trace
from ipmviz.player import notebook


def show(trace: Trace) -> notebook.Shown:
    """The player for a run, as a value that Jupyter displays. It needs no network."""
    return notebook.show(scene_of(trace))
