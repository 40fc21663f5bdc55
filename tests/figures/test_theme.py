import numpy as np
import pytest

from ipmviz.figures import theme

BACKGROUNDS = {"page", "surface", "grid", "border", "region"}
CYCLED = [f"{name}:{j}" for name, cycle in theme.CYCLES.items() for j in range(len(cycle))]


def luminance(colour):
    """As WCAG 2 defines it."""
    channels = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
    return linear @ [0.2126, 0.7152, 0.0722]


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
