"""A seeded search over small random LPs, built by the thesis's recipe, for runs that stall."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ipmviz.methods.general_scaling.zeroth_order import ZerothOrder
from ipmviz.problems.form import Status
from ipmviz.studies.failure.setting import Setting, centred_on_ones
from ipmviz.studies.failure.start_map import Progress

LARGEST = 16  # entries of A are whole numbers up to this size, as in the thesis's example


@dataclass(frozen=True)
class Ending:
    status: Status
    gap: float


@dataclass(frozen=True)
class Trial:
    setting: Setting
    bfgs: Ending
    diagonal: Ending


def search(
    seed: int,
    count: int = 100,
    shape: tuple[int, int] = (2, 4),
    method: ZerothOrder | None = None,
    progress: Progress | None = None,
) -> list[Trial]:
    """Each LP starts at x = s = e. A longer search begins with the LPs of a shorter one."""
    rng, trials = np.random.default_rng(seed), list[Trial]()
    method = method or ZerothOrder()
    while len(trials) < count:
        A = rng.integers(-LARGEST, LARGEST + 1, shape)
        if np.linalg.matrix_rank(A) < len(A):
            continue
        setting = replace(centred_on_ones(A), method=method)
        trials.append(Trial(setting, _ending(setting, "bfgs"), _ending(setting, "diagonal")))
        if progress:
            progress(len(trials), count)
    return trials


def _ending(setting: Setting, scaling: str) -> Ending:
    trace = setting.solved(replace(setting.method, scaling=scaling))
    return Ending(trace.status, trace.steps[-1].gap)
