"""What each rule of the grammar builds. Constants are folded on the way, within the limits."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable
from typing import Any, NamedTuple

from ipmviz.problems import limits
from ipmviz.problems.expression import Call, Expression, Number, Power, Product, Sum, Variable
from ipmviz.problems.language.scanner import Token, number_value

FUNCTIONS = {"exp": "exp", "log": "log", "ln": "log", "sqrt": "sqrt", "norm": "norm"}
_VALUE_OF: dict[str, Callable[..., float]] = {
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
    "norm": math.hypot,
}


class Node(NamedTuple):
    """An expression and the stretch of text that it came from."""

    expression: Expression
    start: int
    end: int
    depth: int = 0
    ends_in_exponent: bool = False


class Grid(NamedTuple):
    """A matrix as typed."""

    rows: tuple[tuple[Node, ...], ...]
    start: int
    end: int


class Chain(NamedTuple):
    sides: list[Node | Grid]
    relations: list[Token]


class Refusal(Exception):
    """`cause` has a {} for the text between `start` and `end`."""

    def __init__(self, cause: str, start: int, end: int) -> None:
        self.cause, self.start, self.end = cause, start, end


class Builder:
    """Lark calls the method that has a rule's name, with the rule's children."""

    def chains(self, children: list[Chain]) -> list[Chain]:
        return children

    def chain(self, children: list[Any]) -> Chain:
        return Chain(children[::2], children[1::2])

    def matrix(self, children: list[Any]) -> Grid:
        return Grid(tuple(children[1:-1]), children[0].start, children[-1].end)

    def row(self, children: list[Any]) -> tuple[Node, ...]:
        return tuple(children[1:-1])

    def number(self, children: list[Token]) -> Node:
        token = children[0]
        value = number_value(token)
        if value == 0 and re.match(r"[0.]*[1-9]", token.value):
            value = math.nan  # it underflowed
        return _constant(value, token.start, token.end)

    def variable(self, children: list[Token]) -> Node:
        return Node(Variable(children[0].value), children[0].start, children[0].end)

    def bracket(self, children: list[Any]) -> Node:
        return _nested(children[1].expression, children[0].start, children[2].end, [children[1]])

    def sign(self, children: list[Any]) -> Node:
        sign, node = children
        value = negated(node.expression) if sign.type == "MINUS" else node.expression
        signed = _nested(value, sign.start, node.end, [node])
        return signed._replace(ends_in_exponent=node.ends_in_exponent)

    def sum(self, children: list[Any]) -> Node:
        nodes, start, end = children[::2], children[0].start, children[-1].end
        terms = [nodes[0].expression] + [
            negated(node.expression) if sign.type == "MINUS" else node.expression
            for sign, node in zip(children[1::2], nodes[1:], strict=True)
        ]
        if all(isinstance(term, Number) for term in terms):
            return _constant(total([term.value for term in terms]), start, end)
        return Node(Sum(tuple(terms)), start, end, max(node.depth for node in nodes))

    def term(self, children: list[Any]) -> Node:
        start, end = children[0].start, children[-1].end
        above, below, factors, has_number = 1.0, 1.0, [], False
        for divides, node in _factors(children):
            match node.expression:
                case Product((Number(-1.0), factor)) if not divides:  # -x log(x)
                    above, has_number, node = -above, True, node._replace(expression=factor)
            if not isinstance(node.expression, Number):
                factors.append(Power(node.expression, Number(-1)) if divides else node.expression)
                continue
            if divides and node.expression.value == 0:
                raise Refusal("{} divides by zero.", start, end)
            has_number = True
            if divides:
                below = _checked(below * node.expression.value, start, end)
            else:
                above = _checked(above * node.expression.value, start, end)
        coefficient = _constant(above / below, start, end)
        if not factors:
            return coefficient
        product = Product((coefficient.expression, *factors) if has_number else tuple(factors))
        return Node(product, start, end, max(c.depth for c in children if isinstance(c, Node)))

    def raised(self, children: list[Any]) -> Node:
        return _power(children[0], children[2])._replace(ends_in_exponent=True)

    def superscript(self, children: list[Any]) -> Node:
        base, raised = children
        digits = unicodedata.normalize("NFKC", raised.value).replace("−", "-")
        if not re.fullmatch(r"[-+]?\d+", digits):
            raise Refusal("The exponent in {} is not a number.", base.start, raised.end)
        return _power(base, _constant(float(digits), raised.start, raised.end))

    def call(self, children: list[Any]) -> Node:
        name, arguments = children[0], children[2:-1]
        return _call(FUNCTIONS[name.value.lower()], arguments, name.start, children[-1].end)

    def root(self, children: list[Any]) -> Node:
        return _call("sqrt", children[1:], children[0].start, children[1].end)


def negated(expression: Expression) -> Expression:
    match expression:
        case Number(value):
            return Number(0.0 - value)
        case Product((Number(value), *rest)):
            return Product((Number(0.0 - value), *rest))
        case Product(factors):
            return Product((Number(-1.0), *factors))
    return Product((Number(-1.0), expression))


def total(values: list[float]) -> float:
    """A sum in which 0.1 + 0.2 - 0.3 is zero, as it is on paper."""
    if len(values) == 1:
        return values[0]
    exact = math.fsum(values)
    return 0.0 if abs(exact) <= math.ulp(max(map(abs, values), default=0.0)) else exact


def _factors(children: list[Any]) -> list[tuple[bool, Node]]:
    """Each factor, and whether it divides. Refuses the forms that people read in two ways."""
    factors: list[tuple[bool, Node]] = [(False, children[0])]
    constant = isinstance(children[0].expression, Number)
    for before, node in zip(children, children[1:], strict=False):  # noqa: RUF007
        if isinstance(node, Token):
            continue
        if isinstance(before, Node):
            if before.ends_in_exponent and before.end == node.start:
                cause = "It is not clear where the exponent in {} ends. Add brackets or a “*”."
                raise Refusal(cause, before.start, node.end)
            if factors[-1][0] and not constant:
                cause = "It is not clear what {} divides by. Add brackets or a “*”."
                raise Refusal(cause, children[0].start, node.end)
        factors.append((isinstance(before, Token) and before.type == "OVER", node))
        constant = constant and isinstance(node.expression, Number)
    return factors


def _power(base: Node, exponent: Node) -> Node:
    start, end = base.start, exponent.end
    if isinstance(exponent.expression, Number):
        if abs(exponent.expression.value) > limits.EXPONENT:
            cause = f"The exponent in {{}} is too large; the limit is {limits.EXPONENT}."
            raise Refusal(cause, start, end)
        if isinstance(base.expression, Number):
            values = [base.expression.value, exponent.expression.value]
            return _evaluated(math.pow, values, start, end)
    elif base.expression == Variable("e"):
        return _call("exp", [exponent], start, end)
    return _nested(Power(base.expression, exponent.expression), start, end, [base, exponent])


def _call(function: Any, arguments: list[Node], start: int, end: int) -> Node:
    if function != "norm" and len(arguments) != 1:
        raise Refusal(f"In {{}}, {function} takes one argument.", start, end)
    inside = tuple(node.expression for node in arguments)
    values = [each.value for each in inside if isinstance(each, Number)]
    if len(values) == len(inside):
        return _evaluated(_VALUE_OF[function], values, start, end)
    return _nested(Call(function, inside), start, end, arguments)


def _evaluated(function: Callable[..., float], values: list[float], start: int, end: int) -> Node:
    try:
        return _constant(function(*values), start, end)
    except OverflowError:
        return _constant(math.inf, start, end)
    except ValueError:
        raise Refusal("{} is not a real number.", start, end) from None


def _constant(value: float, start: int, end: int) -> Node:
    return Node(Number(_checked(value, start, end)), start, end)


def _checked(value: float, start: int, end: int) -> float:
    if not limits.is_in_range(value):
        raise Refusal(f"{{}} is out of range: {limits.NUMBER_RANGE}.", start, end)
    return value


def _nested(expression: Expression, start: int, end: int, inside: list[Node]) -> Node:
    depth = 1 + max(node.depth for node in inside)
    if depth > limits.NESTING:
        raise Refusal(f"{{}} is nested more than {limits.NESTING} deep.", start, end)
    return Node(expression, start, end, depth)
