"""Stocks and models that are taken through every page and tab, in the requests that a browser sends."""

import json

import pytest

import assessment
from assessment.service.storage import analyses
from pages.parts import examples
from tests.hosting.visitor import change, click, setting
from tests.reference.public import public

OF_THE_TOY = {
    ("/diagnostics", "detail"): {
        "fit": "Wave height g",
        "residuals": "QQ plot",
        "retrospective": "Mohn's rho",
        "hindcast": "Forecasts of",
        "likelihood": "Profile: Unfished biomass V",
        "uncertainty": "No fish grows like a sine wave",
    },
    ("/trajectories", "tac"): {
        "compare": "1,000 simulations",
        "finder": "is the largest TAC",
        "matrix": "P(U ≤ Umsy)",
        "rules": "Its Kobe zones through time",
        "fleets": "Mean B/V",
        "robustness": "Risk by 2001",
        "details": "Risk so far",
    },
    ("/data", "table"): {"model": "First year's B/V"},
    ("/sensitivity", "sensitivity"): {"cases": "overfished in"},
    ("/per-recruit", "per_recruit"): {"isopleths": "A recruit now yields", "size": "MSY by size"},
    ("/stabilizing", "stabilizing"): {"catches": "Stabilizing catch by strategy"},
}


def shown(visitor):
    """All that the page holds once its jobs have ended, with the labels of its controls and charts."""
    visitor.settle()
    assert visitor.text("message") == ""
    page = json.dumps(visitor.screen["page"], ensure_ascii=False)
    assert "went wrong" not in page
    return page


def link(stock, changes):
    return analyses.save(analyses.Analysis(assessment.load(stock, changes)))


def test_a_family_that_is_defined_only_in_the_tests_fills_every_page(toy, visitor_with_a_worker):
    visitor = visitor_with_a_worker
    visitor.open(
        "/", link("albacore", {"risk.bootstraps": 100, "sensitivity": {"Fox": {"model.type": "fox"}}})
    )
    visitor.send(change("model-picker", "sine"))
    for text in ("No fish grows like a sine wave", "wave is only a toy", "U/U"):
        assert text in shown(visitor)
    visitor.send(click({"report": "html"}))
    assert visitor.settle()["download"]["data"]["filename"].endswith(".html")
    for (path, view), tabs in OF_THE_TOY.items():
        visitor.open(path, visitor.analysis)
        for tab, text in tabs.items():
            visitor.send(setting(f"view.{view}", tab))
            assert text in shown(visitor), (path, tab)
        if path == "/trajectories":
            assert '"SD of the surplus"' in shown(visitor) and '"Waves"' in shown(visitor)


def test_the_public_bigeye_stock_runs_through_every_page(visitor_with_a_worker):
    visitor = visitor_with_a_worker
    small = {"sensitivity": {"h 0.7": {"model.steepness": 0.7}}, "model.chain_steps": 8000}
    visitor.open("/", link(public("iotc_bigeye"), small))
    assert "152,000" in shown(visitor) and "90%" in visitor.text("figure-msy")
    for path, text in (
        ("/data", "Ages: longline"),
        ("/sensitivity", "137,000 ("),
        ("/trajectories", "5,000 simulations"),
        ("/per-recruit", "Y/R of purse_seine"),
        ("/stabilizing", "II: longline alone"),
        ("/diagnostics", "Age weights"),
    ):
        visitor.open(path, visitor.analysis)
        assert text in shown(visitor), path
    for tab, text in (("ages", "Ages by year"), ("chains", "4 chains of"), ("weights", "10.0")):
        visitor.send(setting("view.detail", tab))
        assert text in shown(visitor), tab
    visitor.send(setting("model.reweighting", "francis"))
    visitor.settle()
    assert "1.00" in visitor.text("age-weights")


@pytest.mark.parametrize("name", ["albacore-effort", "albacore-two-fleets", "southern-bluefin", "albacore"])
def test_the_picker_names_the_pages_that_a_stock_fills(visitor, name):
    filled = []
    for path in examples.TITLES:
        visitor.open(path, name)
        first, *_ = visitor.screen["page"]["children"]
        if not first["props"].get("className", "").startswith("notice"):
            filled.append(path)
    assert filled == examples.pages_of(analyses.bundled()[name].stock)
