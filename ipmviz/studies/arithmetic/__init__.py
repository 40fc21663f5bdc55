"""The linear system behind one step of a small problem, with its numbers.

Right sides are computed from the iterate and solutions are read from the step, so each system
here is a check on the method as well as a picture of it.
"""

from __future__ import annotations

import numpy as np

from ipmviz.methods.affine.affine_scaling import Estimate
from ipmviz.methods.general_scaling.scaled_point import ScaledPoint
from ipmviz.methods.infeasible_start.self_dual_ending import Embedded as SelfDualPoint
from ipmviz.methods.method import MAIN
from ipmviz.methods.path_following.mehrotra import Embedded
from ipmviz.methods.trace import Trace
from ipmviz.problems.standard import StandardForm
from ipmviz.studies.arithmetic.general_systems import barrier_system, outside_system
from ipmviz.studies.arithmetic.own_systems import (
    general_scaling_system,
    homogeneous_system,
    least_squares_system,
    primal_dual_system,
    self_dual_system,
)
from ipmviz.studies.arithmetic.worked import Equation, WorkedStep

__all__ = ["MOST_UNKNOWNS", "Equation", "is_small", "worked_step"]

MOST_UNKNOWNS = 14  # in one vector; a larger matrix does not fit on a screen


def is_small(trace: Trace) -> bool:
    problem = trace.problem
    return max(len(problem.variables), len(problem.walls)) <= MOST_UNKNOWNS


def worked_step(trace: Trace, k: int) -> WorkedStep | None:
    """The system of the step that leaves iterate k, or None if there is none to show."""
    if not (is_small(trace) and 0 <= k < trace.iterations):
        return None
    lp, point, step = trace.form, trace.steps[k].point, trace.steps[k + 1].step
    if isinstance(lp, StandardForm) and step.direction is not None:
        if isinstance(point, Embedded):
            return homogeneous_system(point, step)
        if isinstance(point, SelfDualPoint):
            return self_dual_system(point, step.point)
        if isinstance(point, Estimate):
            return least_squares_system(lp, point, step)
        if isinstance(point, ScaledPoint) and point.L is not None:
            return general_scaling_system(lp, point, step)
        if worked := primal_dual_system(lp, point, step):
            return worked
    is_own = trace.method.id == "barrier" and trace.steps[k].step.phase == step.phase == MAIN
    mu = step.values["μ"] if is_own else abs(point.mu)
    problem, v, walls = trace.problem, trace.steps[k].v, len(trace.problem.walls)
    worked = barrier_system(problem, v, mu, is_own)
    x, s = getattr(point, "slack", point.x)[:walls], point.s[:walls]
    if worked is None and problem.nonlinear is None and np.all(x > 0) and np.all(s > 0):
        return outside_system(problem, v, x, s)
    return worked
