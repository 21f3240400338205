import re

from playwright.sync_api import expect

import assessment
from assessment.words import chance
from tests.browser.driver import cell, downloaded, enter, tab


def test_from_status_to_a_one_page_brief_that_opens_offline(visit, browser, tmp_path):
    downloaded(visit("/"), "Download brief").save_as(brief := tmp_path / "brief.html")
    with browser.new_context(offline=True) as context:
        page, asked = context.new_page(), []
        page.on("request", lambda request: asked.append(request.url))
        page.goto(brief.as_uri())
        expect(page.locator("#brief .main-svg .scatterlayer .trace").first).to_be_attached()
        expect(page.locator("#brief")).to_contain_text(
            "in 1991: the stock is overfished, and overfishing continues"
        )
        expect(page.locator(".annex .chart").first.locator(".xtick", has_text="1990")).to_be_visible()
        page.locator(".annex").evaluate("annex => annex.remove()")
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 1
        assert asked == [brief.as_uri()]


def test_the_finders_answer_becomes_a_trajectory(visit):
    page = visit("/trajectories")
    tab(page, "Find a TAC")
    enter(page, "Chance of at least", "75")
    found = assessment.advise("albacore", 0.75).finding
    expect(page.locator("h1")).to_contain_text(
        f"{found.tac:g} kt is the largest TAC with at least a 75% chance"
    )
    page.get_by_role("button", name="Make it a trajectory").click()
    expect(cell(page, "indices", 8, "p_green")).to_have_text(chance(found.probability, found.error))


def test_a_weighted_set(visit):
    page = visit("/trajectories")
    tab(page, "Robustness")
    page.get_by_role("checkbox", name="Ricker").click()
    enter(page, "Weight: Ricker", "3")
    expect(page.locator("#by-case-risk")).to_contain_text("Ricker (75%)")
    expect(page.locator("#by-case-risk").get_by_role("row", name="C Ricker")).to_be_visible()


def test_an_open_section_stays_the_open_one_on_another_tab(visit):
    page = visit("/trajectories")
    page.get_by_text("More settings", exact=True).click()
    tab(page, "Find a TAC")
    expect(page.get_by_label("Chance of at least")).to_be_visible()
    expect(page.locator("#folded-method")).not_to_have_attribute("open", "")
