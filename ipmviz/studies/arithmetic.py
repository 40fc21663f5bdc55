"""The linear system behind one step of a small problem, with its numbers.

Right sides are computed from the iterate and solutions are read from the step, so each system
here is a check on the method as well as a picture of it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ipmviz.methods.affine.affine_scaling import Estimate
from ipmviz.methods.general_scaling.scaled_point import ScaledPoint
from ipmviz.methods.infeasible_start.self_dual_ending import Embedded as SelfDualPoint
from ipmviz.methods.method import MAIN, Step
from ipmviz.methods.path_following.mehrotra import Embedded
from ipmviz.methods.trace import Trace
from ipmviz.problems.arrays import Matrix, Vector
from ipmviz.problems.convex.conic import Conic
from ipmviz.problems.model import Problem
from ipmviz.problems.point import Point
from ipmviz.problems.standard import StandardForm, StandardLP
from ipmviz.theory import homogeneous
from ipmviz.theory.landscape import landscape_of

Numbers: TypeAlias = Mapping[str, Vector | float]

MOST_UNKNOWNS = 14  # in one vector; a larger matrix does not fit on a screen
SAME_TARGET = 1e-6  # of mu: products that a step aims this close together have one target


@dataclass(frozen=True, eq=False)
class Equation:
    """The sum of factor times unknown is `right`. A factor with one axis is a diagonal matrix."""

    meaning: str
    formula: str  # LaTeX, as are the names of unknowns
    terms: Sequence[tuple[Matrix | None, str]]  # None is the identity
    right: Vector


@dataclass(frozen=True, eq=False)
class WorkedStep:
    about: str
    iterate: Numbers
    equations: Sequence[Equation]
    solution: Mapping[str, Vector]
    length: float | None  # None: the system is shown for comparison, and is not the step taken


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
            return _homogeneous(point, step)
        if isinstance(point, SelfDualPoint):
            return _self_dual(point, step.point)
        if isinstance(point, Estimate):
            return _least_squares(lp, point, step)
        if isinstance(point, ScaledPoint) and point.L is not None:
            return _general_scaling(lp, point, step)
        if worked := _primal_dual(lp, point, step):
            return worked
    is_own = trace.method.id == "barrier" and trace.steps[k].step.phase == step.phase == MAIN
    mu = step.values["μ"] if is_own else abs(point.mu)
    return _barrier(trace.problem, trace.steps[k].v, mu, is_own)


def _feasibility(lp: StandardLP) -> list[Equation]:
    return [
        Equation("Keep Ax = b.", r"A\,\Delta x = 0", [(lp.dense, r"\Delta x")], np.zeros(lp.m)),
        Equation(
            "Keep Aᵀy + s = c.",
            r"A^T \Delta y + \Delta s = 0",
            [(lp.dense.T, r"\Delta y"), (None, r"\Delta s")],
            np.zeros(lp.n),
        ),
    ]


def _solution(step: Step[Any]) -> dict[str, Vector]:
    assert step.direction is not None
    d = step.direction
    return {r"\Delta x": d.dx, r"\Delta y": d.dy, r"\Delta s": d.ds}


def _primal_dual(lp: StandardLP, point: Point, step: Step[Any]) -> WorkedStep | None:
    solution = _solution(step)
    targets = point.products + point.s * solution[r"\Delta x"] + point.x * solution[r"\Delta s"]
    if not point.is_positive or np.ptp(targets) > SAME_TARGET * point.mu:
        return None
    gamma = round(float(targets.mean() / point.mu), 7)
    equations = _feasibility(lp)
    residuals = lp.primal_residual(point.x), lp.dual_residual(point.y, point.s)
    moves = lp.A @ solution[r"\Delta x"], lp.At @ solution[r"\Delta y"] + solution[r"\Delta s"]
    if hasattr(point, "epsilon"):  # the walls are shifted, and the step moves them
        if not np.allclose(np.concatenate(moves), np.concatenate(residuals)):
            return None
        equations = [
            Equation(
                "Remove the primal residual.",
                r"A\,\Delta x = b - Ax",
                equations[0].terms,
                residuals[0],
            ),
            Equation(
                "Remove the dual residual.",
                r"A^T \Delta y + \Delta s = c - A^T y - s",
                equations[1].terms,
                residuals[1],
            ),
        ]
    products = Equation(
        "Move every product to γμ, to first order.",
        r"S\,\Delta x + X \Delta s = \gamma \mu e - Xs",
        [(point.s, r"\Delta x"), (point.x, r"\Delta s")],
        gamma * point.mu - point.products,
    )
    iterate: Numbers = {
        "x": point.x,
        "y": point.y,
        "s": point.s,
        r"\mu": point.mu,
        r"\gamma": gamma,
    }
    about = "The primal-dual Newton system, in the standard form."
    return WorkedStep(about, iterate, [*equations, products], solution, step.length)


def _general_scaling(lp: StandardLP, point: ScaledPoint, step: Step[Any]) -> WorkedStep:
    scaling, solution = point.factor @ point.factor.T, _solution(step)
    terms = [(None, r"\Delta x"), (scaling, r"\Delta s")]
    # The right side is -a x + b T² X⁻¹e, with weights that depend on the method.
    basis = np.column_stack([-point.x, scaling @ (1 / point.x)])
    weights = np.linalg.lstsq(basis, solution[r"\Delta x"] + scaling @ solution[r"\Delta s"])[0]
    formula = r"\Delta x + T^2 \Delta s = -a\,x + b\,T^2 X^{-1} e"
    split = Equation("Share the move between x and s.", formula, terms, basis @ weights)
    a, b = np.where(np.abs(weights) < 1e-9 * np.abs(weights).max(), 0.0, weights)
    iterate: Numbers = {"x": point.x, "y": point.y, "s": point.s, "a": a, "b": b}
    about = "The Newton system with the scaling T² in place of XS⁻¹ (Wei 2002, eq. 4.1)."
    return WorkedStep(about, iterate, [*_feasibility(lp), split], solution, step.length)


def _least_squares(lp: StandardLP, point: Estimate, step: Step[Any]) -> WorkedStep:
    weighted = lp.dense * point.x**2
    equations = [
        Equation(
            "Estimate the dual by least squares.",
            "AX^2A^T y = AX^2c",
            [(weighted @ lp.dense.T, "y")],
            weighted @ lp.c,
        ),
        Equation("Price each slack.", "A^T y + s = c", [(lp.dense.T, "y"), (None, "s")], lp.c),
        Equation("Descend.", r"\Delta x = -X^2 s", [(None, r"\Delta x")], -(point.x**2) * point.s),
    ]
    solution = {"y": point.y, "s": point.s, r"\Delta x": point.descent}
    about = "Steepest descent in the norm of the Dikin ellipsoid, in the standard form."
    return WorkedStep(about, {"x": point.x}, equations, solution, step.length)


def _self_dual(point: SelfDualPoint, after: SelfDualPoint) -> WorkedStep:
    z, s = point.z, point.surplus
    matrix = np.diag(s) + z[:, None] * point.embedding.M.toarray()
    equation = Equation(
        "Move every product to μ, with Δs = MΔz.",
        r"(S + ZM)\,\Delta z = \mu e - Zs",
        [(matrix, r"\Delta z")],
        after.target - z * s,
    )
    iterate: Numbers = {"z": z, "s": s, r"\mu": after.target}
    about = "The Newton system of the self-dual embedding."
    return WorkedStep(about, iterate, [equation], {r"\Delta z": after.z - z}, 1.0)


def _homogeneous(point: Embedded, step: Step[Any]) -> WorkedStep:
    assert step.length is not None
    lp, old, new, gamma = point.scaling.lp, point.model, step.point.model, step.values["γ"]
    dx, dy, ds = (
        (b - a) / step.length for a, b in ((old.x, new.x), (old.y, new.y), (old.s, new.s))
    )
    affine = homogeneous.HomogeneousSystem(lp, old).solve(-old.products, cut=1.0)
    primal, dual, gap = homogeneous.residuals(lp, old)
    A, b, c = lp.dense, lp.b[:, None], lp.c[:, None]
    equations = [
        Equation(
            "Remove the fraction 1 − γ of the primal residual.",
            r"A\,\Delta x - b\,\Delta\tau = (1 - \gamma)(b\tau - Ax)",
            [(np.hstack([A, -b]), r"\Delta\bar x")],
            (1 - gamma) * primal,
        ),
        Equation(
            "And of the dual residual.",
            r"A^T \Delta y + \Delta s - c\,\Delta\tau = (1 - \gamma)(c\tau - A^T y - s)",
            [(A.T, r"\Delta y"), (None, r"\Delta s"), (-c, r"\Delta\tau")],
            (1 - gamma) * dual,
        ),
        Equation(
            "And of the residual of the gap.",
            r"b^T \Delta y - c^T \Delta x - \Delta\kappa = (1 - \gamma)(\kappa + c^T x - b^T y)",
            [(b.T, r"\Delta y"), (-c.T, r"\Delta x"), (-np.ones((1, 1)), r"\Delta\kappa")],
            np.array([(1 - gamma) * gap]),
        ),
        Equation(
            "Move every product to γμ, less the error that the predictor would have made.",
            r"\bar S \Delta\bar x + \bar X \Delta\bar s = \gamma\mu e "
            r"- \bar X \bar s - \Delta\bar X^{\mathrm{aff}} \Delta\bar s^{\mathrm{aff}}",
            [(old.s, r"\Delta\bar x"), (old.x, r"\Delta\bar s")],
            gamma * old.mu - old.products - affine.dx * affine.ds,
        ),
    ]
    iterate: Numbers = {
        r"\bar x": old.x,
        "y": old.y,
        r"\bar s": old.s,
        r"\mu": old.mu,
        r"\gamma": gamma,
        r"\Delta\bar x^{\mathrm{aff}}": affine.dx,
        r"\Delta\bar s^{\mathrm{aff}}": affine.ds,
    }
    solution = {r"\Delta x": dx[:-1], r"\Delta\tau": dx[-1:], r"\Delta y": dy}
    solution |= {r"\Delta s": ds[:-1], r"\Delta\kappa": ds[-1:]}
    solution |= {r"\Delta\bar x": dx, r"\Delta\bar s": ds}
    about = (
        "The corrector's system in the homogeneous model, in scaled units. A bar adds τ to x and "
        "κ to s. The predictor solves the same system with γ = 0 and no last term."
    )
    return WorkedStep(about, iterate, equations, solution, step.length)


def _barrier(problem: Problem, v: Vector, mu: float, is_own: bool) -> WorkedStep | None:
    if not (mu > 0 and np.all(problem.walls.slack(v) > 0)):
        return None
    with np.errstate(all="ignore"):
        gradient, hessian = _derivatives(problem, v, mu)
    if not np.isfinite(gradient.sum() + hessian.sum()):
        return None
    E, missed = problem.equalities.matrix.toarray(), problem.equalities.slack(v)
    system = np.block([[hessian, E.T], [E, np.zeros((len(E), len(E)))]])
    solved = np.linalg.lstsq(system, np.concatenate([-gradient, missed]), rcond=0)[0]
    formula, terms = r"\nabla^2\varphi\;p = -\nabla\varphi", [(hessian, "p")]
    solution, equations = {"p": solved[: len(v)]}, []
    if len(E):
        formula, terms = formula.replace(" =", " + E^T w ="), [*terms, (E.T, "w")]
        solution["w"] = solved[len(v) :]
        equations = [Equation("Meet the equalities.", "Ep = f - Ev", [(E, "p")], missed)]
    newton = Equation("Minimise φ's quadratic model.", formula, terms, -gradient)
    about = "Newton's system for φ = objective / μ + barrier, in your variables v."
    if not is_own:
        about = f"This step solves another system. For comparison: {about}"
    return WorkedStep(about, {"v": v, r"\mu": mu}, [newton, *equations], solution, None)


def _derivatives(problem: Problem, v: Vector, mu: float) -> tuple[Vector, Matrix]:
    if landscape := landscape_of(problem):
        return landscape.derivatives(v, mu)
    Q = np.zeros((len(v), len(v))) if problem.Q is None else problem.Q.toarray()
    walls = problem.walls.matrix.toarray() / problem.walls.slack(v)[:, None]
    gradient = problem.sign * (problem.c + Q @ v) / mu + walls.sum(axis=0)
    hessian = problem.sign * Q / mu + walls.T @ walls
    if isinstance(cones := problem.nonlinear, Conic):
        if not np.isfinite(cones.barrier(v)):
            return gradient * np.nan, hessian
        return gradient + cones.gradient(v), hessian + cones.hessian(v)
    return gradient, hessian
