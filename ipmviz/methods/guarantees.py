"""A guarantee: an inequality that a method's theory promises, beside what was observed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

ROUNDING = 1e-6  # relative; the last steps of a run work with differences of nearly equal numbers


@dataclass(frozen=True)
class Guarantee:
    """`observed relation bound`. Outside the theory's range it is shown, but not `promised`."""

    name: str
    observed: float
    relation: Literal["≤", "≥", "=", ">"]
    bound: float
    promised: bool = True
    noise: float = 0.0  # the absolute error of `observed`, where rounding can dominate it

    def __post_init__(self) -> None:
        for name, kind in (("observed", float), ("bound", float), ("promised", bool)):
            object.__setattr__(self, name, kind(getattr(self, name)))

    @property
    def holds(self) -> bool:
        excess, allowed = self.observed - self.bound, ROUNDING * abs(self.bound) + self.noise
        if self.relation == ">":
            return excess > 0
        return bool({"≤": excess, "≥": -excess, "=": abs(excess)}[self.relation] <= allowed)
