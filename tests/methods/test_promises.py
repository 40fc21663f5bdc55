"""A guarantee can fail, and the bounds that the pictures draw do hold."""

from dataclasses import replace

import numpy as np
import pytest

import ipmviz
from ipmviz.methods.method import MAIN
from ipmviz.methods.parameters import parameters_of
from ipmviz.methods.registry import methods
from tests.reference import broken_guarantees
from tests.reliability import lp_methods, random_cases, record_of

POLYGON = ipmviz.load("polygon")
OF_THE_PAPERS = [
    *("karmarkar", "gonzaga", "ye", "todd-ye", "tuncel-1", "tuncel-2"),
    *("mizuno-kojima-todd", "freund", "self-dual"),
]
VARIANTS = [
    (id, parameter.name, value)
    for id in [*OF_THE_PAPERS, "simplex", "ellipsoid"]
    for parameter in parameters_of(methods()[id])
    for value in parameter.choices[1:]
    if (id, value) != ("freund", "theory")  # thousands of steps; it has a test of its own
]


def late_step(method):
    """A step of the main phase: the trace, the point before it, and the step."""
    trace = ipmviz.solve(POLYGON, method, max_iter=40)
    main = [k for k, each in enumerate(trace.steps) if k and each.step.phase == MAIN]
    k = main[len(main) // 2]
    return trace, trace.steps[k - 1].point, trace.steps[k].step


def failures(trace, before, step):
    with np.errstate(all="ignore"):
        guarantees = trace.method.guarantees(trace.form, before, step)
    return [g for g in guarantees if g.promised and not g.holds]


@pytest.mark.parametrize("method", [id for id in lp_methods() if methods()[id].family != "convex"])
def test_a_step_taken_backwards_fails_a_guarantee(method):
    trace, before, step = late_step(method)
    assert not failures(trace, before, step)
    assert failures(trace, step.point, replace(step, point=before))


@pytest.mark.parametrize("method", OF_THE_PAPERS)
def test_a_step_that_grazes_a_wall_fails_a_guarantee(method):
    trace, before, step = late_step(method)
    name = "z" if method == "self-dual" else "x"
    values = getattr(step.point, name).copy()
    values[(values * step.point.s if name == "x" else values).argmin()] *= 1e-30
    assert failures(trace, before, replace(step, point=replace(step.point, **{name: values})))


@pytest.mark.parametrize(("method", "name", "value"), VARIANTS)
def test_every_other_rule_keeps_its_promises(method, name, value):
    record = record_of(method, random_cases()[:7], **{name: value})
    assert not (record.wrong or record.broken or record.missed or record.undecided)


@pytest.mark.parametrize("method", [*OF_THE_PAPERS, "simplex", "ellipsoid"])
@pytest.mark.parametrize("problem", ["polygon", "polytope-3d", "tuncel-degenerate"])
def test_a_run_stays_within_the_bound_of_its_theory(method, problem):
    trace = ipmviz.solve(ipmviz.load(problem), method)
    assert trace.status == "optimal" and not broken_guarantees(trace)
    first = next(k for k, each in enumerate(trace.steps[1:]) if each.step.phase == MAIN)
    start, gaps = trace.steps[first].point, np.array([each.gap for each in trace.steps[first:]])
    line = trace.method.gap_bound(trace.form, start, np.arange(len(gaps), dtype=float))
    assert line is None or np.all(gaps <= line * (1 + 1e-9))
    steps = trace.method.iteration_bound(trace.form, start, gaps[-1])
    assert steps is None if method == "mizuno-kojima-todd" else len(gaps) - 1 <= steps
