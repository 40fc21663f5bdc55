"""Replacing stretches of a text, and leaving every other character as the user typed it."""

import re
from collections.abc import Iterable

from ipmviz.problems.language.clauses import Clause, Side
from ipmviz.problems.language.dialects import LP_SOLVE
from ipmviz.problems.language.document import Document
from ipmviz.problems.language.statements import Statement
from ipmviz.problems.writers.names import label_text, name_text

Splice = tuple[int, int, str]  # from, to, and what goes there

_COMMA_BEFORE = re.compile(r"(?:,[ ]*and|,|[ ]and)\s*$", re.I)
_COMMA_AFTER = re.compile(r"[ ]*(?:,[ ]*and\b|,|and\b)[ ]*", re.I)


def spliced(text: str, splices: Iterable[Splice]) -> str:
    parts, position = [], 0
    for start, end, replacement in sorted(splices, key=lambda splice: splice[:2]):
        parts += [text[position : max(start, position)], replacement]
        position = max(end, position)
    return "".join(parts) + text[position:]


def line_around(document: Document, start: int, end: int) -> tuple[int, int]:
    """From the start of the first line to the end of the last, without its line break."""
    text = document.source.text
    stop = text.find("\n", end)
    return text.rfind("\n", 0, start) + 1, len(text) if stop < 0 else stop


def removal(document: Document, statement: Statement) -> list[Splice]:
    """Takes a statement out, then mends the numbering below it."""
    splices = [_without(document, statement)]
    if statement.number is not None:
        following = [s.number for s in document.layout.statements if s.start > statement.start]
        for expected, token in enumerate(filter(None, following), int(statement.number.value[:-1])):
            if token.value != f"{expected + 1}.":
                break
            splices.append((token.start, token.end, f"{expected}."))
    return splices


def _without(document: Document, statement: Statement) -> Splice:
    """Its line goes too if nothing else is on it. A comment stays."""
    text, code = document.source.text, document.source.code
    first, last = line_around(document, statement.start, statement.end)
    after = re.compile(r"[ ]*[;,.]?").match(code, statement.end, last)
    end = after.end() if after and after[0].strip() else statement.end
    if not (text[first : statement.start] + text[end:last]).strip():
        return (first, last + 1, "") if last < len(text) else (max(first - 1, 0), last, "")
    return statement.start, last - len(text[end:last].lstrip()), ""


def new_lines(
    document: Document, after: Statement | None, lines: list[str], *, indented: bool = True
) -> Splice:
    """Puts statements on lines of their own, below `after` and indented like it."""
    text, code = document.source.text, document.source.code
    heading, end = document.layout.heading, document.layout.end
    anchors = [each for each in (after, document.objective) if each is not None]
    start, stop = (anchors[0].start, anchors[0].end) if anchors else (len(text), len(text))
    if after is None and heading is not None and heading.start > start:
        start, stop = heading.start, heading.end
    first, last = line_around(document, start, stop)
    lead = text[first:start]
    indent = lead if after is not None and not lead.strip() else "  " * (heading is not None)
    indent *= indented
    closing = ";" * (document.dialect is LP_SOLVE)
    if closing and code.find(";", stop) >= 0 and not code[stop : code.find(";", stop)].strip():
        last = line_around(document, start, code.find(";", stop))[1]
    elif closing:
        return stop, stop, ";" + "".join(f"\n{indent}{line};" for line in lines)
    if (end is not None and stop <= end.start <= last) or "/*" in text[stop:last].rpartition("*/")[
        2
    ]:
        last = stop
    return last, last, "".join(f"\n{indent}{line}{closing}" for line in lines)


class ClauseText:
    """A clause's parts as typed, to be put together again with one of them changed."""

    def __init__(self, document: Document, clause: Clause) -> None:
        self.document, self.clause = document, clause

    def of(self, side: Side) -> str:
        text = self.document.source.text[side.start : side.end]
        is_implied = text in ("...", "…", "⋯")  # x2 in x1, ..., x3
        return name_text(side.expression.name) if is_implied else text  # type: ignore[union-attr]

    def sides(self, members: list[Side]) -> list[str]:
        texts = [self.of(side) for side in self.clause.sides]
        texts[self.clause.shared] = ", ".join(map(self.of, members))
        return texts

    def chain(self, sides: list[str], links: range | None = None) -> str:
        """The sides with their relations; of only some consecutive links, if those are given."""
        links = range(len(sides) - 1) if links is None else links
        if not links:
            return ""
        text, relations = self.document.source.text, self.clause.relations
        rest = (f" {text[relations[k].start : relations[k].end]} {sides[k + 1]}" for k in links)
        return sides[links[0]] + "".join(rest)

    def replaced(self, member: Side, chains: list[str]) -> list[Splice]:
        """The clause with `chains` in place of what it says about `member`."""
        clause, statement, document = self.clause, self.clause.statement, self.document
        others = [each for each in clause.members if each is not member]
        rest = [self.chain(self.sides(others))] if others else []
        chains = [*chains, *rest] if member is clause.members[0] else [*rest, *chains]
        chains = [each for each in chains if each]
        code = document.source.code
        before = _COMMA_BEFORE.search(code, statement.start, clause.start)
        after = _COMMA_AFTER.match(code, clause.end, statement.end)
        if not chains:
            return self._removal(before, after)
        # With a comma between them, `0 <= x` and `y <= 4` would be read as one clause.
        label = f"{label_text(statement.name)}: " if statement.name else ""
        lead = code[line_around(document, statement.start, statement.end)[0] : statement.start]
        is_alone = document.dialect.lines_end_statements and not (lead.strip() or before or after)
        gap = (f"\n{lead}" if is_alone else "; ") + label
        start, end = (
            before.start() if before else clause.start,
            after.end() if after else clause.end,
        )
        is_last = not code[end : statement.end].strip()
        text = gap * bool(before) + gap.join(chains) + (gap if after and not is_last else "")
        return [(start, end, text)]

    def _removal(self, before: re.Match[str] | None, after: re.Match[str] | None) -> list[Splice]:
        clause, document = self.clause, self.document
        parts = [each.statement for each in document.clauses]
        parts += [each.statement for each in document.declarations]
        if sum(each is clause.statement for each in parts) == 1:
            return removal(document, clause.statement)
        if before:
            return [(before.start(), after.end() if after else clause.end, "; " * bool(after))]
        return [(clause.start, after.end() if after else clause.end, "")]
