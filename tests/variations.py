"""New LPs with known answers, made from one whose optimum is known."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from tests.reference import linear_program


def dual_of(problem):
    """Its optimum is the same, but its rows are equalities and many of its variables are free."""
    walls, equalities = problem.walls, problem.equalities
    A = sparse.hstack([-walls.matrix.T, equalities.matrix.T]).toarray()
    costs = problem.sign * np.concatenate([-walls.rhs, equalities.rhs])
    lower = np.concatenate([np.zeros(len(walls)), np.full(len(equalities), -np.inf)])
    c = problem.sign * problem.c
    dual = linear_program(costs, A, c, c, lower, np.inf, maximize=not problem.maximize)
    return replace(dual, offset=problem.offset)


def rescaled(problem, seed, decades=2):
    """The same problem in other units."""
    rng = np.random.default_rng(seed)
    rows, columns = (10.0 ** rng.uniform(-decades, decades, size) for size in problem.A.shape)
    return replace(
        problem,
        A=(sparse.diags_array(rows) @ problem.A @ sparse.diags_array(columns)).tocsr(),
        c=problem.c * columns,
        row_lower=problem.row_lower * rows,
        row_upper=problem.row_upper * rows,
        lower=problem.lower / columns,
        upper=problem.upper / columns,
    )


def asking_too_much(problem, optimum, fraction=1e-2):
    """Infeasible: one more row asks for an objective better than the optimum."""
    limit = problem.sign * (optimum - problem.offset) - fraction * (1 + abs(optimum))
    return replace(
        problem,
        A=sparse.vstack([problem.A, problem.sign * problem.c[None]], format="csr"),
        row_lower=np.append(problem.row_lower, -np.inf),
        row_upper=np.append(problem.row_upper, limit),
        row_names=(*problem.row_names, "too much"),
    )
