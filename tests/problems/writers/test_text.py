"""What is written reads back exactly."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy import sparse

from ipmviz.problems import gallery
from ipmviz.problems.language.meaning import parse_expression
from ipmviz.problems.model import Problem
from ipmviz.problems.reading import load, parse
from ipmviz.problems.writers.formulas import expression_text
from ipmviz.problems.writers.text import problem_text
from tests.problems.sameness import assert_same

AWKWARD = [
    *("x", "y", "xy", "X", "x1", "x_1", "e", "e5", "E", "st", "end", "max", "free", "inf", "log"),
    *("to", "subject", "subject to", "s.t.", "a b", "1", "1.5", "#", '"', "a:b", "x₁", "/*", "ϕ"),
    *("[a*b]", "bounds", "ROWS", "is", "all", "in", "R", "at", "a;b", "<=", "(1)", "a (b)", " "),
]
names = st.sampled_from(AWKWARD) | st.text(
    st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=4
)
numbers = st.sampled_from([0, 1, -1, 1 / 3, 1e-7, -2e25, 1.5, 1e5]) | st.floats(1e-90, 1e90)


@st.composite
def problems(draw):
    variables = draw(st.lists(names, min_size=1, max_size=4, unique=True))
    rows = draw(st.lists(names | st.just(""), max_size=3))
    m, n = len(rows), len(variables)

    def vector(size):
        return np.array([draw(numbers) for _ in range(size)], dtype=float)

    def limits(size, kinds):
        low, high = np.sort([vector(size), vector(size)], axis=0)
        kind = np.array([draw(st.integers(0, kinds)) for _ in range(size)], dtype=int)
        return np.where(kind % 2 == 1, -np.inf, low), np.where(kind >= 2, np.inf, high)

    A = sparse.csr_array(vector(m * n).reshape(m, n))
    fields = (vector(n), A, *limits(m, 2), tuple(rows), *limits(n, 3), draw(numbers))
    start = vector(n) if draw(st.booleans()) else None
    return Problem(tuple(variables), draw(st.booleans()), *fields, title=draw(names), start=start)


@settings(max_examples=120, phases=[Phase.generate])
@given(problems())
def test_any_linear_program_round_trips(problem):
    back = parse(problem_text(problem))
    assert_same(back, problem)
    assert back.title == problem.title
    np.testing.assert_array_equal(back.start, problem.start)


@pytest.mark.parametrize(
    "name", ["netlib/forplan.mps.gz", "netlib/boeing2.mps.gz", "netlib/blend.mps", "qp/HS76.QPS"]
)
def test_public_files_round_trip(shared_problems, name):
    problem = load(shared_problems / name)
    back = parse(problem_text(problem))
    assert_same(replace(back, Q=None), replace(problem, Q=None))
    assert problem.Q is None or abs(back.Q - problem.Q).max() < 1e-14


def test_a_small_problem_is_written_as_a_person_would():
    problem = parse("max 3x+2y\nwood:x+y<=4\n1<=x-y/2<=3\nx>=0\ny>=0")
    lines = ["maximize 3x + 2y", "subject to", "  wood: x + y <= 4", "  1 <= x - 0.5y <= 3"]
    assert problem_text(problem).splitlines() == [*lines, "  x, y >= 0"]


@pytest.mark.parametrize("entry", [e for e in gallery.entries() if e.text], ids=lambda e: e.id)
def test_the_gallery_round_trips(entry):
    problem = entry.problem()
    back = parse(problem_text(problem))
    assert (back.kind, back.variables) == (problem.kind, problem.variables)
    point = np.linspace(0.2, 0.4, len(problem.variables))
    assert back.objective(point) == pytest.approx(problem.objective(point), nan_ok=True)
    assert len(back.walls) == len(problem.walls)


@pytest.mark.parametrize(
    "text",
    [
        "-x*log(x)",
        "(x - y)^2/(x + 1)",
        "1/x - (x + y)",
        "(-x)^2 + 2^x",
        "x^(-0.5)",
        "(x^2)^3 - 2*e1",
    ],
)
def test_expressions_keep_their_brackets(text):
    assert expression_text(parse_expression(text)) == text
