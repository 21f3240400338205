import csv
import re

from playwright.sync_api import expect

import assessment
from assessment.service.storage import analyses
from assessment.words import chance
from tests.browser.driver import cell, choose, type_in_grid

B = [28, 28, *[20] * 8]


def risk_of(path, **options):
    found = assessment.risk("albacore", {"one": path}, **options).projections["one"]
    return chance(found.indices["risk"][-1], found.errors["risk"][-1])


def opened(visit):
    page = visit(f"/trajectories?a={analyses.save(analyses.default().viewed(tac_rows='all'))}")
    expect(page.locator("#indices-title")).to_contain_text("5,000 simulations")
    return page


def test_an_edit_changes_the_risk_and_the_link_carries_it(visit):
    page = opened(visit)
    before, after = risk_of(B), risk_of([10, *B[1:]])
    assert before != after
    expect(cell(page, "indices", 1, "risk")).to_have_text(before)

    type_in_grid(page, 1, 1992, "10")
    expect(cell(page, "indices", 1, "risk")).to_have_text(after)
    expect(page.locator("h1")).to_contain_text(f"Under “B” the risk by 2001 is {after}, ")

    colleague = visit(page.url, fresh=True)
    expect(cell(colleague, "indices", 1, "risk")).to_have_text(after)
    expect(cell(colleague, "tacs", 1, 1992)).to_have_text("10")

    page.get_by_role("link", name="Status").click()
    expect(page.locator(".tiles")).to_be_visible()
    page.get_by_role("link", name="TAC trajectories").click()
    expect(cell(page, "indices", 1, "risk")).to_have_text(after)


def test_back_undoes_one_edit_at_a_time(visit):
    page = opened(visit)
    for tac, mean in (("10", "19.8"), ("0", "18.8")):
        type_in_grid(page, 1, 1992, tac)
        expect(cell(page, "indices", 1, "mean_catch")).to_have_text(mean)
    for tac, mean in (("10", "19.8"), ("28", "21.6")):
        page.go_back()
        expect(cell(page, "tacs", 1, 1992)).to_have_text(tac)
        expect(cell(page, "indices", 1, "mean_catch")).to_have_text(mean)


def test_quick_edits_all_count(visit):
    page = opened(visit)
    type_in_grid(page, 7, 1992, "1", enter=False)
    for tac in "234":
        page.keyboard.press("Tab")
        expect(page.locator("#tacs input:focus")).to_be_visible()
        page.keyboard.type(tac)
    page.keyboard.press("Enter")
    expect(cell(page, "indices", 7, "mean_catch")).to_have_text("7.00")


def test_slider_and_phased_cut(visit):
    page = opened(visit)
    choose(page, "From year", "1994")
    page.get_by_role("slider").press("Home")
    expect(cell(page, "indices", 0, "mean_catch")).to_have_text("5.60")
    expect(cell(page, "tacs", 0, 1993)).to_have_text("28")

    for label, value in (("From (kt)", "28"), ("To (kt)", "12"), ("Over years", "4")):
        page.get_by_label(label).fill(value)
    page.get_by_role("button", name="Apply phased cut").click()
    expect(cell(page, "tacs", 0, 1994)).to_have_text("24")
    expect(cell(page, "indices", 0, "risk")).to_have_text(risk_of([28, 28, 24, 20, 16, *[12] * 5]))


