"""However a student types or pastes a problem, it means what it says."""

import numpy as np
import pytest

from ipmviz.problems.errors import InputError
from ipmviz.problems.expression import Call, Complementarity, Number, Variable
from ipmviz.problems.integers import IntegerError
from ipmviz.problems.language.meaning import parse_expression, reading_of
from ipmviz.problems.reading import parse
from tests.problems.sameness import assert_same, formulas, highs

CLEAN = "maximize 3x + 2y\nsubject to\nx + y <= 4\nx - 2y >= -6\nx, y >= 0"


@pytest.mark.parametrize(
    "text",
    [
        "MAX 3 x + 2 y\nS.T.\nx+y=<4\nx-2y=>-6\nx>=0\ny>=0",
        "Maximise z = 3*x + 2*y, such that x + y <= 4, x - 2y >= -6, x >= 0 and y >= 0.",
        "max 3x + 2y st x + y <= 4; x - 2y >= -6; x, y >= 0;",
        "max: 3x + 2y;\nsubject to:\nx + y <= 4;\nx - 2y >= -6;\nx, y >= 0;",
        "Homework 3 (n = 2)\n=====\n\nmax f(x, y) = 3x + 2y\n4 >= x + y,\nx + 6 >= 2y,\n0 <= x, y",
        "Maximum profit\nmax total profit = 3x+2y\nx + y <= 4\nx - 2y >= -6\nx and y nonnegative",
        "Let x = number of chairs\nObjective: Max P = 3x + 2y\nConstraints:\n"
        "x + y <= 4\nx - 2y >= -6\nNon-negativity:\nx, y >= 0",
        "\ufeffmax\xa03𝑥 + 2𝑦\r\ns.t.\t𝑥 + 𝑦 ≤ 4\r𝑥 − 2·𝑦 ⩾ –6\u2028𝑥, 𝑦 ≧ 0\u200b",
        "max\n 3x\n + 2y\nx +\n y <= 4\nx\n - 2y\n >= -6\nx,\ny >= 0",
        "max 3x +\n 2y\nsubject to x + y\n<= 4\nx - 2y >=\n-6\nx, y >= 0",
        "max 3x + 2y\nsubject to the constraints\nx + y <= 4\nx - 2y >= -6\nall variables ≥ 0",
        "Maximize\n profit: 3x + 2y\nx + y <= 4\nx - 2y >= -6\nx, y >= 0",
        "max 3x + 2y\n1) x + y <= 4\n2) x - 2y >= -6\n3) x, y >= 0",
        "max 3x + 2y\n1. x + y <= 4\n2. x - 2y >= -6\n3. x, y >= 0",
        "(1) max 3x + 2y\n(2) x + y <= 4\n(b) x - 2y >= -6\n(iv) x, y >= 0",
        "max 3x + 2y (0)\nx + y <= 4 (1)\nx - 2y >= -6   (2)\nx, y >= 0 (3)",
        "max 3x + 2y (profit)\nx + y <= 4 (oak wood)\nx - 2y >= -6 [mix]\nx, y >= 0",
        "max 3x + 2y\n• x + y <= 4\n• x - 2y >= -6\nand x, y >= 0",
        "z = 3x + 2y → max\nx + y <= 4\nx - 2y >= -6\nx, y >= 0",
        "max 3x + 2y # profit\n// rows\nx + y <= 4 /* a\nb */\nx - 2y >= -6 ! mix\nx, y >= 0",
        "max 2(x + y) + x\n(x + y)/2 + 1/2 x + ½y <= 2^2\n-(2y - x) >= -sqrt(36)\nx, y >= 0",
        "max 3x + 2y\na: x + y <= 4, b: x - 2y >= -6\nx, y >= 0",
        "x + y <= 4\nx - 2y >= -6\nx, y >= 0\nmax 3x + 2y",
        r"max 3x + 2y s.t. x + y \leq 4, x - 2y \ge -6, x, y \geq 0",
        "max 3x + 2y\ns.t.\nx + y <= 4\nx - 2y >= -6\nx ≥ 0,y ≥ 0",
        "max: 3x + 2y;\nc1: x + y\n< 4;\n/* mix */ c2: x - 2y >= -6;",
        "! LINDO\nMAX 3 x + 2 y\nST\n2) X + Y < 4\nMIX) x - 2 y > -6\nEND",
        "Maximize\n obj: 3 x + 2 y\nSubject To\n c1: x + y <= 4\n c2: x - 2 y >= -6\nBounds\nEnd",
        "\tx\ty\t\t\nmax\t3\t2\t\t\n\t1\t1\t<=\t4\n\t1\t-2\t>=\t-6\nlower\t0\t0\t\t",
    ],
)
def test_every_spelling_gives_the_same_problem(text):
    assert_same(parse(text), parse(CLEAN), names=False)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("2e + 3f", {"e": 2, "f": 3}),
        ("2e3x + 1E-2 y", {"x": 2000, "y": 0.01}),
        ("2 e1 + 3*e2", {"e1": 2, "e2": 3}),
        ("x₁ + 2x1 + x_2 + x_{2}", {"x1": 3, "x_2": 2}),
        ("x[1,2] + 2x[1, 2] + y'", {"x[1,2]": 3, "y'": 1}),
        ("1/2x + y/4 + 1½z", {"x": 0.5, "y": 0.25, "z": 1.5}),
        ("3x/10 - -y + 2[x - x]", {"x": 0.3, "y": 1}),
        ("0.1x + 0.2x - 0.3x + 10² y", {"x": 0, "y": 100}),
        ("-2^2 x + 2**-1 y", {"x": -4, "y": 0.5}),
        ("E + 2I + 3S + N + lambda + pi", {"E": 1, "I": 2, "S": 3, "N": 1, "lambda": 1, "pi": 1}),
        ("st + 2free + 3end + größe", {"st": 1, "free": 2, "end": 3, "größe": 1}),
        ('2"a b" + "say ""<=""" + __import__', {"a b": 2, 'say "<="': 1, "__import__": 1}),
    ],
)
def test_coefficients(formula, expected):
    problem = parse(f"min {formula}")
    assert problem.named(problem.c) == expected


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        ("1 <= x - y/2 <= 3", ["x - 0.5y <= 3", "x - 0.5y >= 1"]),
        ("1 <= x\n + y <= 3", ["x + y <= 3", "x + y >= 1"]),
        ("0 <= x\n-x + y <= 3", ["-x + y <= 3", "x >= 0"]),
        ("3 >= x + 1 >= 1", ["x <= 2", "x >= 0"]),
        ("0 <= x, y <= 4", ["x <= 4", "x >= 0", "y <= 4", "y >= 0"]),
        ("0 <= x, x <= 4", ["x <= 4", "x >= 0"]),
        ("x >= 0, y <= 4", ["x >= 0", "y <= 4"]),
        ("0 <= x <= y <= 1", ["x - y <= 0", "x >= 0", "y <= 1"]),
        ("x = y = 2", ["x - y = 0", "y = 2"]),
        ("profit free\n-x + profit <= 1", ["-x + profit <= 1"]),
        ("x >= 0, y free", ["x >= 0"]),
        ("x is unrestricted in sign, y >= 1", ["y >= 1"]),
        ("x <= 2 y", ["x - 2y <= 0"]),
        ("x <= 2 (y - 1)", ["x - 2y <= -2"]),
        ("(3) x + (2) y <= 1", ["3x + 2y <= 1"]),
        ("-x + y <= 1\n-x - y <= 2", ["-x + y <= 1", "-x - y <= 2"]),
        ("max hours: x <= 4\nmin-cost: y >= 1", ["x <= 4", "y >= 1"]),
        ("x1, ..., x3 >= 0", ["x1 >= 0", "x2 >= 0", "x3 >= 0"]),
    ],
)
def test_constraints(constraints, expected):
    assert formulas(parse(f"min x + y\n{constraints}")) == expected


