"""A family that is defined only in the tests fills every page and tab."""

from playwright.sync_api import expect

from tests.browser import driver
from tests.browser.driver import choose, tab

INSTALL = "from tests.reference import toy_family; toy_family.install()"
TABS = {
    "Fit diagnostics": {
        "Fit": "Wave height g",
        "Residuals": "QQ plot",
        "Retrospective": "Mohn's rho",
        "Hindcast": "Forecasts of",
        "Likelihood": "Profile: Unfished biomass V",
        "Uncertainty": "No fish grows like a sine wave",
    },
    "TAC trajectories": {
        "Compare": "5,000 simulations",
        "Find a TAC": "is the largest TAC",
        "Strategy matrix": "P(U ≤ UMSY)",
        "Harvest rules": "Add: Constant U",
        "By fleet": "Mean B/V",
        "Robustness": "Risk by 2001",
        "All indices": "Risk so far",
    },
    "Data": {"Settings": "First year's B/V"},
    "Sensitivity": {None: "overfished in"},
    "Y/R and SPR": {"Isopleths": "A recruit now yields", "Minimum size": "MSY by size"},
    "Stabilizing catch": {None: "Stabilizing catch by strategy"},
}


def test_a_new_family_fills_every_page(browser, address, tmp_path):
    with (
        (tmp_path / "log").open("w") as log,
        driver.serving(tmp_path, before=INSTALL, stderr=log) as (url, _),
    ):
        page = browser.new_page()
        page.goto(url)
        expect(page.locator(".finding")).to_be_visible(timeout=240_000)
        choose(page, "Model", "Sine")
        main = page.locator("main")
        expect(main).to_contain_text("No fish grows like a sine wave")
        expect(page.locator(".verdict")).to_contain_text("the wave is only a toy", ignore_case=True)
        expect(page.locator("#figure-f_over_fmsy")).to_contain_text("U/UMSY")
        assert driver.downloaded(page, "Download brief").suggested_filename.endswith(".html")
        for title, tabs in TABS.items():
            page.get_by_role("link", name=title, exact=True).click()
            for name, shown in tabs.items():
                if name:
                    tab(page, name)
                expect(main).to_contain_text(shown)
                expect(page.locator("#message")).to_be_empty()
            if title == "TAC trajectories":
                expect(page.get_by_label("SD of the surplus")).to_have_value("0.4")
                expect(page.get_by_label("Waves")).to_have_value("500")
        page.close()
    assert "Traceback" not in (tmp_path / "log").read_text()
