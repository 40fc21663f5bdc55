"""Seeded convex programs as a user would type them, each with Clarabel's answer to its own data."""

import clarabel
import numpy as np
from scipy import sparse

import ipmviz

STATUSES = {"Solved": "optimal", "PrimalInfeasible": "infeasible", "DualInfeasible": "unbounded"}


def typed(text):
    return ipmviz.parse(text.replace("; ", "\n"))


def affine(row, constant=0.0):
    return "(" + " + ".join([*(f"({a})*x{j}" for j, a in enumerate(row)), f"({constant})"]) + ")"


class Cones:
    """Minimise c.u subject to rows @ u + constants lying in cones."""

    def __init__(self, size):
        self.size, self.rows, self.constants, self.cones = size, [], [], []

    def wide(self, row):
        return np.pad(np.asarray(row, float), (0, self.size - len(row)))

    def unit(self, j):
        return np.eye(self.size)[j]

    def add(self, cone, rows, constants):
        self.rows += map(self.wide, rows)
        self.constants += list(constants)
        self.cones.append(cone)

    def at_most(self, A, b):
        self.add(clarabel.NonnegativeConeT(len(b)), -np.asarray(A), b)

    def answer(self, c):
        settings = clarabel.DefaultSettings()
        settings.verbose = False
        A, P = sparse.csc_matrix(-np.array(self.rows)), sparse.csc_matrix((self.size,) * 2)
        b = np.array(self.constants, float)
        found = clarabel.DefaultSolver(P, self.wide(c), A, b, self.cones, settings).solve()
        status = STATUSES.get(str(found.status))
        return status, found.obj_val if status == "optimal" else None


def qcqp(seed):
    """Ellipsoids and cylinders that may not meet, and may leave the objective unbounded."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 6))
    c, inside, cones = rng.normal(size=n).round(2), 3 * rng.normal(size=n), Cones(n)
    lines = [f"min {affine(c)}"]
    for _ in range(rng.integers(1, 5)):
        F = rng.normal(size=(rng.integers(1, n + 2), n)).round(2)
        g = (rng.normal(size=len(F)) - F @ inside).round(2)
        radius = round(np.linalg.norm(F @ inside + g) * rng.uniform(0.3, 2) + 0.05, 2)
        squares = " + ".join(f"{affine(*pair)}^2" for pair in zip(F, g, strict=True))
        lines.append(f"{squares} <= {radius}^2")
        cones.add(clarabel.SecondOrderConeT(len(F) + 1), [np.zeros(n), *F], [radius, *g])
    return ipmviz.parse("\n".join(lines)), *cones.answer(c)


def entropy(seed):
    rng = np.random.default_rng(seed)
    n, m = int(rng.integers(3, 9)), int(rng.integers(1, 4))
    A, c = rng.normal(size=(m, n)).round(2), (4 * rng.normal(size=n)).round(2)
    b = (A @ rng.dirichlet(np.ones(n)) + rng.normal(size=m) / 2).round(2)
    lines = [f"min {affine(c)} + " + " + ".join(f"x{j}*log(x{j})" for j in range(n))]
    lines += [f"{affine(np.ones(n))} = 1", *(f"{affine(A[i])} <= {b[i]}" for i in range(m))]
    cones = Cones(2 * n)
    cones.add(clarabel.ZeroConeT(1), [np.ones(n)], [-1])
    cones.at_most(A, b)
    for j in range(n):  # x log x <= t
        cones.add(clarabel.ExponentialConeT(), [-cones.unit(n + j), cones.unit(j), []], [0, 0, 1])
    return ipmviz.parse("\n".join(lines)), *cones.answer(np.append(c, np.ones(n)))


def geometric(seed):
    """A geometric program in convex form, in a box."""
    rng = np.random.default_rng(seed)
    n, m, k = int(rng.integers(2, 5)), int(rng.integers(1, 4)), 3
    A, b = rng.normal(size=(m + 1, k, n)).round(2), (rng.normal(size=(m + 1, k)) - 1.5).round(2)
    sums = [" + ".join(f"exp{affine(A[i, t], b[i, t])}" for t in range(k)) for i in range(m + 1)]
    limits = [f"log({each}) <= 0" if i % 2 else f"{each} <= 1" for i, each in enumerate(sums[1:])]
    lines = [f"min log({sums[0]})", *limits, *(f"-9 <= x{j} <= 9" for j in range(n))]
    cones = Cones(n + 1 + (m + 1) * k)
    cones.at_most(np.vstack([np.eye(n), -np.eye(n)]), np.full(2 * n, 9))
    for i in range(m + 1):
        shares = [cones.unit(n + 1 + i * k + t) for t in range(k)]
        cones.at_most([sum(shares)], [1])
        for t in range(k):
            exponent = cones.wide(A[i, t]) - (i == 0) * cones.unit(n)
            cones.add(clarabel.ExponentialConeT(), [exponent, [], shares[t]], [b[i, t], 1, 0])
    return ipmviz.parse("\n".join(lines)), *cones.answer(cones.unit(n))


def norms(seed):
    """A sum of norms, whose optimum is often at a kink, over a half-space."""
    rng = np.random.default_rng(seed)
    n, k = int(rng.integers(2, 4)), int(rng.integers(2, 6))
    cones, terms, weights = Cones(n + k), [], rng.choice([0.5, 1, 4], k)
    for i in range(k):
        F = rng.normal(size=(rng.integers(1, n + 1), n)).round(2)
        g = (3 * rng.normal(size=len(F))).round(2)
        terms.append(f"{weights[i]}*norm({', '.join(map(affine, F, g))})")
        cones.add(clarabel.SecondOrderConeT(len(F) + 1), [cones.unit(n + i), *F], [0, *g])
    c, a = (rng.normal(size=n) / 2).round(2), rng.normal(size=n).round(2)
    cones.at_most([a], [1])
    text = f"min {affine(c)} + {' + '.join(terms)}\n{affine(a)} <= 1"
    return ipmviz.parse(text), *cones.answer(np.append(c, weights))


FAMILIES = (qcqp, entropy, geometric, norms)
