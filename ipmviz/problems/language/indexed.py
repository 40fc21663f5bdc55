"""Signs as textbooks give them: `x_j >= 0 for all j`, `xi >= 0, i = 1, ..., 4`."""

import re
from collections.abc import Iterable

_SIGNS = re.compile(
    r"(?P<stem>[A-Za-z]+?_?)(?P<index>[a-z])[ ]*(?:>=|=>|≥|≧)[ ]*0[ ,(]+"
    r"(?:(?:for[ ]+(?:all|each|every)[ ]|∀)[ ]*(?P=index)"
    r"|(?:for[ ]+)?(?P=index)[ ]*=[ ]*(?P<list>[\d ,.…]+?))\)?[ .]*"
)
_DOTS = re.compile(r"\.{2,}|…")
LONGEST = 200  # characters; a longer statement is something else


def indexed_names(statement: str, known: Iterable[str]) -> list[str] | None:
    """The known variables that the statement makes nonnegative; None if it is no such statement."""
    found = _SIGNS.fullmatch(statement) if len(statement) <= LONGEST else None
    if not found:
        return None
    numbered = re.compile(re.escape(found["stem"].rstrip("_")) + r"_?([0-9]{1,6})")
    numbers = {name: int(match[1]) for name in known if (match := numbered.fullmatch(name))}
    if found["list"] is None:
        return list(numbers) or None
    listed = [int(number) for number in re.findall(r"\d+", found["list"])]
    if _DOTS.search(found["list"]):
        *first, last = listed or [0]
        if not first or first != list(range(first[0], first[0] + len(first))):
            return None  # 1, 3, ..., 9 has a stride
        return [name for name, k in numbers.items() if first[0] <= k <= last] or None
    return [name for name, k in numbers.items() if k in listed] or None
