"""What the commas in a statement mean: `x, y >= 0` is one clause, `x >= 0, y >= 0` two."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ipmviz.problems import limits
from ipmviz.problems.expression import Number, Variable
from ipmviz.problems.language.scanner import Token
from ipmviz.problems.language.source import Source
from ipmviz.problems.language.statements import Statement
from ipmviz.problems.language.trees import Chain, Grid, Node

Side = Node | Grid


@dataclass(eq=False)
class Clause:
    """A chain of sides in which side `shared` is taken by each of `members` in turn."""

    statement: Statement
    sides: list[Side]
    relations: list[Token]
    shared: int
    members: list[Side]

    @property
    def start(self) -> int:
        return self.members[0].start if self.shared == 0 else self.sides[0].start

    @property
    def end(self) -> int:
        return max(self.members[-1].end, self.sides[-1].end)

    def sides_with(self, member: Side) -> list[Side]:
        return [*self.sides[: self.shared], member, *self.sides[self.shared + 1 :]]


def clauses_of(source: Source, statement: Statement, chains: list[Chain]) -> Iterator[Clause]:
    waiting: list[Side] = []  # variables listed since the last relation
    previous: Clause | None = None
    for chain in chains:
        if not chain.relations:
            waiting.append(chain.sides[0])
            if not is_variable(chain.sides[0]):
                raise _no_relation(source, chain.sides[0])
            continue
        if previous and _is_open(previous) and _closes(previous, chain):
            previous.members += [*waiting, chain.sides[0]]
            previous.sides.append(chain.sides[1])
            previous.relations.append(chain.relations[0])
            text = source.quote(previous.start, previous.end)
            if not waiting:  # with only two variables, it could be two constraints
                source.notes.append(f"{text} was read as both limits on each variable.")
        elif waiting and is_variable(chain.sides[0]):
            yield from [previous] if previous else []
            previous = Clause(statement, *chain, 0, [*waiting, chain.sides[0]])
        else:
            yield from _finished(source, previous, waiting)
            shared = 1 if is_constant(chain.sides[0]) else 0
            previous = Clause(statement, *chain, shared, [chain.sides[shared]])
        waiting = []
    yield from _finished(source, previous, waiting)


def is_variable(side: Side) -> bool:
    return isinstance(side, Node) and isinstance(side.expression, Variable)


def is_constant(side: Side) -> bool:
    return isinstance(side, Node) and isinstance(side.expression, Number)


def _is_open(clause: Clause) -> bool:
    """`0 <= x`, which more variables may follow."""
    return len(clause.sides) == 2 and clause.shared == 1 and is_variable(clause.sides[1])


def _closes(clause: Clause, chain: Chain) -> bool:
    """`y <= 4` after `0 <= x,`."""
    kinds = [relation.type for relation in (*clause.relations, *chain.relations)]
    if kinds not in (["LE", "LE"], ["GE", "GE"]):
        return False
    first, last = chain.sides
    is_other = first[0] != clause.sides[1][0]
    return is_variable(first) and is_constant(last) and is_other


def _finished(source: Source, clause: Clause | None, waiting: list[Side]) -> Iterator[Clause]:
    if waiting and not (clause and _is_open(clause)):
        raise _no_relation(source, waiting[0])
    if clause:
        clause.members += waiting
        yield clause


def _no_relation(source: Source, side: Side) -> Exception:
    return source.error(
        f"{source.quote(side.start, side.end)} is not a constraint: it has no <=, >= or =. "
        "An objective starts with “maximize” or “minimize”, and a comment with #.",
        side.start,
    )


def with_lists_written_out(source: Source, tokens: list[Token]) -> list[Token]:
    """`and` becomes a comma, `x1, ..., x4` four names, and a trailing comma goes."""
    written: list[Token] = []
    for index, token in enumerate(tokens):
        if token.word == "and" and 0 < index < len(tokens) - 1:
            token = token._replace(type="COMMA")
        if token.type == "COMMA" and written and written[-1].type == "COMMA" and token.value != ",":
            continue
        is_listed = len(written) > 1 and written[-1].type == "COMMA"
        if token.type == "ELLIPSIS" and is_listed and index + 2 < len(tokens):
            between = _names_between(written[-2], tokens[index + 2], limits.SYMBOLS - len(written))
            if between is not None:
                comma = written.pop()
                for name in between:
                    written += [comma, token._replace(type="NAME", value=name)]
                continue
        written.append(token)
    return written[:-1] if len(written) > 1 and written[-1].type == "COMMA" else written


_LONGEST_DOTTED_LIST = 200


def _names_between(first: Token, last: Token, room: int) -> list[str] | None:
    ends = [re.fullmatch(r"(\D+)([1-9]\d{0,5}|0)", token.value) for token in (first, last)]
    if not (ends[0] and ends[1]) or ends[0][1] != ends[1][1]:
        return None
    numbers = range(int(ends[0][2]) + 1, int(ends[1][2]))
    if numbers.stop < numbers.start or len(numbers) > min(room, _LONGEST_DOTTED_LIST):
        return None
    return [f"{ends[0][1]}{number}" for number in numbers]
