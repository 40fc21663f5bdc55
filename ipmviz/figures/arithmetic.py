"""A worked step, typeset."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ipmviz.methods.trace import Trace
from ipmviz.problems.arrays import Matrix, Vector
from ipmviz.studies.arithmetic import Equation, worked_step

DIGITS = 4
ROUNDING = 1e-12  # an entry this small beside its neighbours is written as 0
NOISE = 1e-14  # a whole right side this small beside the factors is a residual that is really 0


def arithmetic_latex(trace: Trace, k: int) -> list[tuple[str, str]]:
    """Captions and formulas for the step that leaves iterate k; none if it has no small system."""
    worked = worked_step(trace, k)
    if worked is None:
        return []
    lines = [(worked.about, _assignments(worked.iterate))]
    lines += [(e.meaning, _equation(e)) for e in worked.equations if len(e.right)]
    solution = {name: value for name, value in worked.solution.items() if r"\bar" not in name}
    if worked.length is None:
        return [*lines, ("The solution.", _assignments(solution))]
    length = {r"\alpha": worked.length}
    return [*lines, ("The solution, and the step length taken.", _assignments(solution | length))]


def _equation(equation: Equation) -> str:
    left = " + ".join(f"{_factor(factor)} {unknown}" for factor, unknown in equation.terms)
    left = left.replace("+ -", "- ")
    factors = [np.abs(f).max(initial=0) for f, _ in equation.terms if f is not None]
    is_rounding = np.abs(equation.right).max() < NOISE * min(factors, default=0)
    numbers = f"{left} = {_matrix(equation.right[:, None] * (not is_rounding))}"
    return rf"\begin{{gathered}} {equation.formula} \\[1ex] {numbers} \end{{gathered}}"


def _factor(factor: Matrix | None) -> str:
    if factor is None:
        return ""
    return rf"\mathrm{{diag}}{_matrix(factor[:, None])}" if factor.ndim == 1 else _matrix(factor)


def _assignments(values: Mapping[str, Vector | float]) -> str:
    columns = ((name, np.reshape(value, (-1, 1))) for name, value in values.items())
    return r",\quad ".join(f"{name} = {_matrix(column)}" for name, column in columns if column.size)


def _matrix(entries: Matrix) -> str:
    entries = np.where(np.abs(entries) < ROUNDING * np.abs(entries).max(initial=0), 0.0, entries)
    if entries.size == 1:
        return _number(entries.item())
    body = r" \\ ".join(" & ".join(map(_number, row)) for row in entries)
    return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"


def _number(value: float) -> str:
    digits, _, power = f"{value + 0.0:.{DIGITS}g}".partition("e")
    return rf"{digits} \cdot 10^{{{int(power)}}}" if power else digits
