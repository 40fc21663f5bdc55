"""MPS and QPS: the checked records go to HiGHS in one plain form, and its model is checked back."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from ipmviz.problems.arrays import Sparse
from ipmviz.problems.errors import InputError
from ipmviz.problems.integers import relaxation_notes
from ipmviz.problems.model import Problem
from ipmviz.problems.readers.highs import (
    INFINITE_BOUND,
    SMALLEST_KEPT,
    finished,
    from_triangle,
    read_with_highs,
)
from ipmviz.problems.readers.mps_records import Records, records_of
from ipmviz.problems.wording import listed


def read_mps(text: str, *, relax: bool = False) -> Problem:
    records = records_of(text.split("\n"))
    if not records.columns:
        raise InputError("The file holds no variables: its section COLUMNS is missing or empty.")
    notes = [*records.notes, *relaxation_notes(list(records.integers), relax)]
    notes += _bound_marked_integers(records) + _notes_on_free_rows(records)
    reading = read_with_highs("\n".join(_plain_lines(records)), ".mps")
    if reading.problem is None:
        cause = reading.complaints[0].partition(":")[2].strip() if reading.complaints else ""
        raise InputError(f"HiGHS cannot read this file. {cause}")
    return finished(_restored(reading.problem, records), notes)


def _bound_marked_integers(records: Records) -> list[str]:
    unbounded = [
        name
        for name in records.integers
        if records.columns[name] not in records.lower and records.columns[name] not in records.upper
    ]
    records.upper.update((records.columns[name], 1.0) for name in unbounded)
    note = f"An integer column with no bound lies between 0 and 1 in MPS: {listed(unbounded)}."
    return [note] if unbounded else []


def _notes_on_free_rows(records: Records) -> list[str]:
    free = [name for name, row in records.rows.items() if records.row_types[row] == "N"]
    if not free:
        return ["The file has no N row, so its objective has no linear part."]
    others = [name for name in free if name != records.objective]
    return [f"N rows besides the objective were left out: {listed(others)}."] if others else []


def _plain_lines(records: Records) -> Iterator[str]:
    """Free MPS with numbered names, which HiGHS cannot take in two ways."""
    names = {row: f"r{row}" for row, kind in enumerate(records.row_types) if kind != "N"}
    yield from ("NAME", "OBJSENSE", " MAX" if records.maximize else " MIN", "ROWS", " N cost")
    yield from (f" {records.row_types[row]} {name}" for row, name in names.items())
    # A range of 1e20 means none, though 1e20 less a right side might pass for a number.
    sizes = {row: x * 10 if abs(x) >= INFINITE_BOUND else x for row, x in records.ranges.items()}
    ranges = [f" set {names[row]} {x!r}" for row, x in sizes.items() if row in names]
    objective = records.rows.get(records.objective, -1)
    yield "COLUMNS"
    for j, entries in enumerate(records.entries):
        yield f" c{j} cost {entries.get(objective, 0.0)!r}"
        yield from (f" c{j} {names[row]} {x!r}" for row, x in entries.items() if row in names)
    names[objective] = "cost"
    yield "RHS"
    yield from (f" set {names[row]} {x!r}" for row, x in records.rhs.items() if row in names)
    yield from ("RANGES", *ranges, "BOUNDS")
    for j, x in records.lower.items():
        yield f" LO set c{j} {x!r}" if math.isfinite(x) else f" MI set c{j}"
    yield from (f" UP set c{j} {x!r}" for j, x in records.upper.items() if math.isfinite(x))
    if records.quadratic:
        yield "QUADOBJ"
        yield from (f" c{j} c{i} {x!r}" for (i, j), x in records.quadratic.items())
    yield "ENDATA\n"


def _restored(problem: Problem, records: Records) -> Problem:
    """The file's own names, and the tiny coefficients that HiGHS drops."""
    kept = [row for row, kind in enumerate(records.row_types) if kind != "N"]
    n, all_names = len(records.columns), list(records.rows)
    starts = np.cumsum([0, *map(len, records.entries)])
    rows = np.array([row for entries in records.entries for row in entries], dtype=int)
    values = np.array([x for entries in records.entries for x in entries.values()], dtype=float)
    A = sparse.csc_array((values, rows, starts), shape=(len(all_names), n)).tocsr()
    A = A[np.array(kept, dtype=int)]
    A.eliminate_zeros()
    i, j = np.array(list(records.quadratic), dtype=int).reshape(-1, 2).T
    triangle = sparse.csr_array((list(records.quadratic.values()), (i, j)), (n, n), dtype=float)
    triangle.eliminate_zeros()
    Q, zero = from_triangle(triangle), sparse.csr_array((n, n))
    _require_same(problem.A, A)
    _require_same(*(zero if each is None else each for each in (problem.Q, Q)))
    return replace(
        problem,
        variables=tuple(records.columns),
        row_names=tuple(all_names[row] for row in kept),
        A=A,
        Q=Q,
        title=records.title,
    )


def _require_same(read: Sparse, written: Sparse) -> None:
    if read.shape != written.shape or np.any(np.abs((read - written).data) > SMALLEST_KEPT):
        raise InputError("HiGHS returned a model that differs from the file, so it is not used.")
