"""The folders that hold lessons. It imports nothing heavy, so the app can start at once."""

from __future__ import annotations

import os
from pathlib import Path

from ipmviz.problems.errors import InputError

VARIABLE = "IPMVIZ_LESSONS"  # a teacher's folder


def use_folder(folder: Path) -> None:
    """Have this process add a teacher's lessons to the course."""
    os.environ[VARIABLE] = str(folders(folder)[-1].resolve())


def folders(own: Path | None = None) -> list[Path]:
    """The built-in lessons, in an installed package or beside a checkout, then a teacher's."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_app" / "lessons"
    built_in = installed if installed.is_dir() else package.parent / "lessons"
    if own is None and os.environ.get(VARIABLE):
        own = Path(os.environ[VARIABLE])
    if own is not None and not own.is_dir():
        raise InputError(f"there is no folder of lessons at {own}")
    return [built_in] if own is None else [built_in, own]
