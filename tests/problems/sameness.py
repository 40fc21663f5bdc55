"""Comparing problems, and solving them with HiGHS for an independent answer."""

import numpy as np
from scipy.optimize import linprog

ARRAYS = ("c", "offset", "row_lower", "row_upper", "lower", "upper")


def assert_same(found, expected, *, names=True):
    """Exactly the same numbers, to the last bit."""
    assert (found.variables, found.maximize) == (expected.variables, expected.maximize)
    assert not names or found.row_names == expected.row_names
    for name in ARRAYS:
        np.testing.assert_array_equal(getattr(found, name), getattr(expected, name), err_msg=name)
    assert (found.A != expected.A).nnz == 0
    assert (found.Q is None) == (expected.Q is None)
    assert found.Q is None or (found.Q != expected.Q).nnz == 0


def formulas(problem):
    """Every wall and equality as text, in no particular order."""
    both = (problem.walls, problem.equalities)
    written = (each.formula(k) for each in both for k in range(len(each)))
    return sorted(text.replace("≤", "<=").replace("≥", ">=").replace("−", "-") for text in written)


def highs(problem):
    """The status and the optimal value in the user's sense."""
    walls, equalities = problem.walls, problem.equalities
    arguments = (walls.matrix, walls.rhs, equalities.matrix, equalities.rhs)
    result = linprog(problem.sign * problem.c, *arguments, bounds=(None, None))
    status = {0: "optimal", 2: "infeasible", 3: "unbounded"}[result.status]
    return status, problem.objective(result.x) if status == "optimal" else None
