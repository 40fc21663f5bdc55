from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pytest

import ipmviz
from ipmviz.methods import driver, registry
from ipmviz.methods.linear import LinearMethod
from ipmviz.methods.method import Step, Stop
from ipmviz.methods.starts import strictly_feasible_pair
from ipmviz.problems.errors import StartError
from ipmviz.problems.form import Farkas, Ray, Status
from ipmviz.problems.point import Point
from tests.reference import broken_guarantees

SQUARE = ipmviz.parse("max 2x + y\nwood: x + y <= 3\n0 <= x <= 2\n0 <= y <= 2")
FEASIBLE_METHODS = [
    "affine-scaling",
    "primal-dual-affine",
    "short-step",
    "long-step",
    "predictor-corrector",
    "kojima-mizuno-yoshise",
]


def method_with(step):
    @dataclass(frozen=True)
    class Scripted(LinearMethod):
        def start(self, lp, request):
            return strictly_feasible_pair(lp, request)

        def step(self, lp, point):
            return step(lp, point)

    return Scripted()


@pytest.mark.parametrize(
    ("step", "status"),
    [
        (lambda lp, p: Step(p), "stalled"),
        (lambda lp, p: Step(Point(p.x, p.y, 0 * p.s)), "stalled"),  # no gap, and no proof
        (lambda lp, p: Step(Point(p.x * np.nan, p.y, p.s)), "numerical_failure"),
        (lambda lp, p: Step(p, certificate=Farkas(-np.ones(lp.m))), "stalled"),
        (lambda lp, p: Step(p, certificate=Ray(p.x, np.ones(lp.n))), "stalled"),
    ],
)
def test_a_method_cannot_talk_its_way_to_an_answer(step, status):
    trace = ipmviz.solve(SQUARE, method_with(step))
    assert trace.status == status
    assert np.isfinite(trace.steps[-1].x).all()
    assert "mehrotra" in trace.message


@pytest.mark.parametrize(("reached", "status"), [(1e-7, "optimal"), (1e-4, "stalled")])
def test_a_practical_method_concedes_a_little_accuracy_and_says_so(monkeypatch, reached, status):
    near = ipmviz.solve(SQUARE, "short-step", tol=reached).steps[-1].point
    stuck = method_with(lambda lp, p: Step(near))
    assert ipmviz.solve(SQUARE, stuck).status == "stalled"
    monkeypatch.setattr(type(stuck), "concedes", True)
    trace = ipmviz.solve(SQUARE, stuck)
    assert trace.status == status
    assert ("kept it from the 1e-08" in trace.message) == (status == "optimal")


def test_a_method_cannot_stop_with_an_answer():
    with pytest.raises(ValueError, match="checked"):
        Stop(Status.OPTIMAL, "trust me")


def test_phase_one_is_not_fooled_by_a_nearly_feasible_problem(shared_problems):
    problem = ipmviz.load(shared_problems / "infeasible" / "klein1.mps")
    assert ipmviz.solve(problem, "long-step").status == "infeasible"


def test_limits():
    assert ipmviz.solve(SQUARE, "short-step", max_iter=3).iterations == 3
    assert ipmviz.solve(SQUARE, "short-step", max_iter=3).status == "iteration_limit"
    assert ipmviz.solve(SQUARE, time_limit=0).status == "time_limit"


def test_a_long_trace_keeps_its_guarantees_without_its_directions(monkeypatch):
    monkeypatch.setattr(driver, "DIRECTIONS_KEPT", 1000)
    last = ipmviz.solve(SQUARE, "short-step").steps[-2]
    assert last.step.direction is None
    assert [guarantee.holds for guarantee in last.guarantees] == [True, True]


@pytest.mark.parametrize("method", FEASIBLE_METHODS)
class TestMethodsThatNeedAnInterior:
    @pytest.mark.parametrize("start", [[0.01, 0.01], [1.999, 0.001], [1.0, 1.9999], [0.5, 1]])
    def test_any_start_inside_is_the_first_iterate(self, method, start):
        trace = ipmviz.solve(SQUARE, method, start=start)
        assert trace.steps[0].v == pytest.approx(start)
        assert (trace.status, trace.objective) == ("optimal", pytest.approx(5))
        assert broken_guarantees(trace) == []

    def test_the_analytic_centre_is_a_start_like_any_other(self, method):
        box = ipmviz.parse("max 0.3x + 0.7y\n0.1 <= x <= 0.7\n0.1 <= y <= 0.3")
        assert ipmviz.solve(box, method, start=[0.4, 0.2]).objective == pytest.approx(0.42)

    def test_phase_one_survives_a_step_that_rounds_to_just_under_one(self, method):
        problem = ipmviz.parse("min a + b + c\na - b = 0\na, b, c >= 0")
        assert ipmviz.solve(problem, method).status == "optimal"

    def test_a_start_outside_names_what_it_breaks(self, method):
        with pytest.raises(StartError, match=r"wood.*by 0\.8") as error:
            ipmviz.solve(SQUARE, method, start=[1.9, 1.9])
        assert error.value.broken == ("wood",)

    def test_no_interior_is_said_with_a_method_that_works(self, method):
        trace = ipmviz.solve(ipmviz.load("no-interior"), method)
        assert trace.status == "not_applicable"
        assert "region has no interior" in trace.message
        assert "mehrotra" in trace.message

    def test_each_step_is_its_length_times_its_direction(self, method):
        steps = ipmviz.solve(SQUARE, method, start=[0.2, 0.3]).steps
        for before, after in pairwise(steps):
            step = after.step
            assert after.x == pytest.approx(before.x + step.length * step.direction.dx)
            if step.parts:
                assert sum(part.dx for part in step.parts.values()) == pytest.approx(
                    step.direction.dx
                )


@pytest.mark.parametrize("method", FEASIBLE_METHODS[2:])
def test_the_gap_keeps_below_the_theorys_line(method):
    trace = ipmviz.solve(SQUARE, method)
    gaps = np.array([step.gap for step in trace.steps])
    first = trace.steps[0].point
    bound = trace.method.gap_bound(trace.form, first, np.arange(len(gaps)))
    assert np.all(gaps <= bound * (1 + 1e-6))
    assert trace.iterations <= trace.method.iteration_bound(trace.form, first, gaps[-1]) + 1


def test_outside_the_theorys_range_a_guarantee_is_shown_but_not_promised():
    trace = ipmviz.solve(SQUARE, "short-step", beta=0.05, delta=1.5)
    assert any(not g.holds and not g.promised for step in trace.steps for g in step.guarantees)
    assert broken_guarantees(trace) == []


def test_a_method_of_another_class_is_not_applicable():
    disc = ipmviz.parse("max x + y\nx^2 + y^2 <= 2")
    trace = ipmviz.solve(disc, "long-step")
    assert (trace.status, trace.objective) == ("not_applicable", None)
    assert registry.default_method(disc).id in trace.message
