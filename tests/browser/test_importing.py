"""An import's questions, and the yearly update, on the Data page."""

from playwright.sync_api import expect

from assessment.io.importing import read_files
from assessment.service.storage import analyses
from tests.browser import driver
from tests.reference.formats import JABBA, ROWS, SYNTHESIS, TRAWL, table


def accept(page):
    before = page.url
    page.get_by_role("button", name="Accept and fit").click()
    page.wait_for_url(lambda url: url != before)
    return analyses.load(page.url.rpartition("a=")[2]).stock


def test_a_doubt_is_asked_with_its_totals_and_its_answer_stays_with_the_stock(visit):
    page = visit("/data")
    catch = table("year,trawl,total", ((year, trawl, 2 * trawl) for year, trawl, _, _ in ROWS))
    driver.drop(page, {"catch.csv": catch, "cpue.csv": JABBA["cpueDEMO.csv"]})
    expect(page.locator(".question")).to_contain_text("Add it to the catch: total catch 21,002 t")
    expect(page.get_by_role("button", name="Accept and fit")).to_be_disabled()
    page.get_by_label("Leave it out: total catch 7,000 t").click()
    expect(page.locator("#import-notes")).to_contain_text("Left out 'total', by choice")
    page.get_by_label("Use it alone as the catch: total catch 14,001 t").click()
    assert accept(page).fleet_names == ("total",)
    expect(page.locator("main")).to_contain_text("Left out 'trawl'")
    page.get_by_role("link", name="Data", exact=True).click()
    page.locator("#kept-notes").get_by_role("button", name="Remove").click()
    expect(page.locator("#kept-notes")).to_be_empty()

    driver.drop(page, {"data.ss": SYNTHESIS})
    driver.enter(page, "Mean weight (kg)", "2,5")
    expect(page.locator("#import-notes")).to_contain_text("2.5 kg a fish")
    assert accept(page).data.catch.columns["anglers"][4] == 192.5


def test_an_update_shows_its_changes_before_it_is_accepted(visit):
    page = visit(f"/data?a={analyses.save(analyses.Analysis(read_files(JABBA).stock))}")
    driver.drop(
        page, {"2011.csv": table("year,trawl,line,survey", [(2010, 650, 61, 4.4), (2011, 615, 58, 4.6)])}
    )
    driver.choose(page, "These files", "Update the open stock")
    expect(page.locator("#changes")).to_contain_text("3 added, 1 revised, 0 removed")
    expect(page.locator("#changes")).to_contain_text("2010: 640 to 650")
    assert accept(page).data.catch.columns["trawl"] == (*TRAWL[:-1], 650, 615)
