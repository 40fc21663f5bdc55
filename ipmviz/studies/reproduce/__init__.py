"""The papers' printed figures beside what this code obtains. One module a paper."""

from __future__ import annotations

import importlib
import inspect
import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

from ipmviz.methods.parameters import Value

Figure: TypeAlias = float | int | str | None

FIRST = "wei"  # listed ahead of the rest, which follow by name


@dataclass(frozen=True)
class Run:
    """How to open the run that a figure comes from."""

    problem: str  # a gallery id
    method: str
    parameters: Mapping[str, Value] = field(default_factory=dict)
    tol: float | None = None


@dataclass(frozen=True)
class Row:
    source: str  # author, year, section
    quantity: str
    printed: Figure
    obtained: Figure
    agrees: bool | None  # None: it could not be computed, and the note says why
    note: str = ""  # why they differ, wherever they do
    run: Run | None = None


def rows(cosmesis: Path | None = None) -> list[Row]:
    """Every module's rows. `cosmesis` goes to those whose `rows` has a parameter of that name."""
    names = [module.name for module in pkgutil.iter_modules(__path__)]
    gathered: list[Row] = []
    for name in sorted(names, key=lambda name: (name != FIRST, name)):
        if source := getattr(importlib.import_module(f"{__name__}.{name}"), "rows", None):
            wants_data = "cosmesis" in inspect.signature(source).parameters
            gathered += source(cosmesis=cosmesis) if wants_data else source()
    return gathered
