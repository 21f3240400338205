import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import assessment
from assessment.service.storage import analyses
from assessment.words import chance
from tests.browser import driver

PATHS = ["/", "/data", "/diagnostics", "/sensitivity", "/trajectories", "/per-recruit", "/stabilizing"]


def link_to(changes):
    return f"?a={analyses.save(analyses.default().changed(changes))}"


def test_status_follows_the_limit(visit):
    page = visit("/")
    expect(page.locator("h1")).to_have_text(
        "South Atlantic albacore in 1991: the stock is overfished, and overfishing continues"
    )
    expect(page.locator("#figure-msy b")).to_have_text("21.3")
    page.get_by_text("Settings", exact=True).click()
    page.get_by_label("Limit (B/K)").fill("0.3")
    below = np.mean(assessment.uncertainty("albacore").replicates["depletion"] < 0.3)
    expect(page.locator(".finding")).to_contain_text(
        f"(30% of unfished), {chance(below, np.sqrt(below * (1 - below) / 500))}."
    )
    page.locator("#figure-msy .term").focus()
    expect(page.get_by_role("tooltip")).to_contain_text("Maximum sustainable yield")


@pytest.mark.parametrize("path", PATHS)
def test_a_page_fits_a_phone_and_passes_axe(visit, path):
    page = visit(path, width=390)
    expect(page.locator(".scatterlayer .trace").first).to_be_attached()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    expect(page.locator("body.busy, .job, .ag-root-wrapper:not(:has(.ag-row))")).to_have_count(0)
    assert Axe().run(page).response["violations"] == []


def test_a_tac_can_be_changed_by_keyboard_alone(visit):
    page = visit("/" + link_to({"risk.method": "a"}))

    def tab_to(selector):
        for _ in range(30):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    tab_to("a[href^='/trajectories']")
    page.keyboard.press("Enter")
    expect(page.locator(".finding")).to_contain_text("falls below the limit")
    tab_to("[role=slider]")
    page.keyboard.press("Home")
    expect(page.locator(".finding")).to_contain_text("The catch averages 0 kt")
    tab_to("#tacs .ag-cell")
    for key in ("ArrowRight", "9", "0", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".finding")).not_to_contain_text("The catch averages 0 kt")
    tab_to(".folded summary")  # past both grids, so neither traps the focus


@pytest.mark.parametrize("path", ["/", "/diagnostics", "/trajectories"])
def test_an_index_with_no_signal_is_flagged_beside_its_numbers(visit, path):
    page = visit(path + link_to({"data.index.columns.taiwan_glm": [5.0] * 33}))
    expect(page.get_by_role("alert")).to_contain_text("no signal")
    expect(page.get_by_text("Still computing")).to_have_count(0)
    expect(page.locator("main")).not_to_contain_text("NaN")
    expect(page.locator("#message")).to_be_empty()


def test_dead_ends_explain_themselves_and_offer_a_way_out(visit):
    for link, reason in (
        ("/?a=unknown", "no analysis"),
        ("/" + link_to({"fleets": {}}), "has no selectivity"),
    ):
        page = visit(link)
        expect(page.locator("main")).to_contain_text(reason)
        assert Axe().run(page).response["violations"] == []
        page.get_by_role("link", name="Open South Atlantic albacore").click()
        expect(page.locator("#figure-msy b")).to_have_text("21.3")


def test_the_first_start_says_that_it_is_compiling(browser, address, tmp_path):
    slow_compiler = f"""
import os, time
from assessment.service.servers import warmup
def compile_kernels(unless_done):
    while not os.path.exists({str(tmp_path / "compiled")!r}):
        time.sleep(0.1)
warmup.compile_kernels = compile_kernels
"""
    with driver.serving(tmp_path, before=slow_compiler) as (url, _), browser.new_page() as page:
        page.goto(url)
        expect(page.locator("main")).to_contain_text("compiles the models")
        (tmp_path / "compiled").touch()
        expect(page.locator("#figure-msy b")).to_have_text("21.3")


def test_the_model_picker_carries_schaefer_through_every_page(visit):
    page = visit("/" + link_to({"risk.method": "b"}))
    page.get_by_role("textbox", name="Model").click()
    page.get_by_role("option", name="Schaefer").click()
    expect(page.locator("#figure-msy b")).to_have_text("20.3")
    page.get_by_role("link", name="Fit diagnostics").click()
    expect(page.locator("#parameters")).to_contain_text("0.259")
    page.get_by_role("link", name="TAC trajectories").click()
    expect(page.locator("#indices-title")).to_contain_text("500 simulations")
    page.get_by_role("textbox", name="Risk method").click()
    expect(page.get_by_role("option")).to_have_count(2)
