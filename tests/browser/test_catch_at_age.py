from playwright.sync_api import expect

import assessment
from assessment.service.storage import analyses
from tests.browser.driver import choose, enter, tab
from tests.reference.public import public


def link(stock, changes=None):
    return f"?a={analyses.save(analyses.Analysis(assessment.load(stock, changes)))}"


def test_the_public_bigeye_stock_runs_through_every_page(visit):
    page = visit("/" + link(public("iotc_bigeye"), {"sensitivity": {"h 0.7": {"model.steepness": 0.7}}}))
    expect(page.locator("#figure-msy b")).to_have_text("152,000", timeout=120_000)
    expect(page.locator("#figure-msy")).to_contain_text("90%", timeout=120_000)
    for title, shown in (
        ("Data", "Ages: longline"),
        ("Sensitivity", "137,000 ("),
        ("TAC trajectories", "5,000 simulations"),
        ("Y/R and SPR", "Y/R of purse_seine"),
        ("Stabilizing catch", "II: longline alone"),
        ("Fit diagnostics", "Age weights"),
    ):
        page.get_by_role("link", name=title, exact=True).click()
        expect(page.locator("main")).to_contain_text(shown, timeout=60_000)
    for title, shown in (("Ages", "Ages by year"), ("Chains", "4 chains of"), ("Weights", "10.0")):
        tab(page, title)
        expect(page.locator("#fit-details")).to_contain_text(shown)
        expect(page.get_by_role("textbox", name="Parameter")).to_have_count(int(title == "Chains"))
    page.get_by_text("Settings", exact=True).click()
    choose(page, "Reweight the ages", "Francis")
    expect(page.locator("#age-weights").get_by_role("row", name="longline")).to_contain_text("1.00")
    expect(page.locator("#message")).to_be_empty()


def test_the_simulated_stock_says_so_and_takes_a_percentage_change_by_fleet(visit):
    page = visit("/trajectories" + link("bigeye-simulated", {"risk.method": "b"}))
    expect(page.locator("main")).to_contain_text("These data are simulated")
    tab(page, "By fleet")
    enter(page, "Changed by", "-50, 0")
    page.get_by_role("button", name="Add trajectory").click()
    expect(page.get_by_label("As 2004 changed")).to_have_value("51000, 24000")
    expect(page.locator(".finding")).to_contain_text("averages 75,000 t")
