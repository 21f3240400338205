"""The state-space model in the browser: from JABBA's files to a brief, and from catch alone."""

from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import assessment
from assessment.service.storage import analyses
from assessment.words import amount
from tests.browser import driver
from tests.browser.driver import choose, enter, tab
from tests.reference.public import public_files
from tests.reference.state_space import simulated

PATIENT = {"timeout": 120_000}


def shown_stock(page):
    return analyses.load(page.url.partition("?a=")[2]).stock


def wait_for(page, condition):
    for _ in range(300):
        if "?a=" in page.url and condition(shown_stock(page)):
            return
        page.wait_for_timeout(100)
    pytest.fail(f"The edit never arrived: {shown_stock(page).model}")


def test_the_swordfish_goes_from_jabbas_three_files_to_jabbas_answer_and_a_brief(visit):
    page = visit("/data")
    driver.drop(
        page,
        public_files("iccat_swordfish_south/original", "CatchSWO_SA.csv", "cpueSWO_SA.csv", "seSWO_SA.csv"),
    )
    choose(page, "BRA_LL1", "Leave out")
    expect(page.locator("#review .legendtext", has_text="BRA_LL1")).to_have_count(0)
    page.get_by_role("button", name="Accept and fit").click()
    expect(page.locator(".finding")).to_contain_text("The posterior median puts", **PATIENT)
    driver.cancel_jobs(page)

    page.get_by_role("link", name="Data", exact=True).click()
    tab(page, "Priors")
    page.get_by_role("button", name="Use JABBA's defaults").click()
    expect(page.get_by_role("textbox", name="Prior on q")).to_have_value("Uniform, as in JABBA")
    typed = {"Prior on r: Median": "0.42", "Prior on r: Log SD": "0.37", "Prior on K (t): Median": "200000"}
    typed |= {"Prior on the first year's B/K: Median": "1", "Shape of the yield curve: Bmsy/K": "0.4"}
    for label, text in typed.items():
        enter(page, label, text)
    wait_for(page, lambda stock: stock.model.p == pytest.approx(0.188, abs=1e-3))
    tab(page, "Settings")
    for label, text in {
        "Fixed SD of the indices": "0.2",
        "SD of the catch": "0",
        "Bounds of B/K": "0.02, 1",
    }.items():
        enter(page, label, text)
    choose(page, "Process error in", "Years from the first index")
    wait_for(page, lambda stock: stock.model.process_years == "indexed")
    page.get_by_role("link", name="Fit diagnostics").click()
    expect(page.locator("#check-priors")).to_contain_text(
        "the other prior on q moves B/BMSY most: from 0.7", **PATIENT
    )
    for title, shown in (
        ("Priors", "Prior and posterior: Growth rate r"),
        ("Fit", "Process deviations"),
        ("Each index", "SPA_LL2"),
        ("Retrospective", "B/BMSY with"),
        ("Chains", "Tail ESS"),
    ):
        tab(page, title)
        expect(page.locator("#fit-details")).to_contain_text(shown)

    page.get_by_role("link", name="Status").click()
    status = assessment.fit(shown_stock(page))["b_over_bmsy"]
    assert status == pytest.approx(0.728, rel=0.03)
    expect(page.locator("#figure-b_over_bmsy b")).to_have_text(f"{status:.2f}")
    with page.expect_download(**PATIENT) as download:
        page.get_by_role("button", name="Download brief").click()
    brief, annex = Path(download.value.path()).read_text(encoding="utf-8").split('class="annex"')
    assert (
        "in 2015: the stock is overfished" in brief
        and "is the largest TAC" in brief
        and "depends on the priors" in brief
    )
    assert "median 0.420" in annex and "Status under other priors" in annex


def test_catch_alone_asks_for_a_belief_which_is_drawn_as_it_is_typed(visit):
    catch = simulated(2, indices=0)[0].data.catch
    rows = "".join(
        f"{year},{value:.1f}\n" for year, value in zip(catch.rows, catch.columns["catch"], strict=True)
    )
    page = visit("/data", width=390)
    driver.drop(page, {"simulated catch.csv": f"year,catch\n{rows}".encode()})
    choose(page, "The index of abundance", "There is none: use catch alone")
    page.get_by_role("button", name="Accept and fit").click()
    choose(page, "Prior on r: given as", "Resilience: medium")
    expect(page.get_by_label("Prior on r: To")).to_have_value("0.8")
    expect(page.locator("fieldset", has_text="Prior on r")).to_contain_text("95% from 0.2 to 0.8.")
    choose(page, "Belief about B/K: given as", "95% range")
    card = page.locator("fieldset", has_text="Belief about B/K")
    page.get_by_label("Belief about B/K: From").fill("0.6")
    enter(page, "Belief about B/K: To", "0.2")
    expect(card).to_contain_text("“From” must lie below “To”")
    page.get_by_label("Belief about B/K: From").fill("0.05")
    expect(card).to_contain_text("Median 0.1; 95% from 0.05 to 0.2.")
    expect(card.locator(".scatterlayer .trace")).to_have_count(1)
    assert shown_stock(page).model.priors.depletion is None  # drawn, but not yet sent
    page.keyboard.press("Enter")
    wait_for(page, lambda stock: stock.model.priors.depletion)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert [node["html"] for found in Axe().run(page).response["violations"] for node in found["nodes"]] == []
    page.get_by_role("link", name="Status").click()
    expect(page.locator("main")).to_contain_text(
        "rests on the belief that B/K in 2019 was 0.05 to 0.2", **PATIENT
    )
    driver.cancel_jobs(page)


def test_a_model_without_process_error_says_so_and_offers_this_one(visit):
    page = visit("/")
    expect(page.locator("main")).to_contain_text("These intervals leave out process error")
    page.get_by_role("button", name="Fit the state-space production model").click()
    expect(page.locator(".finding")).to_contain_text("The posterior median puts", **PATIENT)
    expect(page.locator("main")).not_to_contain_text("leave out process error")
    page.get_by_role("link", name="TAC trajectories").click()
    expect(page.locator("#indices-title")).to_contain_text("5,000 simulations", **PATIENT)
    driver.cancel_jobs(page)


def test_a_page_that_is_opened_straight_after_an_edit_shows_that_edit(visit):
    stock = assessment.load(simulated(3)[0], {"model.type": "state-space"})
    page = visit(f"/data?a={analyses.save(analyses.Analysis(stock).viewed(table='priors'))}", fresh=True)
    page.get_by_label("Prior on r: Median").fill("0.6")
    network = page.context.new_cdp_session(page)
    slow = {"offline": False, "latency": 300, "downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.enable")
    network.send("Network.emulateNetworkConditions", slow)
    page.get_by_role("link", name="Status").click()
    wait_for(page, lambda edited: edited.model.priors.r)
    msy = amount(assessment.fit(shown_stock(page))["msy"])
    assert msy != amount(assessment.fit(stock)["msy"])
    expect(page.locator("#figure-msy b")).to_have_text(msy, **PATIENT)
    driver.cancel_jobs(page)
