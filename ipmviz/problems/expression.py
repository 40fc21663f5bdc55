"""Typed mathematics as a tree. Only the grammar builds one; no text is ever evaluated."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

from ipmviz.problems.errors import Place


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Variable:
    name: str


@dataclass(frozen=True)
class Sum:
    terms: tuple[Expression, ...]


@dataclass(frozen=True)
class Product:
    """Negation is a factor of -1, and division a factor raised to the power -1."""

    factors: tuple[Expression, ...]


@dataclass(frozen=True)
class Power:
    base: Expression
    exponent: Expression


@dataclass(frozen=True)
class Call:
    function: Literal["exp", "log", "sqrt", "norm"]
    arguments: tuple[Expression, ...]


Expression: TypeAlias = Number | Variable | Sum | Product | Power | Call


@dataclass(frozen=True)
class Objective:
    """An objective that is not linear, as it was typed."""

    expression: Expression
    place: Place | None = None


@dataclass(frozen=True)
class Comparison:
    """A constraint that is not linear. A `>=` is stored with its sides swapped."""

    name: str
    left: Expression
    relation: Literal["<=", "="]
    right: Expression
    place: Place | None = None


@dataclass(frozen=True)
class MatrixInequality:
    """`[[1, x], [x, 1]] >> 0`: the square matrix of these entries is positive semidefinite."""

    name: str
    entries: tuple[tuple[Expression, ...], ...]
    place: Place | None = None


@dataclass(frozen=True)
class Complementarity:
    """`x perp 2x + y - 1`: both sides are nonnegative and their product is zero."""

    name: str
    variable: str
    expression: Expression
    place: Place | None = None


NonlinearConstraint: TypeAlias = Comparison | MatrixInequality | Complementarity
