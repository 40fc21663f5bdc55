"""Where the homogeneous model starts: anywhere with x, s > 0 will do."""

from __future__ import annotations

import numpy as np

from ipmviz.methods.method import Request
from ipmviz.methods.starts import given_dual
from ipmviz.problems.arrays import Vector
from ipmviz.problems.interior import broken_by
from ipmviz.problems.point import Point
from ipmviz.problems.standard import StandardForm
from ipmviz.theory.homogeneous import embedded
from ipmviz.theory.scaling import Scaling

LEAST_SLACK = 0.1  # given to a broken wall, in units where the data is of size 1


def homogeneous_start(lp: StandardForm, scaling: Scaling, request: Request) -> tuple[Point, str]:
    """A point of the scaled model, and a sentence on it."""
    x = np.ones(lp.n)
    sentence = "No start is needed: the homogeneous model begins at x = s = e, in scaled units."
    if request.start is not None:
        x = lp.slacks(request.start) / scaling.x
        x = np.where(x > 0, x, np.maximum(-x, LEAST_SLACK))
        sentence = "Start at the given point, with s chosen to make every product equal."
        if broken := broken_by(lp.problem, request.start):
            sentence = (
                f"The start {broken[0][1]}. This method allows that: it makes every slack "
                "positive, and removes the error as it goes."
            )
    y: Vector = np.zeros(lp.m)
    s = x.mean() / x
    if request.dual_start is not None:
        y, s = given_dual(lp, request.dual_start)
        y, s = y / scaling.y, s / scaling.s
    return embedded(Point(x, y, s)), sentence
