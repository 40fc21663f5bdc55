"""Every method that takes an LP, on the gallery and on 200 seeded random LPs, against HiGHS.

    python -m benchmarks.reliability [METHOD]...

"Solved" counts the problems that have an optimum and meet the method's assumptions; "no interior"
those that it declined, where HiGHS confirms that the primal or the dual has none. The exit code is
1 if any answer was wrong or any promised guarantee failed.
"""

from __future__ import annotations

import sys
from statistics import median

from threadpoolctl import threadpool_limits

from tests.reliability import gallery_cases, lp_methods, random_cases, record_of

COLUMNS = (
    "method",
    "solved",
    "no interior",
    "no optimum, proved",
    "wrong",
    "broken promises",
    "median steps",
    "CPU s",
)


def main(methods: list[str]) -> int:
    cases, faults = gallery_cases() + random_cases(), []
    print(f"| {' | '.join(COLUMNS)} |\n{'|---' * len(COLUMNS)}|")
    for method in methods or lp_methods():
        record = record_of(method, cases)
        cells = (
            f"`{method}`",
            f"{len(record.solved)} of {len(record.solved + record.missed)}",
            len(record.refused),
            f"{len(record.certified)} of {len(record.certified + record.undecided)}",
            len(record.wrong),
            len(record.broken),
            f"{median(record.iterations or [0]):.0f}",
            f"{record.seconds:.1f}",
        )
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
        faults += [f"{method}, {fault}" for fault in record.wrong + record.broken]
    print(*faults, sep="\n", end="\n" if faults else "")
    return 1 if faults else 0


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(main(sys.argv[1:]))
