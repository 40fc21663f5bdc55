"""A linear problem gathered one constraint at a time, as text and tables give it."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ipmviz.problems import limits
from ipmviz.problems.arrays import Vector
from ipmviz.problems.model import Problem


class Row(NamedTuple):
    name: str
    coefficients: Mapping[str, float]
    lower: float
    upper: float


@dataclass
class Draft:
    maximize: bool = False
    costs: Mapping[str, float] = field(default_factory=dict)
    offset: float = 0.0
    rows: list[Row] = field(default_factory=list)
    lower: dict[str, float] = field(default_factory=dict)
    upper: dict[str, float] = field(default_factory=dict)
    start: dict[str, float] | None = None

    def problem(self, variables: Sequence[str], title: str, notes: Iterable[str]) -> Problem:
        counts = [len(row.coefficients) for row in self.rows]
        limits.require_size(len(variables), len(self.rows), sum(counts))
        index = {name: j for j, name in enumerate(variables)}
        values = np.array([x for row in self.rows for x in row.coefficients.values()], dtype=float)
        columns = np.array([index[name] for row in self.rows for name in row.coefficients], int)
        shape = (len(self.rows), len(variables))
        A = sparse.csr_array((values, columns, np.cumsum([0, *counts])), shape=shape)
        A.eliminate_zeros()
        A.sort_indices()

        def vector(given: Mapping[str, float], default: float) -> Vector:
            return np.array([given.get(name, default) for name in variables], dtype=float) + 0.0

        return Problem(
            variables=tuple(variables),
            maximize=self.maximize,
            c=vector(self.costs, 0.0),
            A=A,
            row_lower=np.array([row.lower for row in self.rows], dtype=float) + 0.0,
            row_upper=np.array([row.upper for row in self.rows], dtype=float) + 0.0,
            row_names=tuple(row.name for row in self.rows),
            lower=vector(self.lower, -math.inf),
            upper=vector(self.upper, math.inf),
            offset=self.offset + 0.0,
            title=title,
            notes=tuple(dict.fromkeys(notes)),
            start=None if self.start is None else vector(self.start, 0.0),
        )


def natural_order(names: Iterable[str]) -> list[str]:
    """Order of first appearance, with each family (x1, x2, x10; x, y, z) sorted in its places."""
    ordered = list(dict.fromkeys(names))
    places: dict[str, list[int]] = {}
    for place, name in enumerate(ordered):
        family = {"y": "x", "z": "x", "Y": "X", "Z": "X"}.get(name) or re.sub(r"\d+", "0", name)
        places.setdefault(family, []).append(place)
    for family_places in places.values():
        members = sorted((ordered[place] for place in family_places), key=_numbers_in)
        for place, name in zip(family_places, members, strict=True):
            ordered[place] = name
    return ordered


def _numbers_in(name: str) -> tuple[list[int], str]:
    return [int(digits) for digits in re.findall(r"\d+", name)], name
