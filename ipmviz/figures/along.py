"""The view along the step: the potential or the barrier against the step's length."""

from __future__ import annotations

import numpy as np

from ipmviz.figures.marks import Lines, Mark, MovingLines, MovingPoints, Style
from ipmviz.figures.scene import Axis, Panel
from ipmviz.figures.sketch import Sketch
from ipmviz.geometry.along import along_steps
from ipmviz.geometry.merit import BARRIER, Merit, own_potential, potential_of
from ipmviz.geometry.run import Run
from ipmviz.problems.arrays import Matrix, Vector

TITLE = "Along the step"
MOST_WALLS = 2000  # steps; a longer run does without the line at the boundary


def offer(sketch: Sketch) -> None:
    run = sketch.run
    if len(run) < 2 or not np.any((run.lengths[1:] > 0) & (run.x[:-1] > 0).all(axis=1)):
        return
    if sketch.trace.method.primal_dual:
        merit = potential_of(run, sketch.options.rho) or BARRIER
    else:
        merit = own_potential(run) or BARRIER
    sketch.view("along", TITLE, lambda: along_panel(run, merit), costly=True)


def along_panel(run: Run, merit: Merit, reach: Vector | None = None) -> Panel:
    """See `along_steps` for `reach`."""
    along = along_steps(run, merit, reach)
    boxes = np.array([_box(curve) for curve in along.curves] + [np.full((2, 2), np.nan)])
    boxes = boxes[along.curve_of]
    boxes[:, 1, 1] = np.fmax(boxes[:, 1, 1], 1.3 * along.taken[:, 1])
    whole = np.array([[0.0, 1.0], [-1.0, 1.0]])
    if len(along.curves):
        whole = np.column_stack([np.nanmin(boxes[..., 0], 0), np.nanmax(boxes[..., 1], 0)])
    (left, right), (low, high) = whole
    tall = 100 * (high - low)
    colour = "barrier" if merit is BARRIER else "potential"
    marks: list[Mark] = [
        Lines([np.array([[left, 0], [right, 0]])], style=Style("muted", 1), name="No change."),
        *_promise(run, whole),
        MovingLines(
            [[np.array([[wall, -tall], [wall, tall]])] for wall in along.walls[:MOST_WALLS]],
            frame_of=np.where(
                np.isfinite(along.walls) & (len(run) <= MOST_WALLS), np.arange(len(run)), -1
            ),
            style=Style("muted", 1.5, "dot"),
            name="Here the line leaves the region.",
            label="boundary",
        ),
        MovingLines(
            [[curve] for curve in along.curves],
            frame_of=along.curve_of,
            style=Style(colour, 2.5),
            name=merit.meaning,
        ),
        MovingPoints(
            along.taken[:, None],
            style=Style("iterate", size=11),
            name="The step that the method took.",
            label="step taken",
        ),
    ]
    across = "fraction of the way to the boundary" if along.relative else "step length α"
    return Panel(
        "along",
        TITLE,
        (
            Axis(across, (left, right), help="How far along the direction from this iterate."),
            Axis(f"change of the {merit.title}", (low, high), help=merit.meaning),
        ),
        marks,
        help=f"{merit.meaning} It is followed along the step that leaves this iterate; at the end "
        "of the run, along the last step.",
        follow=np.where(np.isfinite(boxes), boxes, whole),
        ahead=True,
    )


def _box(curve: Matrix) -> Matrix:
    """Room for the whole dip, and for enough of the rise to show that it has no end."""
    lengths, values = curve[np.isfinite(curve[:, 1])].T
    dip = -min(float(values.min()), 0.0)
    rise = max(0.5 * dip, float(np.interp(0.85 * lengths[-1], lengths, values)), 1e-9)
    rise = min(rise, 2 * dip) if dip > 0.2 * rise else rise
    return np.array([[-0.03 * lengths[-1], 1.06 * lengths[-1]], [-dip - 0.1 * (dip + rise), rise]])


def _promise(run: Run, box: Matrix) -> list[Mark]:
    drop = run.trace.method.potential_drop(run.trace.form)
    if drop is None:
        return []
    line = np.column_stack([box[0], [-drop, -drop]])
    name = f"The theory promises a fall of at least {drop:.3g}."
    return [Lines([line], style=Style("bound", 1.5, "dash"), name=name, label="promised")]
