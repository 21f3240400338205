from playwright.sync_api import expect

import assessment
from assessment.service.storage import analyses
from tests.browser.driver import enter, tab


def link(stock, changes=None):
    return f"?a={analyses.save(analyses.Analysis(assessment.load(stock, changes)))}"


def test_the_simulated_stock_says_so_and_takes_a_percentage_change_by_fleet(visit):
    page = visit("/trajectories" + link("bigeye-simulated", {"risk.method": "b"}))
    expect(page.locator("main")).to_contain_text("These data are simulated")
    tab(page, "By fleet")
    enter(page, "Changed by", "-50, 0")
    page.get_by_role("button", name="Add trajectory").click()
    expect(page.get_by_label("As 2004 changed")).to_have_value("51000, 24000")
    expect(page.locator(".finding")).to_contain_text("averages 75,000 t")
