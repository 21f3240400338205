"""The container's command, in a browser, under a path prefix, and through a restart."""

import os

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser import driver
from tests.hosting.visitor import Visitor

HOST = {"command": ("host", "--processes", "1"), "GERMON_URL_PREFIX": "/fish/germon"}
PATIENT = {"timeout": 90_000}


def workers_of(process):
    return [child for child in psutil.Process(process.pid).children() if child.cmdline()[-1:] == ["worker"]]


def test_under_a_prefix_an_edit_made_during_a_restart_arrives(tmp_path):
    if not driver.find_chromium():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "Chromium is not on PATH or in GERMON_CHROMIUM"
        )
    with driver.chromium() as browser, (tmp_path / "log").open("w") as log:
        page = browser.new_page()
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        with driver.serving(tmp_path, stderr=log, **HOST) as (address, host):
            page.goto(f"{address}/fish/germon/")
            expect(page.locator("#figure-msy b")).to_have_text("21.3", **PATIENT)
            expect(page.locator("nav [aria-current]")).to_have_text("Status")
            assert Visitor(address).request("/health") == "OK"  # as from a proxy that removes the prefix
            expect(page.get_by_text("Still computing")).to_have_count(
                0, **PATIENT
            )  # or a job would be lost with it
            workers_of(host)[0].kill()
            page.get_by_role("link", name="TAC trajectories").click()
            expect(page.get_by_role("link", name="See the checks")).to_be_visible(**PATIENT)
            assert all(
                link.startswith("/fish/germon/")
                for link in page.eval_on_selector_all("a[href^='/']", "all => all.map(a => a.pathname)")
            )
            driver.enter(page, "Years ahead", "12")
            expect(page.locator("#indices-title")).to_contain_text("in 2003 (5,000", **PATIENT)
            assert driver.downloaded(page, "All tables").suggested_filename.endswith(
                ".xlsx"
            )  # by a new worker
            children = psutil.Process(host.pid).children(recursive=True)
        assert host.returncode == 0
        assert (
            psutil.wait_procs(children, timeout=10)[1] == []
        )  # gunicorn does not wait for those that it kills
        driver.enter(page, "Years ahead", "5")
        expect(page.locator("#connection")).to_contain_text("does not answer")
        expect(page.locator(".finding")).to_have_css("opacity", "0.4")
        with driver.serving(tmp_path, address.rpartition(":")[2], stderr=log, **HOST):
            expect(page.locator("#indices-title")).to_contain_text("in 1996 (5,000", **PATIENT)
            expect(page.locator("#connection")).to_be_empty()
            expect(page.locator(".finding")).to_have_css("opacity", "1")
            page.close()
    assert [url for url in asked if not url.startswith((f"{address}/fish/germon/", "blob:", "data:"))] == []
    logged = (tmp_path / "log").read_text()
    assert "(report) done after" in logged and "starting another" in logged and "Traceback" not in logged
