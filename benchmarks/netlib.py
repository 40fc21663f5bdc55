"""The default method on the Netlib files, against HiGHS's interior-point solver and CVXOPT.

    python -m benchmarks.netlib [FOLDER]

Each time is the least of several runs on one thread, from the problem in memory to the answer.
HiGHS runs as a user gets it, with presolve, but without crossover. The last lines are the peak
memory of recording a short and a very long trace on the largest file.
"""

from __future__ import annotations

import sys
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import cvxopt
import highspy
import numpy as np
from threadpoolctl import threadpool_limits

import ipmviz
from ipmviz.problems.arrays import Sparse

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "problems" / "netlib"
REPEATS = 5


def timed(prepare: Callable[[], Callable[[], Any]], repeats: int = REPEATS) -> tuple[float, Any]:
    best = np.inf
    for _ in range(repeats):
        run = prepare()
        began = time.perf_counter()
        result = run()
        best = min(best, time.perf_counter() - began)
    return best, result


def our_run(problem: ipmviz.Problem) -> Callable[[], ipmviz.Trace]:
    return partial(ipmviz.solve, replace(problem))  # a copy, with nothing cached


def highs_run(path: Path) -> Callable[[], int]:
    highs = highspy.Highs()
    options = {"output_flag": False, "solver": "ipm", "run_crossover": "off", "threads": 1}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.readModel(str(path))

    def run() -> int:
        highs.run()
        return int(highs.getInfo().ipm_iteration_count)

    return run


def cvxopt_run(problem: ipmviz.Problem) -> Callable[[], bool]:
    def converted(matrix: Sparse) -> Any:
        entries = matrix.tocoo()
        return cvxopt.spmatrix(
            entries.data, entries.row.tolist(), entries.col.tolist(), matrix.shape
        )

    data = [cvxopt.matrix(problem.sign * problem.c)]
    for constraints in (problem.walls, problem.equalities):
        if len(constraints):
            data += [converted(constraints.matrix), cvxopt.matrix(constraints.rhs)]

    def run() -> bool:
        try:
            return bool(
                cvxopt.solvers.lp(*data, options={"show_progress": False})["status"] == "optimal"
            )
        except (ValueError, ArithmeticError):  # it refuses dependent rows
            return False

    return run


def main(folder: Path) -> None:
    problems = {path: ipmviz.load(path) for path in sorted(folder.iterdir())}
    ratios: dict[str, list[float]] = {"HiGHS time": [], "HiGHS iterations": [], "CVXOPT time": []}
    print(f"{'file':10}{'ms':>8}{'HiGHS':>8}{'CVXOPT':>8}{'steps':>7}{'HiGHS':>7}")
    for path, problem in problems.items():
        ours, trace = timed(partial(our_run, problem))
        if trace.status != "optimal":
            raise SystemExit(f"{path.name}: {trace.message}")
        highs, iterations = timed(partial(highs_run, path))
        other, solved = timed(partial(cvxopt_run, problem), repeats=2)
        ratios["HiGHS time"].append(ours / highs)
        ratios["HiGHS iterations"].append(trace.iterations / iterations)
        if solved:
            ratios["CVXOPT time"].append(ours / other)
        times = f"{1e3 * ours:8.1f}{1e3 * highs:8.1f}" + (
            f"{1e3 * other:8.1f}" if solved else " " * 8
        )
        print(f"{path.name.split('.')[0]:10}{times}{trace.iterations:7}{iterations:7}")
    for name, values in ratios.items():
        print(f"ours / {name}: {np.exp(np.mean(np.log(values))):.2f} on {len(values)} files")

    largest = max(problems.values(), key=lambda problem: problem.A.nnz)
    for method in ("mehrotra", "pdhg"):
        tracemalloc.start()
        trace = ipmviz.solve(largest, method)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"memory of {method} on the largest file: {peak:.0f} MB, {trace.iterations} steps")


if __name__ == "__main__":
    with threadpool_limits(1):
        main(Path(sys.argv[1]) if len(sys.argv) > 1 else FOLDER)
