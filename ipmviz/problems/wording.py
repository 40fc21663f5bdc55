"""Users' words inside our messages, kept short whatever was typed."""

from collections.abc import Sequence

LONGEST_QUOTE = 60  # characters
LONGEST_LIST = 6  # names
MAY_BE_NEGATIVE = "may be negative"  # in each note on a variable that was left free


def quoted(text: str) -> str:
    return f"“{_shortened(text)}”"


def listed(names: Sequence[str]) -> str:
    """ "x, y and z", or "x1, ..., x6 and 94 more"."""
    shown = [_shortened(name) for name in names[:LONGEST_LIST]]
    if len(names) > LONGEST_LIST:
        shown.append(f"{len(names) - LONGEST_LIST:,} more")
    return " and ".join([", ".join(shown[:-1]), shown[-1]] if len(shown) > 1 else shown)


def _shortened(text: str) -> str:
    words = " ".join(text[: 4 * LONGEST_QUOTE].split())
    words = "".join(letter if letter.isprintable() else "�" for letter in words)
    return words if len(words) <= LONGEST_QUOTE else words[: LONGEST_QUOTE - 1] + "…"
