"""The papers' printed figures beside what this code obtains. One module a paper."""

from __future__ import annotations

import importlib
import inspect
import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import TypeAlias

from ipmviz.methods.parameters import Value

Figure: TypeAlias = float | int | str | None

FIRST = ("wei", "ng_linear")  # listed ahead of the rest, which follow by name


@dataclass(frozen=True)
class Run:
    """How to open the run that a figure comes from."""

    problem: str | None  # a gallery id; None is the cosmesis table that the user gave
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
    """Every module's rows."""
    return [row for name in sources() for row in rows_of(name, cosmesis)]


def sources() -> list[str]:
    names = {module.name for module in pkgutil.iter_modules(__path__)} - {*FIRST}
    return [name for name in (*FIRST, *sorted(names)) if hasattr(_module(name), "rows")]


def wants_cosmesis(source: str) -> bool:
    return "cosmesis" in inspect.signature(_module(source).rows).parameters


def rows_of(source: str, cosmesis: Path | None = None) -> list[Row]:
    """One module's rows. `cosmesis` goes to it if its `rows` has a parameter of that name."""
    gather = _module(source).rows
    return list(gather(cosmesis=cosmesis) if wants_cosmesis(source) else gather())


def _module(name: str) -> ModuleType:
    return importlib.import_module(f"{__name__}.{name}")
