import csv
import io
import json
import re
from dataclasses import replace

import numpy as np
import pytest

import ipmviz
from ipmviz.classroom.exports import export


def trace_with(names, method="mehrotra"):
    problem = ipmviz.parse("max 3x + 2y\nx + y <= 4\nx <= 3\nx, y >= 0")
    return ipmviz.solve(replace(problem, variables=names), method)


def cells(data, delimiter=","):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=delimiter))


def test_the_csv_has_every_iterate_to_the_last_digit():
    trace = trace_with(("x", "größe"))
    header, *rows = cells(export(trace, ".csv"))
    assert header[:5] == ["iteration", "x", "größe", "objective", "gap"]
    expected = [[k, *each.v, each.objective, each.gap] for k, each in enumerate(trace.steps)]
    np.testing.assert_array_equal(np.array([row[:5] for row in rows], dtype=float), expected)


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-1+1", "@SUM(A1)", " =1", "\t=1", "a;=1+1;"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_cell_of_the_csv_is_a_formula(name, delimiter):
    header = cells(export(trace_with((name, "y")), ".csv"), delimiter)[0]
    assert name in delimiter.join(header).replace("'", "")
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in header)


def test_a_name_is_only_text_in_the_latex_table():
    trace = trace_with((r"\input{a}&%$#_^~", "x12"))
    lines = export(trace, ".tex").decode().splitlines()
    header, *rows = (line for line in lines if line.endswith(r"\\"))
    escaped = r"\textbackslash{}input\{a\}\&\%\$\#\_\textasciicircum{}\textasciitilde{}"
    assert header.startswith(f"$k$ & {escaped} & $x_{{12}}$ & objective")
    assert len(rows) == len(trace.steps)
    assert {len(re.split(r"(?<!\\)&", row)) for row in (header, *rows)} == {6}
    assert float(rows[-1].split(" & ")[3].strip("$")) == pytest.approx(11)


def test_a_long_run_gets_a_table_that_breaks_across_pages():
    assert rb"\begin{longtable}" in export(trace_with(("x", "y"), "short-step"), "TEX")


def test_the_json_is_strict_and_has_the_steps():
    trace = trace_with(("x", "y"))
    data = json.loads(export(trace, ".json"), parse_constant=pytest.fail)
    assert [step["variables"] for step in data["steps"]] == [s.variables for s in trace.steps]


@pytest.mark.parametrize("suffix", [".html", ".csv", ".tex", ".json"])
@pytest.mark.parametrize("id", ["infeasible", "unbounded", "no-interior"])
def test_a_run_that_never_started_is_exported_too(id, suffix):
    trace = ipmviz.solve(ipmviz.load(id), "short-step")
    assert not trace.started
    assert len(export(trace, suffix)) > 50


def test_an_unknown_suffix_names_the_known_ones():
    with pytest.raises(ipmviz.InputError, match=r"\.html, \.csv, \.tex and \.json"):
        export(trace_with(("x", "y")), ".pdf")
