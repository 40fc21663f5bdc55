"""A linear program as a grid of coefficients."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from ipmviz.problems.errors import InputError
from ipmviz.problems.model import Problem
from ipmviz.problems.readers.table import cells_of, problem_of_cells
from ipmviz.problems.wording import quoted
from ipmviz.problems.writers.text import problem_text
from ipmviz.ui import plain
from ipmviz.ui.playground.workspace import Workspace

Cells = list[list[str]]

MOST_VARIABLES = 100
_CELLS, _EDITIONS = "grid-cells", "grid-editions"
HOW = (
    "Double-click a cell to change it, or paste from a spreadsheet. An empty coefficient is 0, and "
    "an empty bound is none. The last line adds a constraint. Applying rewrites the text."
)


def open_dialog(workspace: Workspace, problem: Problem) -> None:
    st.session_state.pop(_CELLS, None)
    _dialog(workspace, problem)


@st.dialog("Coefficients", width="large", on_dismiss="rerun")
def _dialog(workspace: Workspace, problem: Problem) -> None:
    try:
        if _CELLS not in st.session_state:
            _load(_cells(problem))
    except InputError as error:
        plain.refusal(error)
        return
    st.caption(HOW)
    cells = _edited(st.session_state[_CELLS])
    with st.container(horizontal=True):
        is_applied = st.button("Apply", type="primary")
        if st.button("Add a variable", icon=":material/add:"):
            _load(with_variable(cells))
            st.rerun(scope="fragment")
    if is_applied:
        try:
            workspace.rewrite(text_of(cells, problem.title))
        except InputError as error:
            plain.refusal(error)
        else:
            workspace.settle(start=None, dual_start=None)
            st.rerun()


def text_of(cells: Cells, title: str) -> str:
    try:
        return problem_text(replace(problem_of_cells(cells), title=title))
    except InputError as error:
        if error.place is None:
            raise
        column = error.place.column
        where = f", under {quoted(cells[0][column - 1])}" if column else ""
        raise InputError(f"Row {error.place.line}{where}: {error.cause}") from None


def with_variable(cells: Cells) -> Cells:
    """One more column before the relation: a variable that is not negative."""
    name = next(f"x{k}" for k in range(len(cells[0]) - 2, 10**6) if f"x{k}" not in cells[0])
    first = {"lower bound": "0", "start": "1"}
    added = [name, *(first.get(row[0], "") for row in cells[1:])]
    return [[*row[:-2], cell, *row[-2:]] for row, cell in zip(cells, added, strict=True)]


def _cells(problem: Problem) -> Cells:
    if len(problem.variables) > MOST_VARIABLES:
        raise InputError(f"The grid holds at most {MOST_VARIABLES} variables.")
    return cells_of(problem)


def _load(cells: Cells) -> None:
    st.session_state[_CELLS] = cells
    st.session_state[_EDITIONS] = st.session_state.get(_EDITIONS, 0) + 1


def _edited(cells: Cells) -> Cells:
    """The header is the first row of cells, so that variables can be renamed."""
    count = len(cells[0]) - 3
    titles = ["row", *(f"variable {j + 1}" for j in range(count)), "relation", "right side"]
    edited = st.data_editor(
        [dict(zip(titles, row, strict=True)) for row in cells],
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        alt="The coefficients of the linear program",
        key=f"grid-{st.session_state[_EDITIONS]}",
    )
    return [[cell if isinstance(cell, str) else "" for cell in row.values()] for row in edited]
