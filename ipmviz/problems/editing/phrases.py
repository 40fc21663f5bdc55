"""The pieces of text that an edit writes."""

import re

import numpy as np

from ipmviz.problems.arrays import Vector
from ipmviz.problems.language.affine import affine_form
from ipmviz.problems.language.clauses import is_constant
from ipmviz.problems.language.meaning import Reading
from ipmviz.problems.language.trees import Node
from ipmviz.problems.model import Problem
from ipmviz.problems.writers.formulas import expression_text, linear_expression, number_text
from ipmviz.problems.writers.text import has_exponent_lookalike


def with_constant(reading: Reading, side: Node, old: float, new: float) -> str:
    """A side with another constant term, and its variables as they were typed."""
    problem, source = reading.linear, reading.lowering.document.source
    if is_constant(side):
        return number(problem, new)
    text = source.text[side.start : side.end]
    last = re.search(r"[ ]*([-+])[ ]*([\d.]+)$", source.code[side.start : side.end])
    is_plain = last is not None and not re.search(r"[\d.][eE]$|[*/^]$", text[: last.start()])
    if last and is_plain and float(last[1] + last[2]) == old:
        text = text[: last.start()]
    elif old:
        form = affine_form(side.expression)
        terms = [(value, name) for name, value in (form.coefficients if form else {}).items()]
        text = expression_text(linear_expression(terms), positional=has_exponent_lookalike(problem))
    return f"{text} {'-' if new < 0 else '+'} {number(problem, abs(new))}" if new else text


def inequality(problem: Problem, normal: Vector, rhs: float) -> str:
    """With >= if that spares the minus signs."""
    if np.all(normal <= 0):
        return f"{linear(problem, -normal)} >= {number(problem, -rhs)}"
    return f"{linear(problem, normal)} <= {number(problem, rhs)}"


def linear(problem: Problem, coefficients: Vector, constant: float = 0.0) -> str:
    terms = [(coefficients[k], problem.variables[k]) for k in np.flatnonzero(coefficients)]
    expression = linear_expression(terms, constant)
    return expression_text(expression, positional=has_exponent_lookalike(problem))


def number(problem: Problem, value: float) -> str:
    return number_text(value, positional=has_exponent_lookalike(problem))
