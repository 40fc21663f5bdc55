"""The failure lab's 100 by 100 map, against 10,000 separate solves from the same starts.

    python -m benchmarks.stall_map

Each separate solve is `ipmviz.solve` on the problem already read. Both are timed on one thread.
"""

from __future__ import annotations

import sys
import time

import numpy as np
from threadpoolctl import threadpool_limits

import ipmviz
from ipmviz.studies.failure.lab import Lab
from ipmviz.studies.failure.setting import thesis_example
from ipmviz.studies.failure.start_map import start_map

SIZE = 100
TARGET = 20  # times faster
SAME_GAP = 1e-9


def main() -> int:
    lab = Lab.of(thesis_example())
    began = time.process_time()
    starts = start_map(lab, SIZE)
    together = time.process_time() - began

    problem = lab.run.problem
    settings = [starts.setting_at(np.array([a, b])) for b in starts.up for a in starts.across]
    gaps, statuses = [], []
    began = time.process_time()
    for each in settings:
        trace = ipmviz.solve(problem, each.method, start=each.start, dual_start=each.dual_start)
        gaps.append(trace.steps[-1].gap)
        statuses.append(trace.status)
    apart = time.process_time() - began

    difference = float(np.abs(starts.gap.ravel() - gaps).max())
    same = int(np.sum(starts.status.ravel() == np.array(statuses, dtype=object)))
    print(f"the map          {together:8.3f} s")
    print(f"separate solves  {apart:8.3f} s")
    print(f"ratio            {apart / together:8.0f}   (target {TARGET})")
    print(f"{same} of {len(gaps)} statuses agree; final gaps differ by at most {difference:.1e}")
    return int(apart < TARGET * together or same < len(gaps) or difference > SAME_GAP)


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(main())
