import numpy as np
import pytest

import ipmviz
from ipmviz.problems.standardise import standard_form
from tests.reference import random_lp


def test_a_textbook_problem_gets_the_textbook_form():
    lp = standard_form(ipmviz.parse("max 3x + 2y\nx + y <= 4\nx - y >= -1\nx, y >= 0"))
    assert lp.dense.tolist() == [[1, 1, 1, 0], [1, -1, 0, -1]]
    assert (lp.b.tolist(), lp.c.tolist()) == ([4, -1], [-3, -2, 0, 0])


@pytest.mark.parametrize("seed", range(60))
def test_solutions_of_the_form_are_the_slacks_of_the_users_points(seed):
    problem = random_lp(seed, "mixed")
    lp = standard_form(problem)
    assert np.linalg.matrix_rank(lp.dense) == lp.m
    if lp.conflict:
        return
    guess = np.random.default_rng(seed).normal(size=lp.n)
    x = guess + np.linalg.pinv(lp.dense) @ lp.primal_residual(guess)
    v = lp.variables(x)
    assert problem.walls.slack(v) == pytest.approx(x, abs=1e-9)
    assert problem.equalities.slack(v) == pytest.approx(0, abs=1e-9)
    if lp.free_ray is None:
        assert problem.sign * lp.c @ x + lp.constant == pytest.approx(
            problem.objective(v), abs=1e-8
        )


def test_free_variables_are_eliminated_not_split():
    lp = standard_form(ipmviz.parse("min y\nx - y <= 2\n-x - y <= 2\ny <= 5"))
    assert (lp.m, lp.n) == (1, 3)


def test_a_direction_that_no_constraint_feels_is_a_line():
    lp = standard_form(ipmviz.parse("max x + y\nx + y <= 7"))
    assert lp.lines.shape == (2, 1)
    assert lp.lines.sum() == 0
    assert lp.free_ray is None
