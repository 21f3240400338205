"""The wheel, installed away from the checkout, carries its pages, styles and data."""

import json
import os
import re
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parent.parent
PAGES = ["/", "/data", "/diagnostics", "/trajectories"]
PATIENCE = 300
"""Seconds: a new installation compiles its kernels."""

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Uses POSIX scripts and signals.")


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def get(url):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=PATIENCE) as response:
        return response.read().decode()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A folder that holds Germon alone; its dependencies are those of the running Python."""
    wheels, site = tmp_path_factory.mktemp("wheels"), tmp_path_factory.mktemp("site")
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", wheels, CHECKOUT)
    (wheel,) = wheels.glob("*.whl")
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", site, wheel)
    return site


@pytest.fixture(scope="module")
def elsewhere(site, tmp_path_factory):
    """The options that run a command on the installed package, from an empty folder."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("GERMON_")}
    own = {"PYTHONPATH": str(site), "GERMON_HOME": str(tmp_path_factory.mktemp("home"))}
    return {"cwd": tmp_path_factory.mktemp("elsewhere"), "env": inherited | own}


@pytest.fixture(scope="module")
def address(site, elsewhere, tmp_path_factory):
    log = tmp_path_factory.mktemp("log") / "serve.log"
    with log.open("w") as output:
        command = [site / "bin" / "germon", "serve", "--port", "0"]
        server = subprocess.Popen(command, stdout=output, stderr=output, **elsewhere)
    try:
        deadline = time.monotonic() + PATIENCE
        while not (printed := re.search(r"(http://127\.0\.0\.1:\d+)/", log.read_text())):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield printed[1]
        assert "Traceback" not in log.read_text()
        server.terminate()
        assert server.wait(PATIENCE) == 0, log.read_text()
    finally:
        server.kill()
        server.wait()


def test_the_installed_copy_is_the_one_that_runs(site, elsewhere):
    code = "from assessment import locations; print(locations.WEB_ROOT)"
    assert Path(run(sys.executable, "-c", code, **elsewhere).strip()).samefile(site / "assessment" / "web")


def test_it_fits_the_bundled_stock(site, elsewhere):
    printed = run(
        site / "bin" / "germon", "fit", "albacore", "--set", "model.type=schaefer", "--json", **elsewhere
    )
    assert json.loads(printed)["msy"] == pytest.approx(20.3, rel=0.005)


def test_it_is_healthy(address):
    assert "<html" not in get(f"{address}/health")  # Dash answers any unknown path with the page


@pytest.mark.parametrize("path", PAGES)
def test_it_serves_each_page(address, path):
    assert "/assets/style.css" in get(address + path)


def test_it_knows_each_page(elsewhere):
    code = "from assessment.web.app import shell; print(*shell.TITLES)"
    assert set(PAGES) <= set(run(sys.executable, "-c", code, **elsewhere).split())


def test_it_serves_its_styles(address):
    assert get(f"{address}/assets/style.css") == (CHECKOUT / "assets" / "style.css").read_bytes().decode()
