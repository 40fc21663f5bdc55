"""The dual of a linear program as a textbook writes it, in terms of the user's own constraints."""

import re
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ipmviz.problems.model import Problem


class Dual(NamedTuple):
    problem: Problem  # one row for each of the primal's variables
    meanings: list[str]  # the constraint that each multiplier belongs to


def dual_of(problem: Problem) -> Dual:
    """Each multiplier is the optimum's rate of change with its constraint's right side.

    A bound of 0 has no multiplier: it turns its variable's equation into an inequality.
    """
    walls, equalities, m = problem.walls, problem.equalities, len(problem.row_names)
    is_sign = (walls.source >= m) & (walls.rhs == 0)
    kept = np.flatnonzero(~is_sign)
    side = np.concatenate([walls.side[kept], np.zeros(len(equalities))])
    rhs = np.concatenate([(walls.side * walls.rhs)[kept], equalities.rhs])
    as_typed = sparse.diags_array(walls.side[kept]) @ walls.matrix[kept]
    matrix = sparse.vstack([as_typed, equalities.matrix], format="csr")
    meanings = [*(walls.names[k] for k in kept), *equalities.names]
    order = np.argsort(np.concatenate([walls.source[kept], equalities.source]), kind="stable")

    # Loosening a <= raises a maximum and lowers a minimum.
    signs = -problem.sign * side[order]
    slackens = np.zeros(len(problem.variables))
    slackens[walls.source[is_sign] - m] = problem.sign * walls.side[is_sign]
    letter = _unused_letter(problem.variables)
    dual = Problem(
        variables=tuple(f"{letter}{k + 1}" for k in range(len(order))),
        maximize=not problem.maximize,
        c=rhs[order] + 0.0,
        A=matrix[order].T.tocsr(),
        row_lower=np.where(slackens < 0, -np.inf, problem.c),
        row_upper=np.where(slackens > 0, np.inf, problem.c),
        row_names=problem.variables,
        lower=np.where(signs > 0, 0.0, -np.inf),
        upper=np.where(signs < 0, 0.0, np.inf),
        offset=problem.offset,
    )
    return Dual(dual, [meanings[k] for k in order])


def _unused_letter(variables: tuple[str, ...]) -> str:
    stems = {re.sub(r"[_\d].*", "", name) for name in variables}
    return next((letter for letter in ("y", "u", "w", "p", "q") if letter not in stems), "lambda")