def test_only_a_first_unnamed_limit_is_a_bound():
    problem = parse("max x + y\nx <= 4\nx <= 4\ntop: y <= 3\ny >= 0\ny <= 0")
    assert problem.row_names == ("", "top", "")
    assert list(problem.upper) == [4, np.inf]
    assert len(problem.walls) == 5


def test_families_come_in_natural_order():
    problem = parse("max b + x10 + y + x2 + a + x + x1")
    assert problem.variables == ("b", "x1", "x", "x2", "a", "y", "x10")


def test_names_title_and_start():
    problem = parse(
        "The mill\nmax x + y\nlabour hours: x + y <= 4\n<img onerror=alert(1)>: x <= 3\n"
        "=1+1: y <= 2\nstart at y = 1/2, x = 1"
    )
    assert problem.title == "The mill"
    assert problem.row_names == ("labour hours", "<img onerror=alert(1)>", "=1+1")
    assert list(problem.start) == [1, 0.5]
    assert list(parse("max x + y\nstart at (1, -2)").start) == [1, -2]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("max x + y\nx >= 0", "y is free"),
        ("max x\nx <= 1", "x has no lower bound"),
        ("max x + X\nx, X >= 0", "x and X are different"),
        ("max x\nx <= 1.500", "read as 1.5"),
        ("max: x;\nx <= 1;", "lp_solve"),
        ("3x + y;\nx + y >= 1;", "it is minimised"),
        ("max x\nst\nx <= 1\nend", "LINDO"),
    ],
)
def test_notes(text, note):
    assert note in " ".join(parse(text).notes)


