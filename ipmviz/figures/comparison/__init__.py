"""Several runs in one player."""

from ipmviz.figures.comparison.runs import scene_of_runs

__all__ = ["scene_of_runs"]
