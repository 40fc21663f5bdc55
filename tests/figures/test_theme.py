from itertools import combinations

import numpy as np
import pytest

from ipmviz.figures import theme

BACKGROUNDS = {"page", "surface", "grid", "border", "region"}
CYCLED = [f"{name}:{j}" for name, cycle in theme.CYCLES.items() for j in range(len(cycle))]


# Linear maps of RGB that approximate full deuteranopia and protanopia.
EYES = [
    np.eye(3),
    np.array([[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]]),
    np.array([[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]]),
]
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def linear(colour):
    channels = np.array(list(bytes.fromhex(colour[1:]))) / 255
    return np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)


def luminance(colour):
    return TO_XYZ[1] @ linear(colour)


def lab(colour, eye):
    x, y, z = np.cbrt(TO_XYZ @ np.clip(eye @ linear(colour), 0, 1) / TO_XYZ.sum(axis=1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("dark", [False, True])
@pytest.mark.parametrize(
    "together",
    [
        ["iterate", "path", "dikin"],
        ["affine", "centring", "corrector"],
        ["n2", "ninf", "ninf-minus"],
        ["barrier", "potential"],
        ["good", "bad"],
        [f"series:{j}" for j in range(4)],
        [f"wall:{j}" for j in range(8)],
    ],
)
def test_colours_seen_together_differ_for_red_green_blind_eyes_too(together, dark):
    for pair in combinations(together, 2):
        for eye in EYES:
            a, b = (lab(theme.colour(role, dark=dark), eye) for role in pair)
            assert np.linalg.norm(a - b) > 10, pair


@pytest.mark.parametrize("dark", [False, True])
def test_a_label_in_any_colour_can_be_read_on_the_page(dark):
    page = luminance(theme.colour("page", dark=dark))
    for role in [*sorted(theme.ROLES.keys() - BACKGROUNDS), *CYCLED]:
        low, high = sorted([page, luminance(theme.colour(role, dark=dark))])
        assert (high + 0.05) / (low + 0.05) >= 4.5, role


def test_walls_go_round_their_cycle():
    count = len(theme.CYCLES["wall"])
    assert len({theme.colour(f"wall:{j}") for j in range(count)}) == count
    assert theme.colour(f"wall:{count + 3}") == theme.colour("wall:3")
