import csv
from dataclasses import replace

import numpy as np
import pytest

import ipmviz
from tests.reference import agrees, broken_guarantees, highs_answer, random_lp
from tests.variations import asking_too_much, dual_of, rescaled


def listed(folder, prefixes=("",)):
    with (folder / "index.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith(prefixes)]
    assert rows
    for row in rows:
        objective = float(row["objective"]) if row["objective"] else None
        yield row["file"], ipmviz.load(folder / row["file"]), row["status"], objective


def wrong(cases):
    return [name for name, problem, *answer in cases if not agrees(ipmviz.solve(problem), *answer)]


def test_every_small_awkward_problem(shared_problems):
    assert wrong(listed(shared_problems / "small")) == []


def test_every_netlib_file_as_it_is_and_in_other_units(shared_problems):
    cases = list(listed(shared_problems, ("netlib", "infeasible")))
    assert wrong(cases) == []
    assert wrong((name, rescaled(problem, 1), *answer) for name, problem, *answer in cases) == []


def test_netlib_files_made_infeasible_and_turned_into_their_duals(shared_problems):
    cases = list(listed(shared_problems, ("netlib/a", "netlib/b", "netlib/s", "netlib/v")))
    assert wrong((name, dual_of(p), status, value) for name, p, status, value in cases) == []
    cut = ((name, asking_too_much(p, value), "infeasible", None) for name, p, _, value in cases)
    assert wrong(cut) == []


@pytest.mark.parametrize("name", ["sc50a.mps", "adlittle.mps", "share2b.mps", "e226.mps.gz"])
def test_a_narrow_infeasibility_is_proved(shared_problems, name):
    problem = ipmviz.load(shared_problems / "netlib" / name)
    narrow = asking_too_much(problem, ipmviz.solve(problem).objective, fraction=1e-4)
    assert ipmviz.solve(narrow).status == "infeasible"


@pytest.mark.parametrize("kind", ["mixed", "scaled", "degenerate", "infeasible", "unbounded"])
def test_random_problems_agree_with_highs(kind):
    for seed in range(1000, 1060):
        problem = random_lp(seed, kind)
        trace = ipmviz.solve(problem)
        assert agrees(trace, *highs_answer(problem), tolerance=1e-8), seed
        assert broken_guarantees(trace) == [], seed


@pytest.mark.parametrize("far", [1e6, 1e9, 1e12])
def test_huge_bounds_that_stand_for_none_cost_no_digits(far):
    for seed in range(40):
        problem = random_lp(seed, "mixed")
        status, objective = highs_answer(problem)
        lower, upper = np.maximum(problem.lower, -far), np.minimum(problem.upper, far)
        if status != "unbounded":
            trace = ipmviz.solve(replace(problem, lower=lower, upper=upper))
            assert agrees(trace, status, objective), seed


def test_the_answer_is_the_vertex_itself():
    trace = ipmviz.solve(ipmviz.parse("max 3x + 2y\nx + y <= 4\nx <= 3\nx, y >= 0"))
    assert trace.variables == pytest.approx({"x": 3, "y": 1}, abs=1e-12)


def test_a_start_outside_the_region_is_explained_and_used():
    trace = ipmviz.solve(ipmviz.parse("max x + y\nwood: x + 2y <= 4\nx, y >= 0"), start=[5, 5])
    assert "wood" in trace.steps[0].step.sentence
    assert trace.steps[0].variables == pytest.approx({"x": 5, "y": 5})
    assert trace.objective == pytest.approx(4)
