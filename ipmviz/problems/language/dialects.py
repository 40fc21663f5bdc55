"""The dialects that share one grammar, and how a text shows which it is written in."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Dialect:
    name: str = ""  # "" for our own language
    nonnegative: bool = False  # a variable's default lower bound is 0
    bounds_replace: bool = False  # `x >= -5` replaces that default instead of adding a row
    lines_end_statements: bool = True
    ignores_case: bool = False
    has_end: bool = False


TYPED = Dialect()
LP_SOLVE = Dialect("lp_solve", nonnegative=True, bounds_replace=True, lines_end_statements=False)
LINDO = Dialect("LINDO", nonnegative=True, ignores_case=True, has_end=True)
CPLEX = Dialect("CPLEX LP", nonnegative=True, has_end=True)
LP_FILE = Dialect("LP file", nonnegative=True, bounds_replace=True)

SENSE = r"(?:max|min)(?:imi[sz]e|imum)?"
_THE_CONSTRAINTS = r"(?:[ ]+the)?(?:[ ]+following)?[ ]+(?:constraints|conditions|restrictions)"
SUBJECT_TO = (
    rf"(?:subject(?:ed)?|subj?\.?)[ ]+to(?:{_THE_CONSTRAINTS})?|under{_THE_CONSTRAINTS}"
    r"|such[ ]+that|s\.[ ]?t[o.]?|s/t"
)

_LP_SOLVE_OBJECTIVE = re.compile(rf"^[ ]*{SENSE}[ ]*:[^;<>=≤≥]*(;)?", re.I | re.M)
_BARE_OBJECTIVE = re.compile(r"[^;<>=≤≥]*;")
_ANY_SENSE = re.compile(rf"(?<![\w.]){SENSE}(?!\w)", re.I)
_HEADING = re.compile(rf"(?<![\w.])(?:{SUBJECT_TO})(?!\w)|^[ ]*st\b[ ]*:?[ ]*$", re.I | re.M)
_END = re.compile(r"(?:^|(?<=\d)[ ])[ ]*end[ ;.]*$", re.I | re.M)


def dialect_of(code: str, default: Dialect = TYPED) -> Dialect:
    """`code` is a text without its comments. Each sign is one that our language has no use for."""
    if _END.search(code):
        return CPLEX if ":" in code else LINDO  # LINDO names a row “WOOD)”
    objective = _LP_SOLVE_OBJECTIVE.search(code)
    is_lp_solve = (objective and objective[1]) or _has_bare_objective(code)
    return LP_SOLVE if is_lp_solve and not _HEADING.search(code) else default


def _has_bare_objective(code: str) -> bool:
    """`3x + 2y;` first, a semicolon last, and no `max` or `min` anywhere."""
    first = _BARE_OBJECTIVE.match(code)
    is_formula = first is not None and re.search(r"[-+]|(?<!\w)\d", first[0]) is not None
    return is_formula and code.rstrip().endswith(";") and not _ANY_SENSE.search(code)
