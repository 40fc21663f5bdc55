"""CPLEX LP files, by HiGHS. What it would ignore or take for an odd name is refused instead."""

import re
from dataclasses import replace

from ipmviz.problems import limits
from ipmviz.problems.errors import InputError, Place
from ipmviz.problems.integers import relaxation_notes
from ipmviz.problems.language.source import blanked, plain_characters
from ipmviz.problems.model import Problem
from ipmviz.problems.readers.highs import SMALLEST_KEPT, finished, read_with_highs
from ipmviz.problems.wording import quoted

_COMMENT = re.compile(r"\\\*[^\\\n]*\n[^\\]*\*\\|\\[^\n]*")
_SENSE_LINE = re.compile(r"^[ ]*(?:max|min)(?:imi[sz]e|imum)?\b", re.I | re.M)
_END_LINE = re.compile(r"^[ ]*end[ ]*$", re.I | re.M)
_RISKY = re.compile(r"(?<![\w.])(?:nan\b|inf(?:inity)?(?=[ ]+[a-z_])|\d[\d.]{0,30},\d+)", re.I)
# The format allows nearly any sign in a name, so HiGHS reads 1/2x as 1 times "/2x".
_SOUND_NAME = re.compile(r"[A-Za-z_~@#$%&!?](?:[\w.~@#$%&!?'|]|\([^()]*\)|\{[^{}]*\})*")
_HARMLESS = re.compile(
    r"appears more than once|summed|inconsistent bounds|same name|duplicate", re.I
)


def read_cplex(text: str, *, relax: bool = False) -> Problem:
    code = _COMMENT.sub(lambda match: blanked(match[0]), plain_characters(text))
    code, title = _without_title(code.replace("≤", "<=").replace("≥", ">="))
    _require_readable_numbers(code)
    notes = []
    if end := _END_LINE.search(code):
        if rest := code[end.end() :].lstrip():
            raise InputError("This comes after “End”.", _place(code, len(code) - len(rest)))
    else:
        notes.append("The file has no line “End”. Check that it is not cut short.")
    spelled = code.translate({ord(c): _spelled(c) for c in set(code) if not c.isascii()})
    limits.require_at_most(len(spelled), limits.LP_CHARACTERS, "characters")
    reading = read_with_highs(spelled + ("\n" if end else "\nEnd\n"), ".lp")
    for complaint in reading.complaints:
        if reading.problem is None or not _HARMLESS.search(complaint.partition("\n")[0]):
            raise _refusal(complaint)
    if reading.problem is None:
        raise InputError("HiGHS cannot read this as a CPLEX LP file.")
    problem = reading.problem
    for name in problem.variables:
        if not _SOUND_NAME.fullmatch(name) or len(name) > limits.NAME_CHARACTERS:
            raise InputError(
                f"{quoted(_restored(name))} would be one variable's name. In this format a term is "
                "a plain number, a space and a name, with no fractions, brackets or commas.",
                _place(code, max(code.find(_restored(name)), 0)),
            )
    notes += relaxation_notes([_restored(name) for name in reading.integers], relax)
    notes.append("Read in CPLEX LP style, where a variable is at least 0 unless Bounds says not.")
    variables, row_names = (
        tuple(map(_restored, n)) for n in (problem.variables, problem.row_names)
    )
    return finished(replace(problem, variables=variables, row_names=row_names, title=title), notes)


def _without_title(code: str) -> tuple[str, str]:
    sense = _SENSE_LINE.search(code)
    if sense is None:
        cause = "The problem has no objective. An LP file begins with “Maximize” or “Minimize”."
        raise InputError(cause, Place(1, 1))
    above = code[: sense.start()]
    if re.search("[<>]", above):
        return code, ""
    title = above.strip().partition("\n")[0][: limits.NAME_CHARACTERS]
    return "\n" * above.count("\n") + code[sense.start() :], title


def _require_readable_numbers(code: str) -> None:
    for risky in _RISKY.finditer(code):
        start, cause = risky.start(), ""
        if risky[0].lower() == "nan":
            cause = "NaN is not a number."
        elif risky[0].isalpha():
            cause = "Infinity is allowed only as a missing bound."
        elif "," in risky[0]:
            word = code[max(start - limits.NAME_CHARACTERS, 0) : start].rpartition(" ")[2]
            if "(" not in word and "{" not in word:  # x(1,2) is a name
                cause = (
                    f"{quoted(risky[0])} has a decimal comma or a thousands separator. "
                    "Write decimals with a point, and no separators."
                )
        if cause:
            raise InputError(cause, _place(code, start))


def _refusal(complaint: str) -> InputError:
    first = " ".join(complaint.partition("\n")[0].partition(":")[2].split())[:200]
    where = re.search(r"--> :(\d+):(\d+)", complaint)
    advice = re.search(r"= help: (.{1,200})", complaint)
    if "below tolerance" in first:
        return InputError(
            f"A coefficient is {SMALLEST_KEPT:g} or less in size, and HiGHS would drop it from an "
            "LP file. Rescale that variable, or use MPS or the typed language, which keep it."
        )
    first = _restored(first).replace("is ignored", "would be ignored")
    cause = f"In the CPLEX LP format: {first}." + (f" To mend it, {advice[1]}." if advice else "")
    cause = re.sub(r"`([^`]*)`", r"“\1”", cause)
    return InputError(cause, Place(int(where[1]), int(where[2])) if where else None)


def _spelled(letter: str) -> str:
    """HiGHS takes ASCII names only. A sign that is not a letter is left for it to refuse."""
    return f"_U{ord(letter):X}U_" if letter.isalpha() else "\x7f"


def _restored(name: str) -> str:
    return re.sub(r"_U([0-3]?[0-9A-F]{2,4})U_", lambda match: chr(int(match[1], 16)), name)


def _place(code: str, position: int) -> Place:
    return Place(code.count("\n", 0, position) + 1, position - code.rfind("\n", 0, position))