@pytest.mark.parametrize(
    ("signs", "signed"),
    [
        ("x_j >= 0 for all j", [1, 2, 3]),
        ("xi ≥ 0, ∀i", [1, 2, 3]),
        ("xi >= 0, i = 1,2,3", [1, 2, 3]),
        ("xj >= 0 (j = 1, ..., 3)", [1, 2, 3]),
        ("xj >= 0 for j = 1..2", [1, 2]),
        ("xi >= 0, i = 1, 3.", [1, 3]),
    ],
)
def test_signs_with_an_index(signs, signed):
    problem = parse(f"min x1 + x2 + x3 + y1\nx1 + x2 + x3 + y1 >= 1\n{signs}")
    assert problem.variables == ("x1", "x2", "x3", "y1")
    assert list(np.flatnonzero(problem.lower == 0) + 1) == signed


@pytest.mark.parametrize(
    "text",
    [
        "min: 3x + 2y; c1: x + 2y <= 4; c1: >= 2;",
        "min: 3x + 2y;\nc1: x + 2y >= 1;\nc1: <= 4;\nc1: >= 2;",
        "min: 3 x 2 y; c1: 2 <= x 2 y <= 4;",
        "/* no sense */ 3x + 2y;\nc1: 2 <= x + 2y <= 4;",
    ],
)
def test_short_forms_of_lp_solve(text):
    assert_same(parse(text), parse("min 3x + 2y\nc1: 2 <= x + 2y <= 4\nx, y >= 0"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("max: x; c1: x + y <= 4; c2: >= 2;", "No linear row is named “c2”"),
        ("max: x; c1: x + y <= 4; c1: >= 5;", "contradicts"),
        ("max: x; c1: x + y <= 4; c1: >= y;", "missing before"),
        ("max: 3 x y; x + y <= 4;", "operator"),
        ("Homework\n3x + 2y;\nx + y <= 4;", "operator"),
        ("max 3x 2y\nx + y <= 4", "operator"),
        ("3x + 2y\nx + y <= 4", "not a constraint"),
    ],
)
def test_short_forms_that_could_mean_two_things_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("min x\nx <= 5", ("unbounded", None)),
        ("min: x\nx <= 5", ("unbounded", None)),
        ("min: x;\nx <= 5;", ("optimal", 0)),
        ("min: x;\n2 x >= -10;", ("optimal", -5)),
        ("min: x;\nc: x >= -5;", ("optimal", 0)),
        ("min: x;\nc: x >= -5;\nx >= -1e30;", ("optimal", -5)),
        ("min: x + y;\nc: x >= -5;\nfree x;", ("optimal", -5)),
        ("max: x + 7;\n-2 <= x - y <= 3;\ny <= 1;", ("optimal", 11)),
        ("max: x + y;\nx <= 4\ny <= 3;", ("optimal", 7)),
        ("max: a + b - ab;\na + b <= 4;", ("optimal", 4)),
        ("min: ;\nx + y >= 2;", ("optimal", 0)),
        ("MIN X\nST\nX > -5\nEND", ("optimal", 0)),
        ("MIN X\nST\nX > -5\nEND\nFREE X", ("optimal", -5)),
        ("TITLE T\nMAX X - Y\nSUBJECT TO\nX - Y < 9\nEND\nSUB X 4\nSLB Y -1.5", ("optimal", 5.5)),
        ("MAX 2X + Y ST X + Y < 3 END", ("optimal", 6)),
        ("Minimize\n x\nSubject To\n x >= -9\nBounds\n x >= -5\nEnd", ("optimal", -5)),
    ],
)
def test_each_style_keeps_its_own_default_bounds(text, answer):
    assert highs(parse(text)) == answer


