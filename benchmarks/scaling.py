"""Ten times the constraints, or ten times the steps, costs at most twelve times as much.

    python -m benchmarks.scaling

A run is the solve, the scene as the app opens it, and its packing for the browser. Time is CPU
time, the least of a few rounds, each on a problem that no cache has seen. Memory is Python's and
NumPy's peak.
"""

from __future__ import annotations

import time
import tracemalloc
from collections.abc import Callable
from itertools import count, pairwise

import numpy as np
from scipy import sparse

import ipmviz
from ipmviz.figures.build import Options, scene_of
from ipmviz.methods.trace import Trace
from ipmviz.player.payload import pack

LIMIT = 12.0
ROUNDS = 3
_turns = count(1)


def polygon(sides: int) -> ipmviz.Problem:
    """A regular polygon, turned a little further each time."""
    angles = (np.arange(sides) + 0.01 * next(_turns)) * 2 * np.pi / sides
    A = sparse.csr_array(np.column_stack([np.cos(angles), np.sin(angles)]))
    rows, free = (np.full(sides, -np.inf), np.ones(sides)), np.full(2, np.inf)
    return ipmviz.Problem(
        ("x", "y"), True, np.array([1.0, 2.0]), A, *rows, ("",) * sides, -free, free
    )


def with_constraints(sides: int) -> Trace:
    return ipmviz.solve(polygon(sides))


def with_steps(steps: int) -> Trace:
    trace = ipmviz.solve(
        polygon(6),
        "short-step",
        delta=0.01,
        max_iter=steps,
        tol=1e-12,
    )
    if trace.iterations != steps:
        raise SystemExit(f"The run ended after {trace.iterations} steps, not {steps}.")
    return trace


def cost(run: Callable[[int], Trace], size: int) -> tuple[float, float, float]:
    """Seconds, peak megabytes, and megabytes sent to the browser."""

    def whole() -> int:
        return len(pack(scene_of(run(size), Options(everything=False, editable=True))))

    seconds = []
    for _ in range(ROUNDS if size < 10_000 else 1):
        began = time.process_time()
        whole()
        seconds.append(time.process_time() - began)
    tracemalloc.start()
    sent = whole()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(seconds), peak / 1e6, sent / 1e6


def main() -> None:
    scene_of(with_constraints(5))  # imports, paid once
    worst = 0.0
    print(f"{'':<20}{'seconds':>9}{'peak MB':>9}{'sent MB':>9}{'× time':>9}{'× memory':>10}")
    for name, run, sizes in (
        ("constraints", with_constraints, (20, 200, 2000)),
        ("steps", with_steps, (50, 500, 5000)),
    ):
        costs = [cost(run, size) for size in sizes]
        growth = [(b[0] / a[0], b[1] / a[1]) for a, b in pairwise(costs)]
        for size, row, ratios in zip(sizes, costs, [(), *growth], strict=True):
            numbers = "".join(f"{value:9.2f}" for value in (*row, *ratios))
            print(f"{f'{size} {name}':<20}{numbers}")
        worst = max(worst, *(max(ratios) for ratios in growth))
    print(f"Tenfold costs at most {worst:.1f} times as much; the limit is {LIMIT:g}.")
    raise SystemExit(worst > LIMIT)


if __name__ == "__main__":
    main()
