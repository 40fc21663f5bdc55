"""Pictures of a method's own, and the views of problems that are not linear programs.

Every module here is found by walking the package, in order of name. It defines

    def applies(trace: Trace) -> bool
    def draw(sketch: Sketch) -> None

and `draw` runs after the standard views have been offered, so it may add to them or replace them.
A module without `draw` is only imported.
"""

from __future__ import annotations

import importlib
import pkgutil
from functools import cache
from types import ModuleType


@cache
def pictures() -> tuple[ModuleType, ...]:
    names = sorted(module.name for module in pkgutil.iter_modules(__path__))
    modules = (importlib.import_module(f"{__name__}.{name}") for name in names)
    return tuple(module for module in modules if hasattr(module, "draw"))
