"""Every view of a run that is not a linear method's on a linear program."""

from __future__ import annotations

from ipmviz.figures.curved import primal, products
from ipmviz.figures.sketch import Sketch
from ipmviz.geometry.curved.space import CurvedSpace
from ipmviz.methods.trace import Trace


def applies(trace: Trace) -> bool:
    return CurvedSpace.suits(trace)


def draw(sketch: Sketch) -> None:
    space = sketch.spaces["primal"] = CurvedSpace.of(sketch.run, sketch.options.pair)
    primal.offer(sketch, space)
    products.offer(sketch)