def test_copy_rename_remove_and_add_keep_colours_and_text(visit):
    page = opened(visit)
    cell(page, "indices", 1, "risk").click()
    expect(page.locator("h1")).to_contain_text("“B”")
    page.get_by_role("button", name="Copy", exact=True).click()
    expect(cell(page, "indices", 8, "name")).to_have_text("B copy")
    expect(cell(page, "indices", 8, "risk")).to_have_text(risk_of(B))

    name = "=<b>x</b>"
    type_in_grid(page, 8, "name", name)
    expect(page.locator("h1")).to_contain_text(name)
    expect(page.locator("#fan")).to_contain_text(name)
    with page.expect_download() as download:
        page.locator("#indices-csv").click()
    rows = list(csv.reader(download.value.path().read_text(encoding="utf-8-sig").splitlines()))
    assert rows[-1][0] == f"'{name}" and rows[-1][1:] == rows[2][1:]

    colour = cell(page, "tacs", 2, "name").evaluate("cell => cell.style.boxShadow")
    cell(page, "indices", 0, "risk").click()
    expect(page.locator("h1")).to_contain_text("“A”")
    page.get_by_role("button", name="Remove").click()
    expect(cell(page, "tacs", 1, "name")).to_have_text(["C"])
    assert cell(page, "tacs", 1, "name").evaluate("cell => cell.style.boxShadow") == colour
    page.get_by_role("button", name="Add").click()
    expect(cell(page, "tacs", 8, 2001)).to_have_text(["27.7"])


def test_the_list_of_options_moves_under_the_mouse_only_to_a_newly_chosen_row(visit, slow_down):
    page = opened(visit)
    scrolled = """() => document.querySelector("#indices .chosen")
        && dash_ag_grid.getApi("indices").getVerticalPixelRange().top"""
    page.get_by_role("button", name="Copy", exact=True).click()
    page.wait_for_function(scrolled)

    slow_down(page, 500)
    type_in_grid(page, 8, 1992, "18")
    cell(page, "indices", 0, "risk").hover()
    expect(cell(page, "indices", 8, "path")).to_contain_text("18")
    page.wait_for_timeout(600)
    assert page.evaluate(scrolled) == 0

    for name in ("A", "A copy"):
        choose(page, "Trajectory", name)
        cell(page, "indices", 3, "risk").hover()
        expect(page.locator("h1")).to_contain_text(f"“{name}”")
    page.wait_for_function(scrolled)
    visit(page.url).wait_for_function(scrolled)


def test_bad_input_is_explained_and_undone(visit):
    page = opened(visit)
    link = page.url
    type_in_grid(page, 2, 1995, "lots")
    expect(page.get_by_role("alert")).to_contain_text("Trajectory 'C', 1995: 'lots' is not a catch")
    expect(cell(page, "tacs", 2, 1995)).to_have_text("17")
    page.get_by_label("Years ahead").fill("101")
    expect(page.get_by_role("alert").last).to_contain_text("limit of 100 projection years")
    expect(page.get_by_label("Years ahead")).to_have_value("10")
    assert page.url == link


def test_horizon_and_method_give_table_6(visit):
    page = opened(visit)
    page.get_by_label("Years ahead").fill("5")
    expect(page.locator("#indices-title")).to_contain_text("in 1996")
    expect(cell(page, "tacs", 0, 1997)).to_have_count(0)
    choose(page, "Risk method", re.compile(r"^\(a\)"))
    expect(page.locator("h1")).to_have_text(
        "Under “A” (28 kt a year) the best fit falls below the limit by 1996"
    )
    expect(page.locator(".finding")).to_contain_text("Biomass ends at 15% of unfished")


def test_a_job_survives_navigation_and_can_be_cancelled_and_run_again(visit):
    slow = {"risk.bootstraps": 10_000, "biology.ages": [0, 119], "trajectories": {"B": B[:2]}}
    page = visit(f"/trajectories?a={analyses.save(analyses.default().changed(slow))}")
    expect(page.locator("#indices-title")).to_contain_text("best fit only")
    page.reload()
    job = page.locator(".job", has_text="Bootstrap of 10,000 fits")
    expect(job).to_be_visible()
    page.get_by_role("link", name="Data").click()
    job.get_by_role("button", name="Cancel").click()
    expect(page.locator(".job")).to_have_count(0)

    page.get_by_role("link", name="TAC trajectories").click()
    page.get_by_role("button", name="Run again").click()
    expect(job.locator("progress")).to_have_attribute("value", re.compile(r"0\.[1-9]"), timeout=90_000)
    expect(page.locator("#indices-title")).to_contain_text("100,000 simulations", timeout=180_000)
    expect(page.locator(".job")).to_have_count(0)
