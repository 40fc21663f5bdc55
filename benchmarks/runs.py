"""The run that the drawing benchmarks show."""

from __future__ import annotations

from functools import cache

import ipmviz
from ipmviz.figures.build import scene_of
from ipmviz.figures.scene import Scene


@cache
def scene_with(steps: int) -> Scene:
    """Short steps across the gallery's polygon: the same ground, covered in this many."""
    trace = ipmviz.solve(
        ipmviz.load("polygon"), "short-step", delta=max(0.01, 25 / steps), max_iter=steps, tol=1e-15
    )
    assert len(trace.steps) == steps + 1, trace.message
    return scene_of(trace)
