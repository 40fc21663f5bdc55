"""Along the step of a convex or conic method: the function that judges it."""

from __future__ import annotations

import numpy as np

from ipmviz.figures.along import TITLE, along_panel
from ipmviz.figures.sketch import Sketch
from ipmviz.geometry.curved.along import merit_of, reach_of

MOST_ENTRIES = 3000  # of a point: a larger one is too slow to evaluate all along each step


def offer(sketch: Sketch) -> None:
    run = sketch.run
    if len(run) < 2 or not np.any(run.lengths[1:] > 0):
        return
    start = sketch.trace.steps[0].point
    if len(start.x) <= MOST_ENTRIES and len(start.products):
        merit = merit_of(run)
        sketch.view(
            "along", TITLE, lambda: along_panel(run, merit, reach_of(run, merit)), costly=True
        )
