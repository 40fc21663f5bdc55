"""An MPS file's records, checked line by line.

HiGHS guesses where a file is wrong: a mistyped row name makes it switch to fixed columns and return
another model. So every record is checked here first, where the line is still known.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from ipmviz.problems import limits
from ipmviz.problems.errors import InputError, Place
from ipmviz.problems.readers.mps_fields import (
    Fault,
    bound_in,
    fixed_fields,
    free_fields,
    name_in,
    number_in,
)
from ipmviz.problems.wording import quoted

Key = TypeVar("Key")

_QUADRATIC = ("QUADOBJ", "QMATRIX", "QSECTION", "QUADS", "HESSIAN")
_WITH_ARGUMENT = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION")
_NOT_READ = ("QCMATRIX", "CSECTION", "SOS", "SETS", "INDICATORS", "GENCONS", "PWLOBJ", "LAZYCONS")
_SECTIONS = {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
_SECTIONS.update(_QUADRATIC, _WITH_ARGUMENT, _NOT_READ)
_BOUNDS_WITH_VALUE = ("UP", "LO", "FX", "UI", "LI")
_BOUNDS_WITHOUT = {
    "FR": (-math.inf, math.inf),
    "MI": (-math.inf, None),
    "PL": (None, math.inf),
    "BV": (0.0, 1.0),
}


@dataclass
class Records:
    """Rows and columns are numbered in the file's order; row types are N, L, G and E."""

    title: str = ""
    maximize: bool | None = None
    objective: str = ""
    rows: dict[str, int] = field(default_factory=dict)
    row_types: list[str] = field(default_factory=list)
    columns: dict[str, int] = field(default_factory=dict)
    entries: list[dict[int, float]] = field(default_factory=list)  # of each column, by row
    rhs: dict[int, float] = field(default_factory=dict)
    ranges: dict[int, float] = field(default_factory=dict)
    lower: dict[int, float] = field(default_factory=dict)
    upper: dict[int, float] = field(default_factory=dict)
    quadratic: dict[tuple[int, int], float] = field(default_factory=dict)  # lower triangle
    integers: dict[str, None] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)


def records_of(lines: list[str]) -> Records:
    """Free format if the file can be read so, else fixed, where names may hold spaces."""
    try:
        return _Reader(free_fields).read(lines)
    except InputError as free_error:
        if free_error.place is None:
            raise
        try:
            return _Reader(fixed_fields).read(lines)
        except InputError as fixed_error:
            got_further = not fixed_error.place or fixed_error.place.line > free_error.place.line
            raise (fixed_error if got_further else free_error) from None


def _set_called(name: str, sets: dict[str, dict[Key, float]]) -> dict[Key, float]:
    """A blank name continues the latest set."""
    return sets.setdefault(name or next(reversed(sets), ""), {})


