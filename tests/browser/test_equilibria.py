import re

from playwright.sync_api import expect

from assessment.service.storage import analyses
from tests.browser.driver import choose, enter, tab, type_in_grid


def link(name):
    return f"?a={analyses.save(analyses.bundled()[name])}"


def test_isopleths_follow_the_biology_a_quota_and_a_click(visit):
    page = visit("/per-recruit" + link("albacore-two-fleets"))
    expect(page.locator("h1")).to_contain_text("yields 1.86 kg, and SPR is 38%")
    enter(page, "Age at maturity", "8")
    expect(page.locator("h1")).to_contain_text("SPR is 29%")
    enter(page, "Quota (t) of taiwan", "37578")
    expect(page.get_by_label("Apical F of taiwan")).to_have_value("0.4724")
    page.locator("#isopleths .nsewdrag").click(force=True)
    expect(page.locator("#meaning")).to_contain_text("SPR goes from 28.8% to ")
    expect(page.get_by_label("Apical F of south_africa")).not_to_have_value("0.0356")
    tab(page, "Derive a selectivity")
    expect(page.locator("h1")).to_contain_text("A normal curve with mean 4.8")
    pasted = " ".join(
        f"{float(share) * 500:.0f}" for share in page.locator("#second-ages").input_value().split()
    )
    page.locator("#second-ages").fill(pasted)
    page.get_by_role("button", name="Give the second fleet this curve").click()
    expect(page.locator("#isopleths")).to_be_visible()
    tab(page, "Derive a selectivity")
    expect(page.locator("#second-ages")).to_have_value(pasted)


def test_minimum_size(visit):
    page = visit("/per-recruit")
    expect(page.locator(".verdict")).to_contain_text("revised down by about a quarter")
    tab(page, "Minimum size")
    enter(page, "Sizes at 50% selection", "80, 100")
    expect(page.locator("#sizes-table tbody tr")).to_have_text(["8023.621.320.3", "10026.123.021.3"])


def test_stabilizing_catch_by_slider_and_by_table(visit):
    page = visit("/stabilizing")
    expect(page.locator(".finding")).to_contain_text("taken from the fitted")
    expect(page.locator(".verdict")).to_contain_text("revised down by about a quarter")
    choose(page, "Stock", re.compile("^Southern bluefin tuna, 1980"))
    expect(page.locator("h1")).to_contain_text("A catch of 29,000 t")
    expect(page.get_by_role("row", name="All together")).to_contain_text("29,016")
    tab(page, "Allocation")
    for name in ("western_australia", "south_australia", "new_south_wales"):
        page.get_by_role("slider", name=f"Effort of {name}").press("Home")
        expect(page.locator("#method-3").get_by_role("row", name=name)).to_contain_text("0.000")
    expect(page.locator("#method-3").get_by_role("row", name="Total")).to_contain_text("44,688")
    expect(page.locator(".verdict")).to_have_count(0)
    tab(page, "Inputs")
    expect(page.locator("#cells")).to_contain_text("Natural mortality")
    type_in_grid(page, 0, "c0", "3", grid="cells")
    expect(page.locator(".finding")).to_contain_text("Even with no catch")
