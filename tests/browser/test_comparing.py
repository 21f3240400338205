from playwright.sync_api import expect

import assessment
from assessment.io import stock_zip
from assessment.service.storage import analyses
from tests.browser.driver import choose, drop, enter, wait_for_the_last_poll


def test_the_old_analysis_is_chosen_and_survives_back_and_sharing(visit):
    new = analyses.default().changed({"model.type": "schaefer", "risk.bootstraps": 50})
    old = new.changed({"model.type": "fox", "name": "<i>Last year</i>"})
    before, after = (assessment.advise(analysis.stock, checks=False).tac for analysis in (old, new))
    page = visit(f"/sensitivity?a={analyses.save(new.viewed(sensitivity='compare'))}")
    steps = page.locator("#comparison-steps")
    expect(steps).to_contain_text("The status is now that of 1991, not 1990.")

    enter(page, "Or its link", "no link")
    expect(page.locator("#message")).to_contain_text("This is not the link of an analysis.")
    enter(page, "Or its link", f"{page.url.partition('?')[0]}?a={analyses.save(old)}")
    expect(page.locator(".finding h1")).to_contain_text(f"from {before:g} to {after:g} kt")
    expect(page.locator("#comparison-tables")).to_contain_text("Was “Fox”; now “Schaefer”.")
    expect(page.get_by_role("textbox", name="Old analysis")).to_have_value("<i>Last year</i>")

    drop(page, {"same.zip": stock_zip(new.stock)})
    expect(page.locator(".finding h1")).to_have_text("The two analyses are the same")
    page.go_back()
    expect(steps).to_contain_text("1. Model")

    shared = visit(page.url, width=390, fresh=True)
    expect(shared.locator(".finding h1")).to_contain_text(f"from {before:g} to {after:g} kt")
    assert shared.evaluate("document.documentElement.scrollWidth") <= 390
    shared.get_by_role("button", name="Swap").click()
    expect(shared.locator(".finding h1")).to_contain_text(f"from {after:g} to {before:g} kt")
    wait_for_the_last_poll(shared)
    choose(shared, "Old analysis", f"{analyses.bundled()['southern-bluefin'].stock.name} (bundled)")
    expect(shared.locator(".finding h1")).to_have_text("Only the data and settings can be compared")
