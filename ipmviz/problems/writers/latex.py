"""A problem, its standard form and its dual, typeset. Each is one formula that KaTeX accepts."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from ipmviz.problems.arrays import Sparse
from ipmviz.problems.expression import Expression
from ipmviz.problems.model import Problem
from ipmviz.problems.writers.dual import dual_of
from ipmviz.problems.writers.formulas import expression_latex, linear_expression, number_latex
from ipmviz.problems.writers.names import name_latex, words_latex
from ipmviz.problems.writers.text import bound_groups, objective_terms, row_terms

MOST_TERMS = 8  # in a sum or a list; more would run off a projector
MOST_LINES = 14

Item = TypeVar("Item")
Line = tuple[str, str]  # a formula, and a remark beside it


def problem_latex(problem: Problem) -> str:
    more_objective, more_lines = problem.nonlinear.latex_lines() if problem.nonlinear else ("", [])
    objective = _sum(objective_terms(problem))
    if more_objective:
        objective = more_objective if objective == "0" else _joined([objective, more_objective])

    def row(i: int) -> Line:
        formula = _linear(row_terms(problem, i))
        return _limited(formula, problem.row_lower[i], problem.row_upper[i]), problem.row_names[i]

    lines = _elided_lines(range(len(problem.row_names)), row)
    lines += _elided_lines(more_lines, lambda line: (line, ""))
    lines += _bound_lines(bound_groups(problem), hide_free=problem.kind == "lcp")
    if problem.kind == "lcp":
        return _program("find", _names(problem.variables), lines)
    return _program("maximize" if problem.maximize else "minimize", objective, lines)


def standard_form_latex(problem: Problem) -> str | None:
    """The form that the methods work on, with what each of its variables is. None unless an LP."""
    if problem.kind != "lp":
        return None
    from ipmviz.problems.standardise import standard_form

    form = standard_form(problem)
    names = [f"x{j + 1}" for j in range(form.n)]
    lines = _elided_lines(
        range(form.m), lambda i: (f"{_row(form.A, i, names)} = {number_latex(form.b[i])}", "")
    )
    lines += [(rf"{_names(names)} \ge 0", "")] if names else []
    remarks = _elided_lines(range(form.n), lambda j: _slack_line(problem, j))
    costs = [(form.c[j], names[j]) for j in np.flatnonzero(form.c)]
    turned = f"{'−' * problem.maximize}objective" if form.free_ray is None else ""
    shift = -problem.sign * form.constant
    turned += f" {'−' if shift < 0 else '+'} {abs(shift):.6g}" if turned and shift else ""
    return _program("minimize", _linear(costs), lines, remark=turned, where=remarks)


def _slack_line(problem: Problem, j: int) -> Line:
    """The user's own variables are underlined if they too are called x1, x2, ..."""
    walls = problem.walls
    span = slice(*walls.matrix.indptr[j : j + 2])
    pairs = zip(walls.matrix.data[span], walls.matrix.indices[span], strict=True)
    terms = [(-value, problem.variables[k]) for value, k in pairs]
    parts = linear_expression(terms, walls.rhs[j]).terms
    formula = _sum([parts[-1], *parts[:-1]] if walls.rhs[j] > 0 else parts)
    if any(name_latex(name).startswith("x_{") for _, name in terms):
        formula = formula.replace("x_{", r"\underline{x}_{")
    return f"x_{{{j + 1}}} = {formula}", f"slack of {walls.names[j]}"


def dual_latex(problem: Problem) -> str | None:
    """The textbook's dual, with a multiplier for each constraint. None unless an LP."""
    if problem.kind != "lp":
        return None
    dual = dual_of(problem)

    def row(j: int) -> Line:
        formula = _linear(row_terms(dual.problem, j)) if dual.meanings else "0"
        limited = _limited(formula, dual.problem.row_lower[j], dual.problem.row_upper[j])
        return limited, f"for {problem.variables[j]}"

    def meaning(k: int) -> Line:
        name = name_latex(dual.problem.variables[k])
        return _limited(name, dual.problem.lower[k], dual.problem.upper[k]), dual.meanings[k]

    lines = _elided_lines(range(len(problem.variables)), row)
    lines += _elided_lines(range(len(dual.meanings)), meaning)
    sense = "maximize" if dual.problem.maximize else "minimize"
    return _program(sense, _sum(objective_terms(dual.problem)), lines)


def _program(
    sense: str, objective: str, lines: list[Line], remark: str = "", where: Sequence[Line] = ()
) -> str:
    rows = [(sense, objective, remark)]
    for heading, group in (
        ("such that" if sense == "find" else "subject to", lines),
        ("where", where),
    ):
        rows += [(heading if k == 0 else "", *line) for k, line in enumerate(group)]
    body = r" \\ ".join(
        rf"\text{{{heading}}} & {formula} & {_remark(words)}" for heading, formula, words in rows
    )
    return rf"\def\arraystretch{{1.25}}\begin{{array}}{{lll}} {body} \end{{array}}"


def _remark(words: str) -> str:
    return rf"\quad{{\small{words_latex(words)}}}" if words else ""


def _elided(items: Sequence[Item], write: Callable[[Item], str], dots: str) -> list[str]:
    if len(items) <= MOST_TERMS:
        return [write(item) for item in items]
    return [*map(write, items[: MOST_TERMS - 4]), dots, write(items[-1])]


def _elided_lines(items: Sequence[Item], write: Callable[[Item], Line]) -> list[Line]:
    if len(items) <= MOST_LINES:
        return [write(item) for item in items]
    shown = MOST_LINES - 4
    gap = (r"\qquad\vdots", f"{len(items) - shown - 1:,} more")
    return [*map(write, items[:shown]), gap, write(items[-1])]


def _joined(terms: list[str]) -> str:
    return terms[0] + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in terms[1:])


def _sum(terms: Sequence[Expression]) -> str:
    return _joined(_elided(terms, expression_latex, r"\cdots") or ["0"])


def _linear(terms: list[tuple[float, str]]) -> str:
    return _sum(linear_expression(terms).terms)


def _row(matrix: Sparse, i: int, names: list[str]) -> str:
    span = slice(*matrix.indptr[i : i + 2])
    pairs = sorted(zip(matrix.indices[span], matrix.data[span], strict=True))
    return _linear([(value, names[j]) for j, value in pairs if value])


def _names(names: Sequence[str]) -> str:
    return r",\ ".join(_elided(names, name_latex, r"\dots"))


def _limited(formula: str, lower: float, upper: float) -> str:
    if lower == upper:
        return f"{formula} = {number_latex(upper)}"
    if math.isinf(upper):
        return formula + (r"\ \text{free}" if math.isinf(lower) else rf" \ge {number_latex(lower)}")
    before = "" if math.isinf(lower) else rf"{number_latex(lower)} \le "
    return rf"{before}{formula} \le {number_latex(upper)}"


def _bound_lines(groups: dict[tuple[float, float], list[str]], hide_free: bool) -> list[Line]:
    shown = [pair for pair in groups if not (hide_free and pair == (-math.inf, math.inf))]
    return _elided_lines(shown, lambda pair: (_limited(_names(groups[pair]), *pair), ""))
