"""A visitor's walk through the Compare page."""

import re

import pytest
from playwright.sync_api import expect

import ipmviz
from tests.browser.driving import PATIENCE_MS, step_count, wait_for_player, wait_for_step

pytestmark = pytest.mark.browser

WAIT = {"timeout": PATIENCE_MS}


def rows(page):
    return page.locator(".st-key-compare-table tbody th")


def press(page, name):
    page.locator(".st-key-compare button").filter(has_text=name).first.click()


def says(page, selector, text):
    expect(page.locator(selector).filter(has_text=text).first).to_be_visible(**WAIT)


def type_problem(page, text):
    box = page.get_by_role("textbox", name="The problem")
    if not box.is_visible():
        press(page, "Type")
    box.fill(text)
    page.get_by_role("button", name="Run", exact=True).click()
    return box


def test_a_race_on_arrival_then_on_a_typed_problem_then_in_the_playground(new_page, app_url):
    page = new_page()
    page.goto(f"{app_url}/compare")
    player = wait_for_player(page)
    longest = ipmviz.solve(ipmviz.load("polygon"), "short-step").iterations
    assert step_count(player) == longest + 1
    expect(rows(page)).to_have_count(5)
    expect(page.locator(".st-key-compare-table tr").nth(3)).to_contain_text(f"short-step{longest}")
    for part in (player, page.locator(".st-key-compare-table")):
        box = part.bounding_box()
        assert box["y"] + box["height"] <= 768
    for view in ("primal", "gap", "work"):
        assert page.locator(f'[data-view="{view}"] [data-kind="Trail"]').count() == 5
    player.focus()
    page.keyboard.press("Home")
    wait_for_step(player, 0)

    box = type_problem(page, "maximize x +")
    says(page, ".app-error", "ine 1")
    expect(box).to_have_value("maximize x +")
    type_problem(page, "minimize exp(x) + y^2\nx + y >= 1")
    expect(rows(page)).to_have_text(["primal-dual-convex", "barrier", "centers"], **WAIT)
    page.keyboard.press("Escape")

    page.get_by_role("button", name="Open barrier in the playground").first.click()
    editor = page.locator(".app-editor textarea")
    expect(editor).to_have_value(re.compile(r"exp\(x\)"), **WAIT)
    editor.fill("maximize u\nu + w <= 2\nu, w >= 0")
    says(page, "[data-view=primal]", "w ≥ 0")
    page.get_by_role("link", name="Compare").click()
    expect(rows(page)).to_have_count(3, **WAIT)
    press(page, "Playground's")
    expect(rows(page)).to_have_count(5, **WAIT)


def test_a_parameter_a_warm_start_and_growth(new_page, app_url):
    page = new_page()
    page.goto(f"{app_url}/compare?tab=parameter&methods=long-step&parameter=gamma&values=0.1,0.5")
    expect(rows(page)).to_have_text(["γ = 0.1", "γ = 0.5"], **WAIT)
    values = page.get_by_role("textbox", name="Values")
    values.fill("0.3, 5")
    values.press("Enter")
    says(page, ".app-error", "gamma must lie between")
    values.fill("0.3, 0.4, 0.6")
    values.press("Enter")
    expect(rows(page)).to_have_text(["γ = 0.3", "γ = 0.4", "γ = 0.6"], **WAIT)

    press(page, "Warm start")
    expect(rows(page)).to_have_text(["warm", "cold"], **WAIT)
    says(page, "[data-view=primal]", "old optimum")
    page.get_by_text("Or edit any number").click()
    changed = page.get_by_role("textbox", name="The changed problem")
    expect(changed).to_have_value(re.compile(r"x \+ 4y <= 19\.8"))
    page.get_by_role("slider", name="Outwards by").press("ArrowRight")
    expect(changed).to_have_value(re.compile(r"x \+ 4y <= 20\.02"), **WAIT)
    changed.fill(changed.input_value().replace("20.02", "-1"))
    changed.press("Control+Enter")
    says(page, ".app-warning", "nfeasible")

    press(page, "Growth")
    page.locator('[data-view="exponential"]').wait_for()
    press(page, "Klee-Minty")
    says(page, ".st-key-compare-table tr", "511")
    expect(page).to_have_url(re.compile("family=klee-minty"), **WAIT)


def test_a_long_experiment_shows_progress_and_keeps_what_it_has_when_cancelled(new_page, app_url):
    page = new_page()
    page.goto(f"{app_url}/compare?tab=growth&methods=short-step,self-dual,pdhg&largest=196")
    says(page, "[data-testid=stProgress]", re.compile(r"at n = (9|\d\d)"))
    page.get_by_role("button", name="Cancel").click()
    says(page, ".app-warning", "Cancelled")
    assert step_count(wait_for_player(page)) >= 2
