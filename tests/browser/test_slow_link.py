"""Edits in Chromium on a slow link, and through an outage."""

import re

from playwright.sync_api import expect

from assessment.service.storage import analyses
from tests import walk
from tests.browser import driver

EXCHANGE = "**/_dash-update-component*"

CLICK_STATUS_AS_THE_NEXT_ANSWER_ARRIVES = """() => {
  const { fetch } = window;
  window.fetch = async (...request) => {
    window.fetch = fetch;
    const answer = await (await fetch(...request)).json();
    return { json: () => (document.querySelector(".top nav a").click(), answer) };
  };
}"""


DELAY_THE_CONTROLS = """delay => {
  const { setTimeout } = window;
  const isOfAControl = (wait) => wait === 0 && new Error().stack.includes("mantine");
  window.setTimeout = (task, wait, ...rest) => setTimeout(task, isOfAControl(wait) ? delay : wait, ...rest);
  addEventListener("popstate", () => (window.setTimeout = setTimeout), { once: true });
}"""
"""As a busy browser does, until the next test opens its page."""


def idle(page):
    expect(page.locator("body.busy, .job, main .notice.info")).to_have_count(0)


def go(page, title, sign):
    """The link is clicked whether or not the edits before it have been answered."""
    page.get_by_role("navigation").get_by_role("link", name=title, exact=True).click()
    expect(page.locator(sign)).to_be_attached()


def type_in_table(page, tab, heading, year, text):
    """With no Enter, so that whatever is clicked next has to commit it."""
    driver.tab(page, tab)
    expect(page.locator("#cells .ag-header-cell[col-id='c0']")).to_contain_text(heading)
    page.evaluate(
        "year => (api => api.ensureNodeVisible(api.getRowNode(year)))(dash_ag_grid.getApi('cells'))",
        str(year),
    )
    cell = page.locator(f"#cells .ag-row[row-id='{year}'] [col-id='c0']")
    cell.click()
    cell.locator("input").fill(text)


def make(page, move):
    if move.kind in ("undo", "redo"):
        page.locator(".brand").click()  # which commits an open cell; until the first edit, Undo is disabled
        page.get_by_role("button", name=move.kind.capitalize()).click()
    elif move.kind == "model":
        driver.choose(page, "Model", walk.MODELS[move.value])
    elif move.kind == "tac":
        go(page, "TAC trajectories", "#tacs")
        driver.type_in_grid(page, *move.place, str(move.value), enter=False)
    elif move.kind == "case":
        go(page, "Sensitivity", "#add-case")
        driver.choose(page, "Setting", re.compile("^First year.s B"))
        page.get_by_role("textbox", name="Value").fill(str(move.value))
        page.get_by_role("button", name="Add case").click()
    elif move.kind == "base":
        go(page, "Sensitivity", "#add-case")
        driver.choose(page, "Chosen case", f"Without {move.place}")
        page.get_by_role("button", name="Make it the base").click()
    else:
        go(page, "Data", "#keeping")
        if move.kind == "save":
            page.get_by_label("Name", exact=True).fill(move.value)
            page.get_by_role("button", name="Save", exact=True).click()
        elif move.kind == "indices":
            page.get_by_role("checkbox", name=move.place).click()
        elif move.kind == "catch":
            type_in_table(page, "Catch", "all_fleets", move.place, str(move.value))
        else:
            type_in_table(page, "Indices", "taiwan_glm", move.place, str(move.value))


def test_a_random_walk_loses_nothing_and_leaves_nothing_stale(visit, slow_down, tmp_path, germon):
    moves, work = walk.walk(seed=1, rounds=1)
    page = visit(f"/data?a={analyses.save(analyses.Analysis(walk.starting_stock()).viewed(tac_rows='all'))}")
    slow_down(page, 200)
    for move in moves:
        make(page, move)
    go(page, "Data", "#keeping")
    driver.downloaded(page, "Stock zip").save_as(stock_zip := tmp_path / "walk.zip")
    offered = {}
    for path, title, link in (
        ("/", "Status", "#status a[download]"),
        ("/trajectories", "TAC trajectories", "#indices-csv"),
        ("/sensitivity", "Sensitivity", "#cases a[download]"),
    ):
        go(page, title, link)
        idle(page)
        offered[path] = page.locator(link).first.get_attribute("href")
    walk.assert_nothing_lost_or_stale(work, stock_zip, offered, germon)


def test_edits_wait_out_an_outage_in_order_and_each_later_one_is_one_request(visit):
    page = visit(f"/trajectories?a={analyses.save(analyses.default().changed({'risk.method': 'a'}))}")
    idle(page)
    page.route(EXCHANGE, lambda route: route.fulfill(status=503))
    driver.type_in_grid(page, 0, 1992, "1")
    page.get_by_label("Years ahead").fill("4")
    driver.type_in_grid(page, 0, 1992, "2")
    page.get_by_role("button", name="Copy", exact=True).click()
    expect(page.locator("#connection")).to_contain_text("Your edits wait here")
    page.unroute(EXCHANGE)
    expect(driver.cell(page, "indices", 8, "mean_catch")).to_have_text("21.5")  # (2 + 3 × 28) / 4
    idle(page)
    driver.wait_for_the_last_poll(page)  # the slider's ladder comes unseen

    requests = []
    page.on("request", listener := lambda request: requests.append(request.post_data))
    driver.type_in_grid(page, 0, 1993, "0")
    expect(driver.cell(page, "indices", 8, "mean_catch")).to_have_text("14.5")
    page.wait_for_timeout(600)  # longer than a poll waits
    page.remove_listener("request", listener)
    assert len(list(filter(None, requests))) == 1, requests


