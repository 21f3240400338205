"""Typing in and pasting into the grids, on a link with 300 ms of latency."""

from urllib.parse import parse_qs, urlparse

import pytest
from playwright.sync_api import expect

import assessment
from assessment.io.importing import read_files
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from assessment.stock import change_stock
from tests.browser import driver
from tests.reference.formats import JABBA


@pytest.fixture
def slowly(visit, slow_down):
    """Opens a stock's page with the clipboard at hand, and then slows the link."""

    def open_page(stock, path="/data", **view):
        page = visit(f"{path}?a={analyses.save(Analysis(stock).viewed(**view))}")
        page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        expect(page.locator(".editable-grid .ag-row").first).to_be_visible()
        slow_down(page, 300)
        return page

    return open_page


def cell(page, key, column):
    return page.locator(f"#cells .ag-row[row-id='{key}'] [col-id='{column}']")


def paste(page, target, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    target.click()
    page.keyboard.press("Control+V")


def type_in(page, target, text):
    target.click()
    target.locator("input").fill(text)
    page.keyboard.press("Enter")


def stored(page):
    expect(page.locator("body.busy")).to_have_count(0)
    page.wait_for_timeout(50)
    return analyses.load(parse_qs(urlparse(page.url).query)["a"][0]).stock


def test_quick_pastes_and_typing_all_count_and_each_is_one_step_back(slowly):
    page = slowly(read_files(JABBA).stock)
    page.route("**/_dash-update-component*", lambda _: None)  # no answer comes before the last edit is made
    paste(page, cell(page, 2003, "c1"), "Year\tline\ttrawl\r\n2011\t1,5\t1.200\r\n2012\t2,5\t1.300\r\n")
    paste(page, cell(page, 2001, "c0"), "1\t2\n3\tlots\n")
    type_in(page, cell(page, 2004, "c0"), "77")
    page.unroute("**/_dash-update-component*")  # which lets the held requests go on
    catch = stored(page).data.catch
    assert catch.columns["trawl"][-2:] == (1200, 1300)
    assert catch.columns["line"][-2:] == (1.5, 2.5)
    assert catch.columns["trawl"][3] == 77
    assert catch.columns["trawl"][0] != 1
    expect(page.locator("#message")).to_contain_text("Catch, 2002, column 'line': 'lots' is not a number")
    expect(cell(page, 2012, "c0")).to_have_text("1300")

    page.go_back()
    expect(cell(page, 2004, "c0")).not_to_have_text("77")
    expect(cell(page, 2012, "c0")).to_have_text("1300")
    page.go_back()
    expect(cell(page, 2012, "c0")).to_have_count(0)

    paste(page, cell(page, 2011, "c0"), "1,234\t5\n")
    page.get_by_role("button", name="Decimal point").click()
    driver.tab(page, "Indices")
    expect(cell(page, 2011, "c1")).to_have_count(0)
    assert stored(page).data.catch.columns["trawl"][-1] == 1234


def test_a_grid_opens_on_its_data_and_earlier_years_can_be_filled(slowly):
    index = {"rows": list(range(1975, 1992)), "columns": {"survey": [30.0 - n for n in range(17)]}}
    page = slowly(change_stock(assessment.load("albacore"), {"data.index": index, "model.indices": None}))
    driver.tab(page, "Indices")
    expect(page.locator("#cells")).to_contain_text("survey")
    page.locator("#cells").scroll_into_view_if_needed()
    expect(cell(page, 1975, "c0")).to_be_in_viewport(ratio=0.9)
    expect(cell(page, 1973, "c0")).not_to_be_in_viewport()
    cell(page, 1975, "c0").hover()
    page.mouse.wheel(0, -1000)
    type_in(page, cell(page, 1957, "c0"), "41")
    assert stored(page).data.index.rows[:2] == (1957, 1975)


def test_the_biology_grid_and_its_form_follow_each_other(slowly):
    page = slowly(assessment.load("albacore"), table="biology")
    type_in(page, cell(page, 0, "c0"), "0.6")
    type_in(page, cell(page, 3, "c2"), "9")
    expect(page.locator("#message")).to_contain_text("The weights are now a list by age")
    expect(page.get_by_label("Natural mortality").first).to_have_value("0.6, 0.3")
    driver.enter(page, "Share mature", "0, 0, 1")
    expect(cell(page, 2, "c1")).to_have_text("1")
    life = stored(page).biology
    assert (life.natural_mortality, life.maturity, life.weight[3]) == ((0.6, 0.3), (0, 0, 1), 9)


def test_a_pasted_table_gives_a_stock_its_biology(slowly):
    page = slowly(read_files(JABBA).stock, table="biology")
    table = "Âge\tM\tMaturité (%)\tPoids (g)\n1\t0,4\t0\t250\n2\t0,3\t50\t1500\n3+\t0,2\t100\t4000\n"
    paste(page, cell(page, 0, "c0"), table)
    expect(page.locator("#message")).to_contain_text("need a selectivity for trawl and line")
    expect(cell(page, 3, "label")).to_have_text("3+")
    assert stored(page).biology.weight == (0.25, 1.5, 4)


def test_the_tac_grid_takes_a_block(slowly):
    page = slowly(assessment.load("albacore"), "/trajectories")
    paste(page, driver.cell(page, "tacs", 0, 1993), "10\t11,5\n12\t13\n")
    driver.type_in_grid(page, 0, 1992, "5")
    paths = stored(page).trajectories
    assert [paths[name][:3] for name in "ABC"] == [(5, 10, 11.5), (28, 12, 13), (28, 28, 20)]
    expect(driver.cell(page, "tacs", 1, 1994)).to_have_text("13")
