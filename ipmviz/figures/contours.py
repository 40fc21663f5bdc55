"""Contours of the barrier and of the potential, in the primal and dual views."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ipmviz.figures import layers
from ipmviz.figures.labels import short_number
from ipmviz.figures.marks import Lines, Mark, Mesh, MovingLines, Style
from ipmviz.figures.sketch import Sketch
from ipmviz.geometry.contours import barrier_surface, level_curves, polar_grid
from ipmviz.geometry.merit import Merit, potential_of
from ipmviz.geometry.path import interior
from ipmviz.geometry.run import spread_out
from ipmviz.geometry.space import Space
from ipmviz.geometry.window import sizes
from ipmviz.problems.arrays import Matrix, Vector
from ipmviz.theory.potentials import barrier

BARRIER_RISES = np.array([0.1, 0.35, 0.75, 1.3, 2.0, 3.0, 4.3, 6.0])  # for six walls
POTENTIAL_RISES = np.array([-8.0, -4.0, -2.0, -1.0, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0])
MOST_FRAMES = 100
FAR = 30.0  # times the window: how far contours follow an open region


def offer(sketch: Sketch) -> None:
    merit = potential_of(sketch.run, sketch.options.rho)
    sketch.layer(layers.BARRIER, costly=True)
    if merit is not None:
        layer = replace(layers.POTENTIAL, help=f"{merit.meaning} {layers.POTENTIAL.help}")
        sketch.layer(layer, on=sketch.run.potentials is not None, costly=True)
    for id, space in sketch.spaces.items():
        if space.chart.kind != "exact" or not space.form.n:
            continue
        sketch.marks(id, "barrier", partial(_barrier, sketch, id))
        feels = id == "primal" or (
            merit is not None and merit.moves and sketch.trace.method.primal_dual
        )
        if merit is not None and feels and space.chart.dimension == 2:
            sketch.marks(id, "potential", partial(_potential, sketch, id, merit))


def barrier_marks(space: Space) -> list[Mark]:
    region = space.chart.region
    if region is None or (centre := _middle(space)) is None:
        return []
    slack = region.slack(centre)
    rises = BARRIER_RISES * np.sqrt(max(len(slack) / 6, 1.0))
    formula = f"barrier −Σ ln {'s' if space.chart.dual else 'x'}ⱼ"
    if space.chart.dimension == 3:
        style, name = Style("barrier", fill=0.16), f"A level surface of the {formula}."
        inner, outer = (
            barrier_surface(region, centre, rise, space.window) for rise in rises[[2, 5]]
        )
        return [Mesh(*inner, style=style, name=name), Mesh(*outer, style=style, label="barrier")]
    if space.is_open:  # the barrier falls for ever, so it has contours on both sides
        rises = np.arange(-8.0, 7.0) * np.sqrt(max(len(slack) / 6, 1.0)) * 0.8 + 0.4
    grid, slacks = polar_grid(region, centre, slack, FAR * sizes(space.window), 144, 90)
    levels = barrier(slack) + rises
    paths, hover = [], []
    for level, lines in zip(levels, level_curves(grid, barrier(slacks), levels), strict=True):
        paths += lines
        hover += [[f"{formula} = {short_number(level)}"] * len(line) for line in lines]
    return [Lines(paths, hover=hover, style=Style("barrier", 1.1, opacity=0.75), label="barrier")]


def potential_marks(space: Space, merit: Merit) -> list[Mark]:
    """At each step, the contour through the iterate, and others at doubling distances from it."""
    count = len(space.run)
    if _middle(space) is None:
        return []
    steps = spread_out(count, MOST_FRAMES)
    frames = [_potential_frame(space, merit, int(k)) for k in steps]
    frame_of = np.searchsorted(steps, np.arange(count), side="right") - 1
    faint, bold = Style("potential", 1.0, opacity=0.55), Style("potential", 2.0)
    name = merit.meaning
    if len(steps) < count:
        label = "potential" + f", redrawn every {np.diff(steps).max()} steps" * merit.moves
        every = [[*through, *others] for through, others in frames]
        return [MovingLines(every, frame_of=frame_of, style=faint, name=name, label=label)]
    return [
        MovingLines([others for _, others in frames], style=faint, name=name),
        MovingLines([through for through, _ in frames], style=bold, name=name, label="potential"),
    ]


def _potential_frame(space: Space, merit: Merit, k: int) -> tuple[list[Matrix], list[Matrix]]:
    def at(slacks: Matrix) -> Vector:
        held = np.broadcast_to(space.partner[k], slacks.shape)
        return merit.at(k, *((held, slacks) if space.chart.dual else (slacks, held)))

    region, path = space.chart.region, space.path
    assert region is not None
    centre, slack = space.points[k], space.slacks[k]
    is_inside = bool(np.all(slack > 0))
    level = float(at(slack[None])[0]) if is_inside else np.nan
    # Contours are smoothest on a grid about the potential's minimum, which is on the path.
    if path is not None and path.slacks is not None:
        values = np.nan_to_num(at(path.slacks), nan=np.inf, posinf=np.inf)
        best = int(values.argmin())
        if not is_inside or (np.isfinite(values[best:]).all() and values[-1] > values[best] + 1e-3):
            centre, slack, is_inside = path.points[best], path.slacks[best], True
    if not is_inside:
        return [], []
    grid, slacks = polar_grid(region, centre, slack, FAR * sizes(space.window), 48, 36)
    values = at(slacks.reshape(-1, len(slack))).reshape(grid.shape[:2])
    if not np.isfinite(level):
        return [], _joined(level_curves(grid, values, values[0, 0] + POTENTIAL_RISES))
    through, *others = level_curves(grid, values, [level, *(level + POTENTIAL_RISES)])
    return through, _joined(others)


def _joined(levels: list[list[Matrix]]) -> list[Matrix]:
    return [line for lines in levels for line in lines]


def _middle(space: Space) -> Vector | None:
    """The analytic centre, or if there is none, some point well inside."""
    if space.chart.region is None or (found := interior(space.chart.region)) is None:
        return None
    path = space.path
    return path.points[0] if path is not None and path.from_centre else found[0]


def _barrier(sketch: Sketch, id: str) -> list[Mark]:
    return barrier_marks(sketch.spaces[id])


def _potential(sketch: Sketch, id: str, merit: Merit) -> list[Mark]:
    return potential_marks(sketch.spaces[id], merit)