def test_back_takes_away_only_the_edit_that_is_on_its_way_and_forward_restores_it(visit, slow_down):
    page = visit(f"/trajectories?a={analyses.save(analyses.default().changed({'risk.method': 'a'}))}")
    mean_catch = driver.cell(page, "indices", 0, "mean_catch")
    driver.enter(page, "Years ahead", "2")
    expect(page.locator("#indices-title")).to_contain_text("in 1993")
    driver.type_in_grid(page, 0, 1992, "10")
    expect(mean_catch).to_have_text("19.0")
    after_the_first = page.url
    slow_down(page, 1000)
    driver.type_in_grid(page, 0, 1993, "20")
    expect(page.locator("body.busy")).to_be_attached()
    page.evaluate("history.back()")
    page.wait_for_function("() => !document.querySelector('body.busy')")
    expect(page).to_have_url(after_the_first)
    expect(mean_catch).to_have_text("19.0")
    page.go_forward()
    expect(mean_catch).to_have_text("15.0")


def test_a_link_clicked_just_as_an_edit_is_answered_keeps_the_edit(visit):
    page = visit(f"/trajectories?a={analyses.save(analyses.default().changed({'risk.method': 'a'}))}")
    driver.wait_for_the_last_poll(page)
    page.evaluate(CLICK_STATUS_AS_THE_NEXT_ANSWER_ARRIVES)
    driver.choose(page, "Model", "Fox")
    expect(page.locator("#status")).to_be_attached()
    expect(page.get_by_role("textbox", name="Model")).to_have_value("Fox")


def test_a_link_on_the_page_keeps_the_edits_made_since_it_was_drawn(visit):
    page = visit(f"/?a={analyses.save(analyses.default().changed({'risk.method': 'a'}))}")
    page.get_by_text("Settings", exact=True).click()
    before = page.url
    driver.enter(page, "Seed", "77")
    expect(page).not_to_have_url(before)
    edited = page.url
    page.locator(".welcome a[href^='/data']").click()
    expect(page.locator("#keeping")).to_be_attached()
    assert page.url == edited.replace("/?", "/data?")


def test_two_clicks_on_undo_are_two_steps_however_busy_the_browser(visit):
    page = visit(f"/trajectories?a={analyses.save(analyses.default().changed({'risk.method': 'a'}))}")
    for year in (1992, 1993, 1994):
        driver.type_in_grid(page, 0, year, "18")
    expect(driver.cell(page, "indices", 0, "mean_catch")).to_have_text("25.0")
    page.get_by_role("button", name="Undo").evaluate(
        "async undo => { undo.click(); await Promise.resolve(); undo.click(); }"
    )
    expect(driver.cell(page, "indices", 0, "mean_catch")).to_have_text("27.0")


def test_a_control_that_one_answer_set_follows_the_next_answer_too(visit, slow_down):
    page = visit(f"/trajectories?a={analyses.save(analyses.default().changed({'risk.method': 'a'}))}")
    expect(driver.cell(page, "indices", 1, "risk")).to_be_visible()
    slow_down(page, 700)
    page.get_by_role("button", name="Copy", exact=True).click()
    driver.cell(page, "indices", 1, "risk").click()
    expect(page.locator("h1")).to_contain_text("“B”")
    assert page.evaluate("dash_component_api.getLayout('chosen').props.value") == "B"  # before any poll


def test_a_choice_outlasts_an_answer_that_comes_before_its_list_reports(visit, slow_down):
    page = visit(f"/data?a={analyses.save(analyses.Analysis(walk.starting_stock()))}")
    type_in_table(page, "Catch", "all_fleets", 1992, "27")
    slow_down(page, 500)
    page.evaluate(DELAY_THE_CONTROLS, 2000)
    driver.choose(page, "Model", "Fox")
    expect(page.locator("#edited")).to_contain_text("2 changes")
    expect(page.get_by_role("textbox", name="Model")).to_have_value("Fox")


def test_a_late_report_of_an_earlier_answers_value_is_no_edit(visit):
    page = visit(f"/data?a={analyses.save(analyses.Analysis(walk.starting_stock()))}")
    model, before = page.get_by_role("textbox", name="Model"), page.url
    driver.choose(page, "Model", "Fox")
    expect(page).not_to_have_url(before)
    for button, name in (("Undo", "Schaefer"), ("Redo", "Fox")):
        page.get_by_role("button", name=button).click()
        expect(model).to_have_value(name)
    edited = page.url
    model.focus()
    page.evaluate("dash_clientside.set_props('model-picker', {value: 'schaefer'})")  # as Mantine would
    driver.tab(page, "Indices")
    expect(page).not_to_have_url(edited)
    idle(page)
    expect(model).to_have_value("Fox")
    driver.choose(page, "Stock", "Walk (edited)")  # which is already the choice
    expect(page.locator("#edited")).to_contain_text("1 change")
    model.focus()
    for key in ("ArrowDown", "ArrowUp", "Enter"):  # Schaefer is the model above Fox
        page.keyboard.press(key)
    expect(page.get_by_role("textbox", name="Stock")).to_have_value("Walk")


def test_what_is_typed_while_a_page_is_rebuilt_stays(visit, slow_down):
    stock = walk.starting_stock()
    page = visit(
        f"/sensitivity?a={analyses.save(analyses.Analysis(stock).viewed(case_setting='model.initial_depletion'))}"
    )
    value = page.get_by_role("textbox", name="Value")
    value.fill("0.8")
    slow_down(page, 700)
    page.get_by_role("button", name="Add case").click()
    value.fill("0.5")
    expect(page.locator("#edited")).to_contain_text("Edited")
    expect(value).to_have_value("0.5")
