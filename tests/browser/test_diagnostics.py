import re

from playwright.sync_api import expect

from tests.browser.driver import choose, enter, tab


def test_the_checklist_its_verdict_and_the_details_follow_the_model(visit):
    page = visit("/")
    expect(page.locator(".verdict")).to_contain_text("fails 2 of 8 checks")
    page.get_by_role("link", name="See the checks").click()
    expect(page.locator("#check-retrospective")).to_contain_text("Mohn's rho 0.31")
    for title, shown in (
        ("Residuals", "QQ plot"),
        ("Retrospective", "+0.314"),
        ("Hindcast", "MASE 1.00"),
        ("Likelihood", "0.958"),
    ):
        tab(page, title)
        expect(page.locator("#fit-details")).to_contain_text(shown)
    tab(page, "Uncertainty")
    msy = page.locator("#estimates tbody tr").first.locator("td")
    page.get_by_text("Settings", exact=True).click()
    choose(page, "Recruitment", "Ricker")
    expect(msy.first).to_have_text("19.4")
    expect(msy).to_have_count(7)


def test_cases_fill_in_and_one_can_be_added_and_made_the_base(visit):
    page = visit("/sensitivity")
    expect(page.locator("#cases").get_by_role("row", name="Pella-Tomlinson")).to_contain_text("20.6 (17%)")
    choose(page, "Setting", "Steepness")
    page.get_by_role("textbox", name="Value").fill("0.9")
    page.get_by_role("button", name="Add case").click()
    expect(page.locator("#cases tr.chosen")).to_contain_text("Steepness 0.9")
    expect(page.locator("#cases tr.chosen")).to_contain_text("Steepness: 0.9.")
    choose(page, "Chosen case", "M 0.4")
    expect(page.locator("#cases tr.chosen")).to_contain_text("M 0.4")
    page.get_by_role("button", name="Make it the base").click()
    expect(page.locator("#cases").get_by_role("row", name="Base case")).to_contain_text("20.3")
    expect(page.locator("#cases").get_by_role("row", name="Old base, undoing: M 0.4")).to_contain_text("21.3")


def test_effort_averaging_carries_its_warning_and_projects_nothing(visit):
    page = visit("/")
    choose(page, "Stock", re.compile("^South Atlantic albacore catch and effort"))
    expect(page.locator("h1")).to_have_text("Effort averaging puts MSY at 23.2 kt")
    expect(page.locator("main")).to_contain_text("overstates MSY")
    enter(page, "Shape m", "0")
    expect(page.locator("h1")).to_have_text("Effort averaging puts MSY at 25.5 kt")
    page.get_by_role("link", name="TAC trajectories").click()
    page.get_by_role("link", name="Use the Schaefer model").click()
    expect(page.locator("#indices-title")).to_contain_text("500 simulations")
