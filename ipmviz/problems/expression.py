"""Typed mathematics as a tree. Only the grammar builds one; no text is ever evaluated."""

from __future__ import annotations

from collections.abc import Iterator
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


def parts_of(expression: Expression) -> tuple[Expression, ...]:
    """The expressions directly inside this one."""
    match expression:
        case Sum(parts) | Product(parts) | Call(_, parts):
            return parts
        case Power(base, exponent):
            return (base, exponent)
    return ()


def walk(expression: Expression) -> Iterator[Expression]:
    """The expression and everything inside it, from left to right."""
    stack = [expression]
    while stack:
        yield (node := stack.pop())
        stack += reversed(parts_of(node))


def names_in(expression: Expression) -> list[str]:
    """Its variables, once for each time that they appear."""
    return [node.name for node in walk(expression) if isinstance(node, Variable)]
