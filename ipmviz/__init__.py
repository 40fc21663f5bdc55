"""A laboratory for interior-point methods.

    problem = ipmviz.parse(text)        # or ipmviz.load(path_or_gallery_id)
    trace = ipmviz.solve(problem, "long-step", gamma=0.1)
    ipmviz.show(trace)                  # in a notebook

The names here are the public interface; docs/python.md describes them.
"""

from ipmviz.methods.solving import solve
from ipmviz.methods.trace import Trace
from ipmviz.problems.errors import InputError
from ipmviz.problems.model import Problem
from ipmviz.problems.reading import load, parse

__all__ = ["InputError", "Problem", "Trace", "load", "parse", "solve"]
