"""Contours of functions that blow up at the walls.

A square grid cannot follow such a contour into the thin strip beside a wall. These are traced on
a polar grid whose rings take the region's own shape, and crowd towards its centre and its walls.
"""

from __future__ import annotations

from collections.abc import Iterable

import contourpy
import numpy as np

from ipmviz.geometry.dikin import inverse_root
from ipmviz.geometry.polyhedron import Polyhedron, skeleton
from ipmviz.geometry.spheres import on_circle, sphere
from ipmviz.problems.arrays import Indices, Matrix, Vector
from ipmviz.theory.potentials import barrier

INNERMOST = 0.04  # Dikin radii, to the first ring
LAST_GAP = 1e-4  # of a ray, between the last ring and the wall
MOST_CORNERS = 16  # a region with more is round enough without rays to them
BESIDE_CORNER = np.array([-0.06, -0.025, -0.008, 0.0, 0.008, 0.025, 0.06])  # radians


def ring_distances(reach: Vector, rings: int) -> Matrix:
    """(rings, rays): from 0 to just short of each ray's reach, given in Dikin radii."""
    first = np.log(INNERMOST / np.maximum(reach, 1.0))
    logits = np.linspace(first, -np.log(LAST_GAP), rings - 1)
    return np.vstack([np.zeros(len(reach)), reach / (1 + np.exp(-logits))])


def polar_grid(
    region: Polyhedron, centre: Vector, slack: Vector, far: Vector, rays: int, rings: int
) -> tuple[Matrix, Matrix]:
    """Points (rings, rays, 2) around an inner point with these slacks, and their own slacks.

    A ray that meets no wall ends when it has gone as far as `far` along some axis.
    """
    axes = inverse_root((region.normals / slack[:, None])[None], far)[0]
    angles = np.arange(rays) * 2 * np.pi / rays
    corners = skeleton(region)[0]
    if 0 < len(corners) <= MOST_CORNERS:
        x, y = np.linalg.solve(axes, (corners - centre).T)
        angles = np.append(angles, np.add.outer(np.arctan2(y, x), BESIDE_CORNER) % (2 * np.pi))
    angles = np.sort(angles)
    moves = on_circle(np.append(angles, angles[0])) @ axes.T
    rates = moves @ region.normals.T
    distances = ring_distances(_reach(rates, slack, moves, far), rings)[..., None]
    return centre + distances * moves, slack - distances * rates


def level_curves(grid: Matrix, values: Matrix, levels: Iterable[float]) -> list[list[Matrix]]:
    """For each level, the polylines on which values (rows, columns) over the grid take it."""
    generator = contourpy.contour_generator(
        grid[..., 0], grid[..., 1], np.ma.masked_invalid(values), line_type="Separate"
    )
    return [[np.asarray(line) for line in generator.lines(level)] for level in levels]


def barrier_surface(
    region: Polyhedron, centre: Vector, rise: float, box: Matrix
) -> tuple[Matrix, Indices]:
    """In space, the surface on which the barrier is `rise` above its value at an inner point."""
    slack, far = region.slack(centre), 10 * np.ptp(box, axis=1)
    directions, faces = sphere(21, 36)
    moves = directions @ inverse_root((region.normals / slack[:, None])[None], far)[0].T
    rates = moves @ region.normals.T
    to_box = np.where(moves > 0, box[:, 1] - centre, box[:, 0] - centre) / (moves + 1e-300)
    low = np.zeros(len(moves))
    high = np.minimum(_reach(rates, slack, moves, far), np.abs(to_box).min(axis=1))
    for _ in range(16):
        middle = (low + high) / 2
        below = barrier(slack - middle[:, None] * rates) < barrier(slack) + rise
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return centre + low[:, None] * moves, faces


def _reach(rates: Matrix, slack: Vector, moves: Matrix, far: Vector) -> Vector:
    return 1 / np.maximum((rates / slack).max(axis=1), np.abs(moves / far).max(axis=1))
