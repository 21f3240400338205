"""The meeting screen, and the first minute around it."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import assessment
from assessment.service.storage import analyses
from assessment.words import chance
from tests.browser.driver import cell, downloaded, enter, tab, take_the_slider


def risk_of(path):
    return assessment.risk("albacore", {"one": path}, checks=False).projections["one"].indices["risk"][-1]


def with_its_ladder(visit):
    page = visit("/trajectories")
    expect(page.locator("#fan .tracemedian")).to_be_attached()
    page.wait_for_function("() => window.dash_component_api.getLayout('slider-ladder').props.data")
    return page


def test_the_fan_and_the_chances_follow_the_slider_before_it_is_let_go(visit):
    page = with_its_ladder(visit)
    for part in (
        "#paths",
        "#fan",
        "#tacs",
        "#constant",
        "#meeting-options",
        "#indices [row-index='7'] [col-id='risk']",
    ):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    median = page.locator("#fan .tracemedian .js-line")
    before, asked = median.get_attribute("d"), []
    page.on("request", count := lambda request: asked.append(request.url))

    x, y = take_the_slider(page)
    page.mouse.move(x - 60, y, steps=3)
    tac = float(page.get_by_role("slider").get_attribute("aria-valuenow"))
    expect(page.locator("#preview h1")).to_contain_text(f"({tac:g} kt a year) the risk")
    expect(median).not_to_have_attribute("d", before)
    approximate = re.fullmatch(r"≈(\d+)%", cell(page, "indices", 0, "risk").inner_text())
    exact = risk_of([tac] * 10)
    assert int(approximate[1]) == pytest.approx(100 * exact, abs=1.5) and asked == []
    page.remove_listener("request", count)

    page.mouse.up()
    expect(page.locator("h1")).to_have_text([re.compile(f"by 2001 is {chance(exact)}, ")])
    expect(cell(page, "indices", 0, "risk")).to_have_text(chance(exact))
    expect(median).to_have_css("stroke-dasharray", "none")


def test_a_year_is_dragged_on_the_catch_chart_and_a_figure_saves_as_svg(visit):
    page = with_its_ladder(visit)
    dot = page.locator("#paths .tracepath .point").nth(2).bounding_box()
    page.mouse.move(dot["x"] + 5, dot["y"] + 5)
    page.mouse.down()
    page.mouse.move(dot["x"] + 5, dot["y"] + 35, steps=2)
    expect(cell(page, "indices", 0, "path")).to_contain_text("in 1994; 28 from 1995")
    expect(page.locator("#paths .barlayer .point")).to_have_count(12)
    page.mouse.up()
    expect(page.locator("#preview")).to_be_empty()
    tac = float(cell(page, "tacs", 0, 1994).inner_text())
    assert 5 < tac < 20
    expect(cell(page, "indices", 0, "risk")).to_have_text(chance(risk_of([28, 28, tac, *[28] * 7])))

    image = downloaded(page, "Save as SVG: Biomass")
    assert image.suggested_filename == "Biomass.svg" and "Limit" in image.path().read_text()


def test_a_row_of_the_matrix_becomes_a_trajectory(visit):
    page = visit("/trajectories")
    tab(page, "Strategy matrix")
    enter(page, "Step", "10")
    expect(page.locator("#matrices tbody th")).to_have_text(["0", "10", "20", "30"])
    last = [row.locator("td").last for row in page.locator("#matrices tbody tr").all()]
    expect(last[1]).to_have_class("band-8 meets")
    expect(last[2]).not_to_have_class(re.compile("meets"))
    in_the_matrix = last[2].inner_text()
    last[2].click()
    expect(cell(page, "indices", 8, "path")).to_have_text("20 a year")
    expect(cell(page, "indices", 8, "p_green")).to_have_text(in_the_matrix)


def test_a_first_visitor_is_shown_the_ways_in_once(visit):
    page = visit("/", width=390, fresh=True)
    page.set_viewport_size({"width": 390, "height": 844})
    expect(page.locator("#status-charts .js-plotly-plot").first).to_be_in_viewport(ratio=1)
    page.get_by_role("button", name="Dismiss this line").click()
    expect(page.locator(".welcome")).to_be_hidden()
    assert page.evaluate("localStorage.getItem('germon-welcomed')")
    page.get_by_role("textbox", name="Stock").click()
    expect(page.get_by_role("option", name="Southern bluefin")).to_contain_text(
        "Fills Data and Stabilizing catch"
    )


def test_from_a_preset_to_a_tuned_rule_in_the_brief(visit):
    small = {
        "risk.bootstraps": 100,
        "model.type": "fox",
        "sensitivity": {"Schaefer": {"model.type": "schaefer"}},
    }
    page = visit(f"/trajectories?a={analyses.save(analyses.default().changed(small).viewed(tac='rules'))}")
    expect(page.locator("#rule-table .clickable")).to_have_count(3)
    page.get_by_role("button", name="Add: In the style of ICCAT").click()
    page.get_by_role("checkbox", name="Ten poor years").click()
    page.get_by_role("button", name="Tune to 60% green").click()
    stock = assessment.load("albacore", small)
    tuned = assessment.evaluate(stock, tune="In the style of ICCAT", probability=0.6, checks=False).tuned
    expect(page.get_by_label("Rate multiplier")).to_have_value(f"{tuned.value:g}")
    expect(page.locator("#rule-table .chosen td").nth(1)).to_have_text("60%")
    expect(page.locator("#stress-tests")).to_contain_text("The one stress test")
    expect(page.locator("body.busy, .job")).to_have_count(0)
    assert Axe().run(page).response["violations"] == []

    section = (
        downloaded(page, "Download brief")
        .path()
        .read_text()
        .split('id="closed-loop"')[1]
        .split("</section>")[0]
    )
    assert f"Up to {tuned.value:g} × Fmsy, refitted" in section and ">60%<" in section
    assert len(downloaded(page, "Save all its simulations").path().read_text().splitlines()) == 1 + 100 * 30
