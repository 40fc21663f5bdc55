"""Runs in a notebook."""

from __future__ import annotations

from ipmviz.figures.build import scene_of
from ipmviz.figures.comparison import scene_of_runs
from ipmviz.methods.trace import Trace
from ipmviz.player import notebook


def show(trace: Trace, *others: Trace) -> notebook.Shown:
    """The player, as a value that Jupyter displays. Several runs of one problem are overlaid."""
    return notebook.show(scene_of_runs([trace, *others]) if others else scene_of(trace))
