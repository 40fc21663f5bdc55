"""Part 1. It stalls: the zeroth-order run beside classical affine scaling."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ipmviz.figures.lab.part import BFGS, CLASSICAL, Part, figure, narration, scene
from ipmviz.figures.lab.planes import Plane
from ipmviz.figures.marks import Lines, Mark, MovingPoints, Style, Trail
from ipmviz.figures.scene import Axis, Panel
from ipmviz.methods.trace import Trace
from ipmviz.problems.arrays import Matrix
from ipmviz.problems.form import Status
from ipmviz.studies.failure.lab import Lab


def stall(lab: Lab) -> Part:
    panels = [_both_runs(Plane(lab)), _both_runs(Plane(lab, dual=True))]
    if lab.stalls:
        panels.append(_close_up(lab))
    steps = max(len(lab.run.steps), len(lab.classical.steps))
    told = scene(lab, "stall", panels, narration(lab.run, steps), side_by_side=True)
    end, best = lab.run.steps[-1], figure(lab.best_value, 6)
    twin = f"Classical affine scaling, from the same start, {ending(lab.classical)}."
    if not lab.stalls:
        words = f"The zeroth-order run {ending(lab.run)}. {twin}"
        return Part("From this start it does not stall.", words, told)
    lengths = [step.step_length or 0.0 for step in lab.run.steps[1:]]
    words = (
        "The zeroth-order algorithm (Wei 2002) is affine scaling with a scaling T² that is updated "
        f"by BFGS. Its steps are {', '.join(map(figure, lengths[:3]))}, …, which add up to too "
        f"little: it ends at {figure(end.objective, 6)}, with a gap of {figure(end.gap, 6)}, where "
        f"the optimum is {best}. {twin}"
    )
    return Part("Every step makes progress, and it never arrives.", words, told)


def ending(trace: Trace) -> str:
    gap = figure(trace.steps[-1].gap)
    if trace.status == Status.OPTIMAL:
        return f"reaches the optimum in {trace.iterations} step{'s' * (trace.iterations != 1)}"
    if trace.status == Status.STALLED:
        return f"stalls with a gap of {gap}"
    return f"still has a gap of {gap} after {trace.iterations} steps"


def _both_runs(plane: Plane) -> Panel:
    lab, window = plane.lab, plane.window(plane.lab.run, plane.lab.classical)
    points, twin = plane.points(lab.run), plane.points(lab.classical)
    name = "Classical affine scaling, with T² = XS⁻¹."
    ended = (np.arange(len(points)) == len(points) - 1) & lab.stalls
    end = np.where(ended[:, None], points, np.nan)[:, None]
    marks = [
        Lines([twin[1:]], style=Style(CLASSICAL, 0), label="classical", ahead=True),
        Lines([points], style=Style(BFGS, 0), label="zeroth-order", ahead=True),
        Trail(twin, style=Style(CLASSICAL, 3, size=11), name=name),
        plane.trail(lab.run, BFGS, "The zeroth-order run, with the BFGS scaling."),
        MovingPoints(end, ["stalled"], style=Style(BFGS, size=12)),
        plane.start_mark(points[0]),
    ]
    # The dual plane keeps the whole story in view, while the primal closes in on the end.
    follow = None if plane.dual else plane.closing_in(lab.run, window)
    return replace(plane.panel(marks, window), follow=follow)


def _close_up(lab: Lab) -> Panel:
    """The last step at each step, against the wall that blocks. Its axes start at the limit."""
    points, across = _from_the_limit(lab)
    reach = np.abs(points).max(axis=1)
    reach = np.maximum(reach, np.roll(reach, 1) * (np.arange(len(reach)) > 0))
    boxes = reach[:, None, None] * np.array([[-0.75, 0.75], [-0.3, 1.25]])
    boxes[:, 0] += np.roll(points[:, 0], 1)[:, None] * (np.arange(len(reach)) > 0)[:, None] / 2
    boxes[0] = boxes[1]
    far, wall = 1e3 * reach[0], f"wall:{lab.blocker[1]}"
    marks: list[Mark] = [
        Lines(
            [np.array([[-far, 0], [far, 0], [far, far], [-far, far]])],
            closed=True,
            style=Style("region", 0, fill=0.14),
        ),
        Lines(
            [np.array([[-far, 0], [0, 0], [far, 0]])],
            style=Style(wall, 2.6),
            name="The wall that cuts every step short.",
            label=f"{lab.blocker_name} = 0",
        ),
        Trail(points, style=Style(BFGS, 2.5, size=8), name="The zeroth-order run."),
        _magnifications(reach, boxes),
    ]
    return Panel(
        "close-up",
        "Close-up",
        [
            Axis(f"{across} − its limit", tuple(boxes[0, 0])),
            Axis(lab.blocker_name, tuple(boxes[0, 1])),
        ],
        marks,
        help="The zoom follows the last step. However far it goes in, the picture is the same.",
        caption="the zoom follows the step",
        equal_aspect=True,
        follow=boxes,
    )


def _from_the_limit(lab: Lab) -> tuple[Matrix, str]:
    """Each iterate less the limit, summed from the steps, since x itself has run out of digits."""
    (dual, j), steps = lab.blocker, lab.run.steps
    slack = np.array([(step.s if dual else step.x)[j] for step in steps])
    moves = np.array(
        [
            (step.step_length or 0.0) * (d.ds if dual else d.dx)
            for step in steps[1:]
            if (d := step.step.direction)
        ]
    )
    partition = np.concatenate(lab.partition if dual else (lab.primal_pair, *lab.partition))
    other = next(int(i) for i in partition if i != j)
    rest = moves[-1, other] * slack[-1] / -moves[-1, j] if moves[-1, j] < 0 else 0.0
    offsets = -np.cumsum(np.append(moves[:, other], rest)[::-1])[::-1]
    return np.column_stack([offsets, slack]), f"{'s' if dual else 'x'}{other + 1}"


def _magnifications(reach: Matrix, boxes: Matrix) -> Mark:
    """The zoom as a power of ten, written in the picture. Each power is a text of its own."""
    powers = np.round(np.log10(reach[0] / reach)).astype(int).clip(0)
    shown = np.unique(powers[powers > 0])
    place = np.column_stack([boxes[:, 0].mean(axis=1), 1.15 * reach])
    at = np.where((powers[:, None] == shown)[..., None], place[:, None], np.nan)
    text = [f"magnified {figure(10.0**power)} times" for power in shown]
    return MovingPoints(at, text, style=Style("ink", size=0))
