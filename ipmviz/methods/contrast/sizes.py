"""The largest problem for a method that starts from a dense copy of A."""

from __future__ import annotations

from ipmviz.methods.method import Stop
from ipmviz.problems.form import Status
from ipmviz.problems.standard import StandardLP

MOST_ENTRIES = 5_000_000  # a dense factorisation of this size takes some seconds


def require_small(lp: StandardLP) -> None:
    if lp.m * lp.n > MOST_ENTRIES:
        message = f"This plain version works on a dense matrix, and {lp.m} by {lp.n} is too large."
        raise Stop(Status.NOT_APPLICABLE, message)
