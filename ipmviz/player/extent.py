"""The ranges of a panel's axes, fitted once to all steps so that nothing jumps between them."""

from __future__ import annotations

import numpy as np

from ipmviz.figures import marks
from ipmviz.figures.scene import Panel
from ipmviz.problems.arrays import Matrix, Vector

MARGIN = 0.06  # of the width, on each side: room for a marker on the outermost point


def ranges(panel: Panel) -> list[tuple[float, float]]:
    """The range of each axis; on a log axis, in powers of ten."""
    d = len(panel.axes)
    given = [_given(axis.range, axis.log) for axis in panel.axes]
    drawn = [] if all(given) else [part for mark in panel.marks for part in _reach(mark)]
    points = np.vstack([np.empty((0, d)), *(np.reshape(part, (-1, d)) for part in drawn)])
    # A heatmap's cells reach to the edge; they need no margin beyond that.
    margin = 0.0 if any(isinstance(mark, marks.Heatmap) for mark in panel.marks) else MARGIN
    return [
        given[i] or _fitted(points[:, i], axis.log, margin) for i, axis in enumerate(panel.axes)
    ]


def _usable(values: Vector, log: bool) -> Vector:
    finite = values[np.isfinite(values)]
    return np.log10(finite[finite > 0]) if log else finite


def _given(limits: tuple[float, float] | None, log: bool) -> tuple[float, float] | None:
    ends = _usable(np.array(limits or (), dtype=float), log)
    return (float(ends[0]), float(ends[1])) if len(ends) == 2 and ends[0] != ends[1] else None


def _fitted(values: Vector, log: bool, margin: float) -> tuple[float, float]:
    usable = _usable(values, log)
    if not len(usable):
        return 0.0, 1.0
    low, high = float(usable.min()), float(usable.max())
    extra = margin * (high - low) if high > low else 1.0 if log else abs(high) / 2 or 1.0
    return low - extra, high + extra


def _edges(centres: Vector) -> Vector:
    ordered = np.sort(centres)
    if len(ordered) < 2:
        return ordered[[0, 0]]
    return 1.5 * ordered[[0, -1]] - 0.5 * ordered[[1, -2]]


def _reach(mark: marks.Mark) -> list[Matrix]:
    """Arrays of points whose bounding box holds the mark at every step."""
    match mark:
        case marks.Lines():
            return list(mark.paths)
        case marks.Points() | marks.MovingPoints():
            return [mark.at]
        case marks.Mesh():
            return [mark.vertices]
        case marks.Heatmap():
            return [np.column_stack([_edges(mark.x), _edges(mark.y)])]
        case marks.Trail():
            return [mark.points]
        case marks.MovingLines():
            return [path for frame in mark.frames for path in frame]
        case marks.MovingMesh():
            return [vertices for vertices, _ in mark.frames]
        case marks.Ellipsoids():
            radii = np.linalg.norm(mark.axes, axis=2)
            return [mark.centres - radii, mark.centres + radii]
        case marks.Arrows():
            return [mark.tails, mark.heads]
        case marks.Bars():
            values = np.ravel(mark.values)
            feet = np.array([[-0.5, mark.base], [len(mark.names) - 0.5, mark.base]])
            return [feet, np.column_stack([np.zeros(len(values)), values])]
    raise TypeError(f"The player cannot draw a {type(mark).__name__}.")