@pytest.mark.parametrize(
    ("text", "relaxed"),
    [
        ("max x\n2x <= 3\nx integer", 1.5),
        ("max x\n2x <= 3\nx >= 0 and integer", 1.5),
        ("max x\n2x <= 3\nx ∈ {0, 1}", 1),
        ("max: x;\nc: 2x <= 3;\nint x;", 1.5),
        ("max: x + y;\nc: 2x <= 3;\nbin x,y;", 2),
        ("MAX X\nST\n2X < 3\nEND\nGIN X", 1.5),
        ("MAX X\nST\n2X < 3\nEND\nINT X", 1),
        ("MAX X + Y\nST\n2X < 3\nY < 3\nEND\nINT 1", 4),
        ("Maximize\n x\nSubject To\n 2 x <= 3\nGeneral\n x\nEnd", 1.5),
    ],
)
def test_integers_are_refused_with_an_offer(text, relaxed):
    with pytest.raises(IntegerError, match="--relax"):
        parse(text)
    assert highs(parse(text, relax=True)) == ("optimal", relaxed)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("x² + x**2", "x^2 + x^2"),
        ("e^(2x) + ln(x)", "exp(2*x) + log(x)"),
        ("x log(x) + x(1 - x)", "x*log(x) + x*(1 - x)"),
        ("f(x) = √x + x⁻¹", "sqrt(x) + x^(-1)"),
        ("-x^2 + 2^3^2", "-(x^2) + 512"),
    ],
)
def test_nonlinear_spellings(one, other):
    assert parse_expression(one) == parse_expression(other)


def test_nonlinear_constraints_are_handed_on_whole():
    reading = reading_of("min x\nball: 1 >= norm(x, y)\n[[1,x],[x,1]] >> 0\ny <= 2x")
    ball, matrix = reading.lowering.nonlinear
    assert (ball.left, ball.right) == (Call("norm", (Variable("x"), Variable("y"))), Number(1))
    assert matrix.entries == ((Number(1), Variable("x")), (Variable("x"), Number(1)))
    assert formulas(reading.linear) == ["-2x + y <= 0"]


@pytest.mark.parametrize("pair", ["x perp 2x + y - 1", "0 <= x ⟂ 2x + y - 1 >= 0", "2x+y-1 ⊥ x"])
def test_complementarity_needs_no_objective(pair):
    first, _ = reading_of(f"An LCP\n{pair}\ny perp y + 1").lowering.nonlinear
    assert first == Complementarity("", "x", parse_expression("2x + y - 1"), first.place)
