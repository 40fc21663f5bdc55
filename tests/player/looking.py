"""Reading off what the player has drawn."""

from itertools import combinations

import numpy as np

from tests.browser.driving import pixel_of


def settle(player):
    player.evaluate("() => new Promise(r => requestAnimationFrame(() => requestAnimationFrame(r)))")


def press(player, *keys):
    for key in keys:
        player.page.keyboard.press(key)
    settle(player)


def click(player, name):
    player.get_by_role("button", name=name, exact=True).click()
    settle(player)


def mark(player, view, name):
    return player.locator(f'[data-view="{view}"] .ipm-marks > [data-name="{name}"]')


def box(player, view, name):
    """Left, top, right and bottom of a mark's geometry in the window, its stroke left out."""
    script = """group => {
        const { x, y, width, height } = group.getBBox();
        const { left, top } = group.closest(".ipm-picture").getBoundingClientRect();
        return [left + x, top + y, left + x + width, top + y + height];
    }"""
    return np.array(mark(player, view, name).evaluate(script))


def boxes(locator):
    script = """nodes => nodes.map(node => node.getBoundingClientRect())
        .map(box => [box.left, box.top, box.right, box.bottom])"""
    return np.array(locator.evaluate_all(script))


def overlapping(rectangles, slack=0.0):
    return [
        (a, b)
        for a, b in combinations(rectangles, 2)
        if np.all(np.minimum(a[2:], b[2:]) - np.maximum(a[:2], b[:2]) > slack)
    ]


def pixel(player, view, point):
    return np.array(pixel_of(player, view, point))


def tooltip_at(player, at):
    player.page.mouse.move(*at)
    settle(player)
    tooltip = player.locator(".ipm-tooltip")
    return tooltip.inner_text() if tooltip.is_visible() else ""


def open_views(player):
    return player.locator(".ipm-slot:visible").evaluate_all(
        "slots => slots.map(s => s.dataset.view)"
    )