class _Reader:
    def __init__(self, split: Callable[[str, list[str]], list[str]]) -> None:
        self.split = split
        self.records = Records()
        self.section, self.column, self.line = "", "", 0
        self.in_integer_block = False
        self.nonzeros = 0
        self.rhs_sets: dict[str, dict[int, float]] = {}
        self.range_sets: dict[str, dict[int, float]] = {}
        self.bound_sets: dict[str, dict[tuple[int, str], float]] = {}
        self.upper_lines: dict[int, int] = {}
        self.unmirrored: dict[tuple[int, int], int] = {}  # QMATRIX entries awaiting their twin

    def read(self, lines: list[str]) -> Records:
        for self.line, line in enumerate(lines, 1):
            words = line.split(None, 8)
            try:
                if not words or line[0] == "*" or words[0] == "*":
                    self._comment(line)
                elif not self._opens_section(line, words):
                    self._record(line, words)
            except Fault as fault:
                raise InputError(str(fault), Place(self.line)) from None
            if self.section == "ENDATA":
                return self._finished(lines[self.line :])
        if not self.section:
            raise InputError("This is not an MPS file: it has no section ROWS.")
        raise InputError("The file ends without ENDATA: it may be cut short.", Place(self.line))

    def _comment(self, line: str) -> None:
        if line.upper().startswith("*SENSE:MAX") and self.records.maximize is None:
            self.records.maximize = True
            self.records.notes["Maximised, as the file's comment “*SENSE:Maximize” says."] = None

    def _opens_section(self, line: str, words: list[str]) -> bool:
        word = words[0].upper()
        if word not in _SECTIONS:
            return False
        if len(words) > 1 and (word not in _WITH_ARGUMENT or (line[0] == " " and self.column)):
            return False
        if word in _NOT_READ or (word == "QSECTION" and words[1:] not in ([], [self._objective()])):
            raise Fault(f"The section {word} is not read: constraints must be linear here.")
        self.section = word
        if word == "NAME":
            self.records.title = " ".join(line.split()[1:])[: limits.NAME_CHARACTERS]
        elif len(words) > 1 and word.startswith("OBJ"):
            self._record(line, words[1:])
        return True

    def _record(self, line: str, words: list[str]) -> None:
        if self.section.startswith("OBJSENS"):
            if words[0].upper()[:3] not in ("MAX", "MIN") or len(words) > 1:
                raise Fault(f"OBJSENSE must be MAX or MIN, not {quoted(line)}.")
            self.records.maximize = words[0].upper().startswith("MAX")
        elif self.section == "OBJNAME":
            self.records.objective = " ".join(words)
        elif self.section == "NAME":
            raise Fault(f"{quoted(line)} stands where the section ROWS should begin.")
        elif self.section:
            if " $" in line:
                line, words = self._without_remark(line, words)
            fields = self.split(line, words)
            if len(words) == 1:
                raise Fault(f"{quoted(line)} is neither a section of MPS nor a whole record.")
            if self.section == "COLUMNS":
                self._column(fields)
            elif self.section == "ROWS":
                self._row(fields)
            elif self.section == "BOUNDS":
                self._bound(fields)
            elif self.section in _QUADRATIC:
                self._quadratic(fields)
            else:
                self._right_side(fields)

    def _without_remark(self, line: str, words: list[str]) -> tuple[str, list[str]]:
        """A `$` after a row's declaration, or in place of the second row name, begins a remark."""
        k = 2 if self.section == "ROWS" else 3
        if len(words) > k and words[k][0] == "$" and words[k] not in self.records.rows:
            remark = line.split(maxsplit=k)[k]
            return line.removesuffix(remark).rstrip(), words[:k]
        return line, words

    def _row(self, fields: list[str]) -> None:
        rows = self.records.rows
        if len(fields) != 2 or fields[0].upper() not in ("N", "L", "G", "E"):
            raise Fault("A line of ROWS has a type (N, L, G or E) and a name.")
        if fields[1] in rows:
            raise Fault(f"There are two rows called {quoted(fields[1])}.")
        rows[name_in(fields[1])] = len(rows)
        self.records.row_types.append(fields[0].upper())
        limits.require_at_most(len(rows) - 1, limits.ROWS, "constraints")

    def _column(self, fields: list[str]) -> None:
        records = self.records
        if len(fields) == 3 and fields[1].strip("'").upper() == "MARKER":
            mark = fields[2].strip("'").upper()
            if mark in ("INTORG", "INTEND"):
                self.in_integer_block = mark == "INTORG"
                return
        if len(fields) in (2, 4) and self.column and self.split is fixed_fields:
            fields = [self.column, *fields]  # a blank name repeats the one above
        if len(fields) not in (3, 5):
            raise Fault("A line of COLUMNS has a column, then one or two pairs of row and value.")
        self.column = fields[0]
        if self.column not in records.columns:
            records.columns[name_in(self.column)] = len(records.entries)
            records.entries.append({})
            limits.require_at_most(len(records.entries), limits.VARIABLES, "variables")
            if self.in_integer_block:
                records.integers[self.column] = None
        self._store(records.entries[records.columns[self.column]], fields[1:])
        self.nonzeros += len(fields) // 2
        limits.require_at_most(self.nonzeros, limits.NONZEROS, "nonzero coefficients")

    def _right_side(self, fields: list[str]) -> None:
        if not 2 <= len(fields) <= 5:
            raise Fault(f"A line of {self.section} has one or two pairs of row and value.")
        has_name = len(fields) % 2
        sets = self.rhs_sets if self.section == "RHS" else self.range_sets
        self._store(_set_called(fields[0] if has_name else "", sets), fields[has_name:])

    def _store(self, values: dict[int, float], pairs: list[str]) -> None:
        for index in range(0, len(pairs), 2):
            row = self.records.rows.get(pairs[index])
            if row is None:
                raise Fault(f"The row {quoted(pairs[index])} is not listed in ROWS.")
            if row in values:
                raise Fault(f"The row {quoted(pairs[index])} gets a second value here.")
            values[row] = number_in(pairs[index + 1])

    def _merged(self, sets: dict[str, dict[Key, float]]) -> dict[Key, float]:
        """A set that repeats an earlier one's rows is an alternative; any other adds to them."""
        merged: dict[Key, float] = {}
        for name, values in sets.items():
            is_alternative = not merged.keys().isdisjoint(values)
            if merged and len(self.records.notes) < 5:
                fate = "left out: it repeats" if is_alternative else "used together with"
                self.records.notes[f"The set {quoted(name)} was {fate} an earlier one."] = None
            merged.update({} if is_alternative else values)
        return merged

    def _bound(self, fields: list[str]) -> None:
        records, kind, rest = self.records, fields[0].upper(), fields[1:]
        if kind in _BOUNDS_WITH_VALUE and len(rest) in (2, 3):
            value = bound_in(rest.pop(), kind)
            lower = None if kind in ("UP", "UI") else value
            upper = None if kind in ("LO", "LI") else value
        elif kind in _BOUNDS_WITHOUT and 1 <= len(rest) <= 3:
            is_unnamed = rest[0] in records.columns and rest[-1] not in records.columns
            rest = rest[: 1 if is_unnamed and len(rest) == 2 else 2]  # any value is idle
            lower, upper = _BOUNDS_WITHOUT[kind]
        elif kind in ("SC", "SI"):
            raise Fault("Semi-continuous variables are not convex, so they are not read.")
        else:
            raise Fault("A line of BOUNDS has a type such as UP, LO or FR, a column and a value.")
        column = self._known_column(rest[-1])
        bounds = _set_called(rest[0] if len(rest) == 2 else "", self.bound_sets)
        if lower is not None:
            bounds[column, "lower"] = lower
        if upper is not None:
            bounds[column, "upper"], self.upper_lines[column] = upper, self.line
        if kind in ("BV", "UI", "LI"):
            records.integers[rest[-1]] = None

    def _quadratic(self, fields: list[str]) -> None:
        if len(fields) not in (3, 5):
            raise Fault(f"A line of {self.section} has two columns and a value.")
        entries, i = self.records.quadratic, self._known_column(fields[0])
        for name, text in zip(fields[1::2], fields[2::2], strict=True):
            j, value = self._known_column(name), number_in(text)
            key = max(i, j), min(i, j)
            if key not in entries:
                entries[key] = value
                if self.section == "QMATRIX" and i != j and value:
                    self.unmirrored[j, i] = self.line
            elif self.section != "QMATRIX":
                raise Fault(f"{self.section} lists each pair once; QMATRIX lists both triangles.")
            elif value != entries[key] or (value and not self.unmirrored.pop((i, j), None)):
                raise Fault("QMATRIX must be symmetric, with each entry given once.")
        limits.require_at_most(len(entries), limits.NONZEROS, "nonzero coefficients")

    def _known_column(self, name: str) -> int:
        if name not in self.records.columns:
            raise Fault(f"The column {quoted(name)} is not listed in COLUMNS.")
        return self.records.columns[name]

    def _objective(self) -> str:
        records = self.records
        free = (name for name, row in records.rows.items() if records.row_types[row] == "N")
        return records.objective or next(free, "")

    def _finished(self, rest: list[str]) -> Records:
        records = self.records
        records.objective = self._objective()
        records.rhs, records.ranges = self._merged(self.rhs_sets), self._merged(self.range_sets)
        for (column, side), value in self._merged(self.bound_sets).items():
            (records.lower if side == "lower" else records.upper)[column] = value
        if records.objective and (
            records.objective not in records.rows
            or records.row_types[records.rows[records.objective]] != "N"
        ):
            raise InputError(f"OBJNAME names {quoted(records.objective)}, which is not an N row.")
        for line in self.unmirrored.values():
            cause = "QMATRIX lists both triangles, but this entry has no twin. Use QUADOBJ for one."
            raise InputError(cause, Place(line))
        for column, upper in records.upper.items():
            if upper < 0 and column not in records.lower:
                raise InputError(
                    "This upper bound is below the default lower bound 0, which solvers read in "
                    "different ways. Add an MI line for no lower bound, or an LO line.",
                    Place(self.upper_lines[column]),
                )
        for number, text in enumerate(rest, self.line + 1):
            if text.strip().upper() in _SECTIONS - {"ENDATA"}:
                raise InputError(f"The section {text.strip()} comes after ENDATA.", Place(number))
        return records
