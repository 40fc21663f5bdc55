"""The homogeneous self-dual model of an LP (Xu, Hung and Ye 1996):

    Ax = b tau,    A'y + s = c tau,    b.y - c.x = kappa,    x, s, tau, kappa >= 0.

It is held as a Point whose x ends with tau and whose s ends with kappa. In the limit either
tau > 0, and (x, y, s) / tau is optimal, or kappa > 0, and x or y is a certificate.
"""

from __future__ import annotations

import numpy as np

from ipmviz.problems.arrays import Vector
from ipmviz.problems.point import Direction, Point
from ipmviz.problems.standard import StandardLP
from ipmviz.theory.linear_algebra import factor


def embedded(point: Point) -> Point:
    """The point with tau = 1, and a kappa that leaves it as well centred as it was."""
    return Point(np.append(point.x, 1.0), point.y, np.append(point.s, point.mu))


def projected(model: Point) -> Point:
    tau = model.x[-1]
    return Point(model.x[:-1] / tau, model.y / tau, model.s[:-1] / tau)


def projected_direction(model: Point, direction: Direction, tau_after: float) -> Direction:
    """The direction in which the projected point moves, scaled to keep the step length."""
    rate = direction.dx[-1] / model.x[-1]
    return Direction(
        (direction.dx[:-1] - rate * model.x[:-1]) / tau_after,
        (direction.dy - rate * model.y) / tau_after,
        (direction.ds[:-1] - rate * model.s[:-1]) / tau_after,
    )


def residuals(lp: StandardLP, model: Point) -> tuple[Vector, Vector, float]:
    x, y, s, tau, kappa = model.x[:-1], model.y, model.s[:-1], model.x[-1], model.s[-1]
    return lp.b * tau - lp.A @ x, lp.c * tau - lp.At @ y - s, float(kappa + lp.c @ x - lp.b @ y)


class HomogeneousSystem:
    """The model's Newton system, factored once. Eliminating tau costs one more solve."""

    def __init__(self, lp: StandardLP, model: Point) -> None:
        self._lp, self._model = lp, model
        self._weights = model.x[:-1] / model.s[:-1]
        self._solve = factor(lp, np.sqrt(self._weights))
        self._residuals = residuals(lp, model)
        self._per_tau = self._solve(-self._weights * lp.c, lp.b)
        dx = self._per_tau[0]
        # b.dy - c.dx, written as the sum of squares that it is
        self._curvature = dx @ (dx / self._weights) + model.s[-1] / model.x[-1]

    def solve(self, products: Vector, cut: float) -> Direction:
        """Change the products by this much, and remove the fraction `cut` of the residuals."""
        lp, x, s = self._lp, self._model.x, self._model.s
        primal, dual, gap = (cut * residual for residual in self._residuals)
        dx, dy = self._solve(products[:-1] / s[:-1] - self._weights * dual, primal)
        dtau = (gap + products[-1] / x[-1] + lp.c @ dx - lp.b @ dy) / self._curvature
        dx, dy = dx + dtau * self._per_tau[0], dy + dtau * self._per_tau[1]
        dx = np.append(dx, dtau)
        return Direction(dx, dy, (products - s * dx) / x)
