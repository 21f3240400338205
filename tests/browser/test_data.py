import re

import pytest
from playwright.sync_api import expect

import assessment
from assessment.io import stock_zip
from assessment.io.importing import read_files
from assessment.words import amount
from tests.browser import driver
from tests.reference.formats import JABBA, ROWS, table
from tests.reference.public import public_files

STATE_SPACE = {"model.type": "state-space"}


def msy_of(stock, changes=None):
    return amount(assessment.fit(stock, changes)["msy"])


def accept(page):
    page.get_by_role("button", name="Accept and fit").click()
    return page.locator("#figure-msy b")


def test_pasted_cells_are_plotted_corrected_and_fitted(visit):
    page = visit("/data")
    page.get_by_text("Or paste cells").click()
    rows = [(year, survey or 0, trawl + line) for year, trawl, line, survey in ROWS]
    page.get_by_label("Cells from a spreadsheet").fill(table("Année,<b>x</b>,hauled", rows, "\t").decode())
    page.get_by_role("button", name="Read the cells").click()
    expect(page.locator("#review .barlayer .point")).to_have_count(10)
    expect(page.locator("#review .legendtext").first).to_have_text("<b>x</b>")
    driver.choose(page, "<b>x</b>", "Index")
    expect(page.get_by_role("alert")).to_contain_text(
        "Pasted 1, row 6 (2005), column '<b>x</b>': The index is zero"
    )
    expect(page.get_by_role("button", name="Accept and fit")).to_be_disabled()
    driver.choose(page, "A zero in an index", "Means missing")
    expect(page.locator("#import-notes")).to_contain_text("Took 0 as a missing value")
    driver.choose(page, "hauled", "Catch")
    expect(accept(page)).to_have_text(msy_of(read_files(JABBA).stock, STATE_SPACE | {"data.index_cv": None}))
    driver.cancel_jobs(page)


def test_bad_and_oversized_files_change_nothing(visit):
    page = visit("/data")
    driver.drop(page, {"big.csv": b"1" * 10_100_000})
    expect(page.locator("#message")).to_contain_text("big.csv: 10.1 is more than the limit of 10 MB")
    driver.drop(page, {"catch.csv": b"year,a\n2001,-5\n2003,x\n"})
    expect(page.locator("#review .danger div")).to_have_count(5)  # four faults, and the way to catch alone
    page.get_by_role("button", name="Discard").click()
    expect(page.locator(".finding h1")).to_contain_text("35 years of catch")
    assert "a=" not in page.url


def test_every_public_stock_goes_through_the_browser_to_a_fit(visit):
    pair = ("catch.csv", "index.csv")
    stocks = [
        public_files("aspm_pinkling", *pair),
        public_files("iccat_swordfish_south/original", "CatchSWO_SA.csv", "cpueSWO_SA.csv", "seSWO_SA.csv"),
        public_files("iotc_bigeye", *pair),
        public_files("mqmf_schaef", "all_columns.csv"),
        public_files("peer_formats", "albn.inp"),
        public_files("peer_formats", "data.ss"),
        public_files("polacheck_albacore", "stock.toml", *pair),
        public_files("sedar66_tilefish", *pair, "index_cv.csv"),
    ]
    page = visit("/data")
    for files in stocks:
        driver.drop(page, files)
        has_more = {"albn.inp", "stock.toml", "all_columns.csv", "data.ss"} & set(
            files
        )  # a model, effort or ages
        expect(accept(page)).to_have_text(msy_of(read_files(files).stock, None if has_more else STATE_SPACE))
        driver.cancel_jobs(page)
        page.get_by_role("link", name="Data", exact=True).click()


def test_edits_refit_and_back_undoes_them(visit):
    page = visit("/data")
    driver.type_in_grid(page, 0, "c0", "90", grid="cells")
    expect(page.locator(".finding")).to_contain_text("peaked at 90.0 kt in 1957")
    driver.type_in_grid(page, 1, "c0", "lots", grid="cells")
    expect(page.locator("#message")).to_contain_text("1958, column 'all_fleets': 'lots' is not a number")
    page.go_back()
    expect(page.locator(".finding")).to_contain_text("peaked at 40.3 kt in 1987")
    driver.tab(page, "Biology")
    driver.enter(page, "Natural mortality", "0,2")
    expect(page.locator("#by-age").get_by_role("row", name="15+")).to_contain_text("0.200")
    driver.tab(page, "Fleets")
    driver.enter(page, "Age at 50%", "3")
    expect(page.locator("#by-age tbody tr").nth(3)).to_contain_text("0.500")
    page.get_by_role("checkbox", name="japan").click()
    expect(page.locator(".finding")).to_contain_text("uses 2 of the indices")
    page.get_by_role("link", name="Status").click()
    changes = {
        "biology.natural_mortality": 0.2,
        "fleets.all_fleets.selectivity.a50": 3,
        "model.indices": ["taiwan_glm", "japan"],
    }
    expect(page.locator("#figure-msy b")).to_have_text(msy_of("albacore", changes))


@pytest.mark.filterwarnings("error")
def test_saved_work_survives_a_restart_and_stays_in_its_own_browser(browser, address, tmp_path):
    with browser.new_context() as mine, browser.new_context() as theirs:
        page = mine.new_page()
        with driver.serving(tmp_path, before=driver.NO_OTHER_MODELS) as (url, _):
            page.goto(f"{url}/data")
            driver.drop(
                page, {"demo.zip": stock_zip(assessment.load(read_files(JABBA).stock, {"model.type": "fox"}))}
            )
            msy = accept(page).inner_text()
            page.get_by_role("link", name="Data", exact=True).click()
            driver.enter(page, "Name", "=Workshop <i>1</i>")
            expect(page.locator(".saved")).to_contain_text("open now")
            download = driver.downloaded(page, "Stock zip")
            download.save_as(tmp_path / download.suggested_filename)
            assert msy_of(tmp_path / "Workshop-i-1-i.zip") == msy
        page.goto("about:blank")
        with driver.serving(tmp_path, port=url.rpartition(":")[2], before=driver.NO_OTHER_MODELS):
            page.goto(url)
            driver.choose(page, "Stock", re.compile("^=Workshop <i>1<.i>, 20"))
            expect(page.locator("#figure-msy b")).to_have_text(msy)
            other = theirs.new_page()
            other.goto(f"{url}/data")
            expect(other.locator("#saved-list")).to_contain_text("in this browser only")
            expect(other.locator("h1")).to_contain_text("35 years of catch")
