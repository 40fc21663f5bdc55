"""A linear system with its numbers filled in."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ipmviz.problems.arrays import Matrix, Vector

Numbers: TypeAlias = Mapping[str, Vector | float]


@dataclass(frozen=True, eq=False)
class Equation:
    """The sum of factor times unknown is `right`. A factor with one axis is a diagonal matrix."""

    meaning: str
    formula: str  # LaTeX, as are the names of unknowns
    terms: Sequence[tuple[Matrix | None, str]]  # None is the identity
    right: Vector


@dataclass(frozen=True, eq=False)
class WorkedStep:
    about: str
    iterate: Numbers
    equations: Sequence[Equation]
    solution: Mapping[str, Vector]
    length: float | None  # None: the system is shown for comparison, and is not the step taken
