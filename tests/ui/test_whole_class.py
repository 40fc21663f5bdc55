import re
from contextlib import ExitStack

import numpy as np
import pytest

from ipmviz.classroom.experiment import Experiment, Source
from tests.ui.visitors import Visitor

CLASS = 30


def heavy_experiment():
    """Thousands of short steps, with factors that fill in: far more than the whole class asks."""
    n, rng = 500, np.random.default_rng(0)
    names = [f"x{j}" for j in range(n)]
    rows = [f"{' + '.join([name, *rng.choice(names, 4)])} <= 4" for name in names]
    text = "\n".join([f"max {' + '.join(names)}", *rows, f"{', '.join(names)} >= 0"])
    return Experiment(Source(text), "short-step", {"delta": 0.01}, max_iter=10**6)


def homework(k, price):
    """Its optimum is (k + 1) * price + 1."""
    return f"max {price} own{k}z + y\nown{k}z <= {k + 1}\nown{k}z + y <= {k + 2}\nown{k}z, y >= 0"


def optimum_shown(visitor):
    assert not visitor.of_kind("exception")
    assert "app-error" not in re.sub(r"<style>.*</style>", "", visitor.words(), flags=re.S)
    assert any("player" in each.id for each in visitor.of_kind("bidi_component"))
    return float(re.search(r"Optimal: ([\d.]+)", visitor.words())[1])


def can_cancel(visitor):
    return visitor.of_kind("progress") and any(
        b.label == "Cancel" for b in visitor.of_kind("button")
    )


def test_thirty_visitors_work_apart_while_a_heavy_solve_runs(app_url):
    with ExitStack() as room:
        heavy = room.enter_context(Visitor(app_url, heavy_experiment()))
        heavy.ask()
        heavy.listen(until=can_cancel)

        experiments = [Experiment(Source(homework(k, 2))) for k in range(CLASS)]
        students = [room.enter_context(Visitor(app_url, each)) for each in experiments]
        for student in students:
            student.ask()
        for k, student in enumerate(students):
            student.listen()
            assert optimum_shown(student) == pytest.approx(2 * (k + 1) + 1)
            student.type(homework(k, 3))
        for k, student in enumerate(students):
            student.listen()
            assert optimum_shown(student) == pytest.approx(3 * (k + 1) + 1)
            assert set(re.findall(rb"own(\d+)z", student.heard)) == {b"%d" % k}

        heavy.catch_up()
        assert not heavy.finished
        heavy.click("Gallery")  # a dialog does not wait for the run, which goes on behind it
        heavy.listen()
        heavy.ask()
        heavy.listen(until=can_cancel)
        heavy.click("Cancel")
        heavy.listen()
        assert "Cancelled at iteration" in heavy.words()
        assert any("player" in each.id for each in heavy.of_kind("bidi_component"))
