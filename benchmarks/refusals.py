"""How soon oversized input is refused, under a cap on memory, against the two seconds promised.

python -m benchmarks.refusals
"""

import gzip
import io
import sys
import time
import zipfile
from collections.abc import Callable

from ipmviz.problems import limits
from ipmviz.problems.errors import InputError
from ipmviz.problems.reading import read

PROMISED_SECONDS = 2.0
MEMORY_CAP = 2 * 2**30  # bytes of address space, the libraries included


def swelling_workbook() -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 100_000_000)
    return file.getvalue()


def crowded_mps() -> bytes:
    rows = "".join(f" L r{i}\n" for i in range(10))
    pairs = range(0, 10, 2)
    columns = (f" x{j} r{i} 1 r{i + 1} 2\n" for j in range(limits.NONZEROS // 9) for i in pairs)
    return f"ROWS\n N cost\n{rows}COLUMNS\n{''.join(columns)}ENDATA\n".encode()


CASES: dict[str, tuple[str, Callable[[], bytes]]] = {
    "9^9^9^9": ("a.txt", lambda: b"max 9^9^9^9 x"),
    "ten thousand brackets": ("a.txt", lambda: b"max " + b"(" * 10_000 + b"x" + b")" * 10_000),
    "too many symbols": ("a.txt", lambda: b"max " + b"x+" * 200_000 + b"x"),
    "too many curved terms": ("a.txt", lambda: b"max x\n" + b"x^2<=1\n" * 9_000),
    "a gzip of 2 GB": ("a.mps.gz", lambda: gzip.compress(b" " * 20_000_000) * 100),
    "a workbook of 100 MB": ("a.xlsx", swelling_workbook),
    "too many cells": ("a.csv", lambda: b"a,1,<=,1\n" * 50_000),
    "too many nonzeros in MPS": ("a.mps", crowded_mps),
}


def main() -> int:
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    slowest = 0.0
    for title, (filename, make) in CASES.items():
        data, began = make(), time.process_time()
        try:
            read(data, filename)
        except InputError:
            seconds = time.process_time() - began
        else:
            raise SystemExit(f"{title}: not refused")
        print(f"{title:26} {seconds:5.2f} s")
        slowest = max(slowest, seconds)
    print(f"slowest / promised: {slowest / PROMISED_SECONDS:.2f}")
    return int(slowest > PROMISED_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
