"""The plain way to step through a run: a Streamlit button, a fragment and `st.plotly_chart`.

It draws the marks of the scene that the player is given, in the same three views. The scene is
computed once, so a step costs only what Streamlit and Plotly cost. The title is "step k".
"""

from __future__ import annotations

from typing import Any

import numpy as np
import streamlit as st

from benchmarks.runs import scene_with
from ipmviz.figures import marks, theme
from ipmviz.figures.scene import Panel, Scene
from ipmviz.player.extent import ranges
from ipmviz.problems.arrays import Matrix

DOMAINS = [((0, 0.6), (0, 1)), ((0.68, 1), (0.56, 1)), ((0.68, 1), (0, 0.44))]
ANGLES = np.linspace(0, 2 * np.pi, 65)


def paths_at(mark: marks.Mark, k: int) -> list[Matrix]:
    def at(rows: Any) -> Any:
        return rows[min(k, len(rows) - 1)]

    match mark:
        case marks.Lines():
            return list(mark.paths)
        case marks.MovingLines():
            frame = k if mark.frame_of is None else at(mark.frame_of)
            return list(mark.frames[frame]) if 0 <= frame < len(mark.frames) else []
        case marks.Points():
            return [mark.at]
        case marks.MovingPoints():
            return [at(mark.at)]
        case marks.Trail():
            return [mark.points[: k + 1]]
        case marks.Ellipsoids():
            return [at(mark.centres) + (at(mark.axes) @ [np.cos(ANGLES), np.sin(ANGLES)]).T]
        case marks.Arrows():
            return [np.array([at(mark.tails), at(mark.heads)])]
        case marks.Bars():
            return [np.array([[j, mark.base], [j, top]]) for j, top in enumerate(at(mark.values))]
    raise TypeError(f"The plain figure cannot draw a {type(mark).__name__}.")


def trace_of(mark: marks.Mark, k: int) -> dict[str, Any]:
    gap = np.full((1, 2), np.nan)
    points = np.vstack([gap, *(part for path in paths_at(mark, k) for part in (path, gap))])
    dots = isinstance(mark, marks.Points | marks.MovingPoints)
    width = 16 if isinstance(mark, marks.Bars) else mark.style.width
    return {
        "x": points[:, 0],
        "y": points[:, 1],
        "name": mark.name,
        "mode": "markers"
        if dots
        else "lines+markers"
        if isinstance(mark, marks.Trail)
        else "lines",
        "line": {"color": theme.colour(mark.style.colour), "width": width},
        "fill": "toself" if mark.style.fill and not isinstance(mark, marks.Bars) else "none",
    }


def figure_of(scene: Scene, k: int) -> dict[str, Any]:
    panels = {panel.id: panel for panel in scene.panels if isinstance(panel, Panel)}
    layout: dict[str, Any] = {"title": {"text": f"step {k}"}, "showlegend": False, "height": 560}
    data = []
    for number, view, domains in zip(("", "2", "3"), scene.state.views, DOMAINS, strict=True):
        panel = panels[view]
        for i, limits in enumerate(ranges(panel)):
            layout[f"{'xy'[i]}axis{number}"] = {
                "domain": domains[i],
                "anchor": "yx"[i] + number,
                "range": limits,
                "type": "log" if panel.axes[i].log else "linear",
                "title": {"text": panel.axes[i].title},
            }
        shown = [mark for mark in panel.marks if mark.layer in ("", *scene.state.layers)]
        data += [
            trace_of(mark, k) | {"xaxis": f"x{number}", "yaxis": f"y{number}"} for mark in shown
        ]
    return {"data": data, "layout": layout}


@st.fragment
def stepper(scene: Scene) -> None:
    k = st.session_state["k"] = st.session_state.get("k", 0) + st.button("Next step")
    st.plotly_chart(figure_of(scene, k % scene.steps), key="figure")


if __name__ == "__main__":
    st.set_page_config(layout="wide")
    stepper(scene_with(int(st.query_params.get("steps", 50))))
