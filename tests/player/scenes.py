"""A made-up scene with every kind of mark, whose geometry is known in closed form.

The region is the square [0, 2]². The iterates close in on its corner (2, 2) along the diagonal,
and the ellipse at each is the circle that touches the two walls there.
"""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
from scipy.spatial import ConvexHull

from ipmviz.figures import marks as m
from ipmviz.figures import scene as s

SQUARE = np.array([[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]])
WALLS = {"floor": (0, -1, 0), "right": (1, 0, 2), "roof": (0, 1, 2), "left": (-1, 0, 0)}
HOSTILE = "<img src=x onerror=alert(1)></script><b>$x$ &amp; 'q'"


def distances(steps, closest=1e-12):
    return np.geomspace(1.0, closest, steps)


def closing_in(steps, d, closest):
    r = distances(steps, closest)
    points = 2 - np.outer(r, np.ones(d))
    follow = points[:, :, None] + 2.5 * r[:, None, None] * np.array([-1, 1])
    return points, r[:, None, None] * np.eye(d), follow, (points, np.eye(d) / r[:, None, None])


def plane(steps, closest, name):
    points, axes, follow, scaled = closing_in(steps, 2, closest)
    edges = [np.array([SQUARE[j], SQUARE[(j + 1) % 4]]) for j in range(4)]
    names = [name, *list(WALLS)[1:]]
    marks = [
        m.Lines([SQUARE], True, style=m.Style("region", width=0, fill=0.1), name="region"),
        *(
            m.Lines([edge], style=m.Style(f"wall:{j}"), name=names[j], label=names[j])
            for j, edge in enumerate(edges)
        ),
        m.Lines(
            [np.array([[1.0, 1.0], [1.5, 1.5], [2.0, 2.0]])],
            hover=[["μ = ∞", "μ = 1", "μ = 0"]],
            style=m.Style("path", dash="dash"),
            layer="path",
            name="central path",
            label="central path",
        ),
        m.Ellipsoids(points, axes, style=m.Style("dikin", fill=0.12), layer="dikin", name="disc"),
        m.Arrows(np.array([[0.5, 0.4]]), np.array([[0.8, 0.7]]), name="objective", label="c"),
        m.Arrows(points[:-1], points[1:], style=m.Style("affine"), name="direction"),
        m.Points(SQUARE[2:3], ["optimum"], style=m.Style("optimum", symbol="star", size=12)),
        m.Trail(points, style=m.Style("iterate"), name="iterate"),
    ]
    handles = s.Handles(
        start=points[0],
        objective=(np.array([0.5, 0.4]), np.array([0.8, 0.7])),
        walls=[
            s.WallHandle(j, names[j], row[:2], row[2], edges[j])
            for j, row in enumerate(WALLS.values())
        ],
        reshape=True,
    )
    axes = [s.Axis("x", (-0.4, 2.4), help="the first variable"), s.Axis("y", (-0.4, 2.4))]
    return s.Panel(
        "plane", "Plane", axes, marks, "A square.", "exact", True, follow, scaled, handles
    )


def space(steps, closest):
    points, axes, follow, scaled = closing_in(steps, 3, closest)
    corners = np.array(list(product([0.0, 2.0], repeat=3)))
    faces = ConvexHull(corners).simplices
    edges = [np.array(pair) for pair in combinations(corners, 2) if np.sum(pair[0] != pair[1]) == 1]
    small = [
        (point + (corners - 1) * axis[0, 0] / 3, faces)
        for point, axis in zip(points, axes, strict=True)
    ]
    marks = [
        m.Mesh(corners, faces, style=m.Style("region", fill=0.15), name="cube"),
        m.Lines(edges, style=m.Style("muted", width=1.5), name="edges"),
        m.MovingMesh(small, style=m.Style("n2", fill=0.3), name="box"),
        m.Ellipsoids(points, axes, style=m.Style("dikin", fill=0.12), layer="dikin", name="ball"),
        m.Points(corners[-1:], ["optimum"], style=m.Style("optimum", symbol="star", size=12)),
        m.Trail(points, style=m.Style("iterate"), name="iterate"),
    ]
    axes = [s.Axis(title, (0, 2)) for title in "xyz"]
    return s.Panel("space", "Space", axes, marks, equal_aspect=True, follow=follow, scaled=scaled)


def charts(steps, closest, name):
    k, gap = np.arange(steps), distances(steps, closest)
    trail = m.Trail(np.column_stack([k, gap]), style=m.Style("series:0", size=6), label="gap")
    values = 1 + 0.5 * np.sin(k[:, None] + np.arange(4))
    bars = m.Bars(values, [name, *list(WALLS)[1:]], [f"wall:{j}" for j in range(4)], 1.0)
    waves = [[np.column_stack([np.linspace(0, 1, 9), np.linspace(0, 1, 9) ** p])] for p in (1, 2)]
    along = [
        m.MovingLines(waves, frame_of=k % 3 - 1, name="wave"),
        m.MovingPoints(np.column_stack([k / steps, k / steps])[:, None], ["taken"], name="taken"),
    ]
    grid = np.linspace(0, 1, 11)
    heat = m.Heatmap(
        grid, grid, np.where(grid[:, None] > 0.85, np.nan, grid + 10 * grid[:, None]), name
    )
    unit = [s.Axis("u"), s.Axis("v")]
    return [
        s.Panel("progress", "Progress", [s.Axis("step"), s.Axis("gap", log=True)], [trail]),
        s.Panel("bars", "Bars", [s.Axis(""), s.Axis("product")], [bars]),
        s.Panel("along", "Along", unit, along, ahead=True),
        s.Panel("map", "Map", unit, [heat], handles=s.Handles(pick=True)),
        s.Sheet("sheet", "Sheet", [[["", name], ["row", str(i)]] for i in k], [[(1, 1)]] * steps),
    ]


def sample(steps=13, *, closest=1e-12, name="floor", **state):
    gap = distances(steps, closest)
    verdicts = [(True, True), (True, False), (False, False)]
    narration = s.Narration(
        sentences=[f"Step {k} nears {name}." + " And so on." * 15 * (k == 2) for k in range(steps)],
        checks=[
            [s.Check(name, gap[k], "<=", 0.25, *verdicts[k % 3])] if k else [] for k in range(steps)
        ],
        pseudocode=["start", "  predict", f"  correct {name}"],
        lines=[0, *(1 + k % 2 for k in range(1, steps))],
        table=[s.Column("gap", gap, "the distance"), s.Column(name, [name] * steps)],
    )
    layers = [
        s.Layer("path", "Central path", "Where the products are equal.", "path", "The problem"),
        s.Layer("dikin", name, "The unit ball of the local norm.", "dikin", "The step"),
    ]
    opening = s.ViewState(views=("plane", "bars", "progress"), layers=("path", "dikin"))
    panels = [plane(steps, closest, name), space(steps, closest), *charts(steps, closest, name)]
    return s.Scene(steps, panels, layers, narration, replace(opening, **state), name, "square")
