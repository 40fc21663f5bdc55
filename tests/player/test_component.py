"""The player in a running Streamlit app: gestures, reruns and the address bar."""

import json
import re

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.driving import (
    PATIENCE_MS,
    PLAYER,
    current_step,
    drag,
    wait_for_player,
    wait_for_step,
    watched_page,
)
from tests.player.looking import box, boxes, click, mark, open_views, pixel, press, settle

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def page(browser, sample_url):
    page, watch = watched_page(browser, touch=True)
    page.goto(f"{sample_url}/?step=1&views=plane,map&other=kept")
    yield page
    page.close()
    assert (watch.outside, watch.crashes) == ([], [])


@pytest.fixture
def player(page):
    player = wait_for_player(page)
    player.focus()
    press(player, "0")
    return player


def log(page):
    return json.loads(page.get_by_test_id("stText").inner_text())


def gestures(player, action, count=1):
    """The gestures that reach Python because of an action."""
    page, script = (
        player.page,
        'JSON.parse(document.querySelector("[data-testid=stText]").innerText)',
    )
    before = len(log(page)["gestures"])
    action()
    page.wait_for_function(f"{script}.gestures.length >= {before + count}")
    wait_for_player(page)
    found = log(page)["gestures"][before:]
    assert len(found) == count
    return found


def test_the_address_holds_the_view_and_stepping_runs_no_python(player, page):
    assert open_views(player) == ["plane", "map"]
    runs = log(page)["runs"]
    press(player, "Home", "ArrowRight", "ArrowRight", "ArrowRight", "f")
    expect(page).to_have_url(re.compile(r"step=3&views=plane,map&other=kept.*&follow=1"))
    press(player, "f")
    gestures(player, lambda: click(player, "Undo"))
    assert log(page)["runs"] == runs + 1


def test_dragging_reports_the_start_the_objective_and_a_wall(player, page):
    def dragged(start, end):
        ends = [pixel(player, "plane", point) for point in (start, end)]
        return gestures(player, lambda: drag(page, *ends))[0]

    at = pytest.approx([0.5, 1.5], abs=0.02)
    assert dragged([1, 1], [0.5, 1.5]) == {"kind": "start", "panel": "plane", "at": at}
    turned = dragged([0.8, 0.7], [0.5, 1.6])
    assert turned["direction"] == pytest.approx([0, np.hypot(0.3, 0.3)], abs=0.01)
    moved = dragged([2, 0.4], [0.5, 1.5])
    assert moved == {"kind": "move", "panel": "plane", "wall": 1, "through": at}


def test_a_drag_previews_what_it_breaks_and_escape_abandons_it(player, page):
    page.mouse.move(*pixel(player, "plane", [1, 1]))
    page.mouse.down()
    page.mouse.move(*pixel(player, "plane", [2.2, 1]), steps=2)
    expect(player.locator(".ipm-ghosts text")).to_contain_text("breaks right")
    press(player, "Escape")
    page.mouse.up()
    assert gestures(player, lambda: click(player, "Redo"))[0]["kind"] == "redo"


def test_walls_are_added_and_removed_and_a_polygon_drawn(player, page):
    click(player, "Add a wall")
    ends = [pixel(player, "plane", point) for point in ([1, 1.8], [1.8, 1])]
    [added] = gestures(player, lambda: drag(page, *ends))
    # Reversed, so that the start (1, 1) is on the left.
    assert np.array(added["ends"]) == pytest.approx(np.array([[1.8, 1], [1, 1.8]]), abs=0.02)

    page.mouse.move(*pixel(player, "plane", [0.4, 2]))
    [removed] = gestures(player, player.locator('[data-handle="wall-2"] .ipm-remove').click)
    assert (removed["kind"], removed["wall"]) == ("remove", 2)

    click(player, "Polygon")
    corners = np.array([[0.2, 0.2], [1.8, 0.4], [1, 1.8]])
    for corner in corners:
        page.mouse.click(*pixel(player, "plane", corner))
    [drawn] = gestures(player, lambda: page.mouse.click(*pixel(player, "plane", corners[0])))
    assert np.array(drawn["points"]) == pytest.approx(corners, abs=0.02)

    [picked] = gestures(player, lambda: page.mouse.click(*pixel(player, "map", [0.3, 0.6])))
    assert (picked["panel"], picked["at"]) == ("map", pytest.approx([0.3, 0.6], abs=0.02))


