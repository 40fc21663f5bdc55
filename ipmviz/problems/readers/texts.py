"""Which reader a text goes to. The content decides, so a pasted file reads as an uploaded one."""

import re

from ipmviz.problems import limits
from ipmviz.problems.errors import InputError
from ipmviz.problems.integers import IntegerError
from ipmviz.problems.language.dialects import CPLEX, LINDO, LP_FILE, TYPED, Dialect, dialect_of
from ipmviz.problems.language.meaning import Reading, reading_of
from ipmviz.problems.language.source import Source
from ipmviz.problems.model import Problem

_LINE = re.I | re.M
_MPS = [re.compile(rf"^[ \t]*{word}[ \t]*$", _LINE) for word in ("ROWS", "COLUMNS")]
_END = re.compile(r"^[ \t]*end[ \t]*$", _LINE)
_CPLEX_SECTION = re.compile(
    r"^[ \t]*(?:bounds?\b(?![ \t]*[-+:<>=])|(?:gen(?:erals?)?|bin(?:ary|aries)?|integers?|semis?"
    r"|semi-continuous|sos)[ \t]*$)",
    _LINE,
)
_CPLEX_QUADRATIC = re.compile(r"\[[^\[\]^*]*[\^*][^\[\]]*\]")
_SNIFFED = 200_000  # characters


def is_mps(text: str) -> bool:
    return _MPS[0].search(text, 0, _SNIFFED) is not None and _MPS[1].search(text) is not None


def read_text(text: str, *, relax: bool, is_lp_file: bool = False) -> Problem:
    found = understood(text, relax=relax, is_lp_file=is_lp_file)
    return found if isinstance(found, Problem) else found.problem()


def understood(text: str, *, relax: bool, is_lp_file: bool = False) -> Reading | Problem:
    """A `Reading` where our own grammar read the text, and the problem where HiGHS did."""
    # HiGHS is loaded only for the formats that need it.
    if is_mps(text):
        from ipmviz.problems.readers.mps import read_mps

        return read_mps(text, relax=relax)
    limits.require_at_most(len(text), limits.LP_CHARACTERS, "characters")
    has_end = _END.search(text) is not None
    if (has_end or is_lp_file) and _needs_highs(text):
        return _read_cplex(text, relax)
    default = LP_FILE if is_lp_file else TYPED
    dialect = dialect_of(Source(text).code, default) if has_end or is_lp_file else TYPED
    if dialect in (CPLEX, LP_FILE) and is_lp_file and (problem := _cplex_or_none(text, relax)):
        return problem
    try:
        return reading_of(text, relax=relax, default=default)
    except IntegerError:
        raise
    except InputError:
        # Names such as x(1,2) and x.3 belong to CPLEX's format alone.
        if dialect in (CPLEX, LINDO) and (problem := _cplex_or_none(text, relax)):
            return problem
        raise


def dialect_shown(text: str) -> Dialect:
    """TYPED when nothing in the text says that it is in another style."""
    return dialect_of(Source(text).code)


def _needs_highs(text: str) -> bool:
    """Sections and brackets mean something in CPLEX's format that they do not in the others."""
    if len(text) > limits.TEXT_CHARACTERS:
        return True
    code = Source(text).code if "/*" in text and "\\" not in text else text
    return bool(_CPLEX_SECTION.search(code) or _CPLEX_QUADRATIC.search(code))


def _read_cplex(text: str, relax: bool) -> Problem:
    from ipmviz.problems.readers.cplex import read_cplex

    return read_cplex(text, relax=relax)


def _cplex_or_none(text: str, relax: bool) -> Problem | None:
    try:
        return _read_cplex(text, relax)
    except IntegerError:
        raise
    except InputError:
        return None
