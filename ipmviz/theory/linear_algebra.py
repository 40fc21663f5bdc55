"""The one door to linear algebra for LPs: factor, then solve.

Every interior-point direction solves, for some positive weights d,

    dx - D^2 A' dy = u,    A dx = r.

Small problems use a QR factorisation of DA', which keeps dx orthogonal to A'dy however uneven
the weights are. Large ones use a sparse LDL' factorisation of the normal equations.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import TypeAlias
from weakref import WeakKeyDictionary

import numpy as np
from scipy.linalg import lapack

from ipmviz.problems.arrays import Vector
from ipmviz.problems.standard import StandardLP
from ipmviz.theory.normal_equations import NormalEquations

Solve: TypeAlias = Callable[[Vector, Vector], tuple[Vector, Vector]]

DENSE_WORK = 250_000  # n m^2, up to which QR is about as quick as the sparse factorisation

_analysed = threading.local()  # a sparse factorisation is updated in place, so never shared


def factor(lp: StandardLP, d: Vector) -> Solve:
    """Factor for the weights d, and return the function (u, r) -> (dx, dy)."""
    if lp.m == 0:
        return lambda u, r: (u, r)
    if lp.n * lp.m**2 <= DENSE_WORK and lp.m <= lp.n:
        return _orthogonal(lp, d)
    known = vars(_analysed).setdefault("patterns", WeakKeyDictionary())
    if lp not in known:
        known[lp] = NormalEquations(lp.A, lp.At)
    solve: Solve = known[lp].factor(d * d)
    return solve


def _orthogonal(lp: StandardLP, d: Vector) -> Solve:
    # Householder QR is accurate row by row when rows are sorted by size and columns pivoted.
    scaled = lp.dense.T * d[:, None]
    rows = np.argsort(-np.abs(scaled).max(axis=1))
    packed, pivots, reflectors, _, _ = lapack.dgeqp3(scaled[rows])
    columns = pivots - 1
    R = np.asfortranarray(packed[: lp.m])
    if not np.all(np.diagonal(R)):
        raise np.linalg.LinAlgError("the Newton system is singular")
    Q = np.empty_like(scaled)
    Q[rows] = lapack.dorgqr(packed, reflectors)[0]

    def once(u: Vector, r: Vector) -> tuple[Vector, Vector]:
        correction = lapack.dtrtrs(R, r[columns], trans=1)[0] - (u / d) @ Q
        dy = np.empty(lp.m)
        dy[columns] = lapack.dtrtrs(R, correction)[0]
        return u + d * (Q @ correction), dy

    def solve(u: Vector, r: Vector) -> tuple[Vector, Vector]:
        # Projecting twice removes what cancellation left of u outside the null space.
        dx, dy = once(u, r)
        dx, more = once(dx, r)
        return dx, dy + more

    return solve