def test_the_keyboard_does_what_the_mouse_does(player, page):
    step = current_step(player)
    start = player.locator('[data-handle="start"]')
    start.focus()
    [moved] = gestures(player, lambda: page.keyboard.press("Shift+ArrowRight"))
    assert moved["at"][0] > 1.05 and moved["at"][1] == 1
    expect(start).to_be_focused()
    assert current_step(player) == step

    player.locator('[data-handle="wall-3"]').focus()
    assert gestures(player, lambda: press(player, "Delete"))[0]["wall"] == 3

    player.get_by_label("Add a wall").press("Enter")
    settle(player)
    [added] = gestures(player, lambda: press(player, "Enter", "Shift+ArrowUp", "Enter"))
    assert added["ends"][0][0] == added["ends"][1][0]

    quick = gestures(player, lambda: press(player, "Control+z", "Control+z", "Control+Shift+z"), 3)
    assert [gesture["kind"] for gesture in quick] == ["undo", "undo", "redo"]
    report = Axe().run(page, context=PLAYER)
    assert report.violations_count == 0, report.generate_report()


def test_arrows_still_step_after_a_click_on_a_wall(player, page):
    page.mouse.click(*pixel(player, "plane", [0.4, 0]))
    press(player, "Home", "f")  # the follow zoom renews the handles at each step
    press(player, "ArrowRight")
    press(player, "ArrowRight", "f")
    assert current_step(player) == 2


def test_a_finger_drags_a_handle_and_two_fingers_zoom(player, page):
    screen = page.context.new_cdp_session(page)

    def swipe(*frames):
        for kind, fingers in zip(
            ["Start", *["Move"] * (len(frames) - 1), "End"], [*frames, []], strict=True
        ):
            points = [{"x": x, "y": y, "id": i} for i, (x, y) in enumerate(fingers)]
            screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})

    path = [[pixel(player, "plane", [1, y])] for y in (1, 1.25, 1.5)]
    assert gestures(player, lambda: swipe(*path))[0]["at"] == pytest.approx([1, 1.5], abs=0.02)
    pairs = [
        [pixel(player, "plane", [1 + side * x, 1.5]) for side in (-1, 1)] for x in (0.3, 0.45, 0.6)
    ]
    swipe(*pairs)
    settle(player)
    assert pixel(player, "plane", [1.3, 1.5]) == pytest.approx(pairs[-1][1], abs=2)


def test_a_rerun_keeps_step_and_zoom_and_no_frame_is_blank(player, page):
    press(player, "Home", "ArrowRight", "+")
    zoomed = box(player, "plane", "region")
    page.evaluate("""() => {
        window.blanks = 0;
        const look = () => {
            const parts = ['[data-name="region"] path', ".xtick", '[data-name="iterate"] path'];
            window.blanks += parts.some(part => !document.querySelector(`[data-large] ${part}`));
            requestAnimationFrame(look);
        };
        look();
    }""")
    page.get_by_text("Longer").click()
    expect(player).to_have_attribute("data-steps", "20", timeout=PATIENCE_MS)
    assert current_step(player) == 1
    assert box(player, "plane", "region") == pytest.approx(zoomed)

    click(player, "Layers")
    player.get_by_label("Late layer").check()
    mark(player, "plane", "late").locator("path").wait_for()
    press(player, "Escape")
    player.get_by_label("View 2").select_option("sheet")
    player.locator(".ipm-sheet").wait_for()
    player.get_by_label("View 2").select_option("map")
    assert box(player, "plane", "region") == pytest.approx(zoomed)

    page.get_by_text("Another picture").click()
    expect(player.get_by_label("Reset the zoom").first).to_be_hidden(timeout=PATIENCE_MS)
    assert page.evaluate("window.blanks") == 0


def test_a_reload_opens_the_same_view_with_plotly_from_the_cache(player, page):
    press(player, "End", "ArrowLeft")
    step = current_step(player)
    expect(page).to_have_url(re.compile(f"step={step}&"))
    page.emulate_media(color_scheme="dark")
    page.goto(page.url.replace(f"step={step}", "step=5"))
    wait_for_step(player, 5)
    expect(player).to_have_attribute("data-theme", "dark")
    sizes = page.evaluate("""performance.getEntriesByType("resource")
        .filter(entry => entry.name.includes("plotly.min.js")).map(entry => entry.transferSize)""")
    assert sizes == [0]
    assert boxes(player)[0, 3] <= 768
