"""What users stored with a release opens whole: its database, its links and its stock zips."""

import shutil
import sqlite3
import time
import urllib.request
from contextlib import closing
from typing import NamedTuple

import pytest

import assessment
from tests.browser import driver
from tests.hosting.visitor import Visitor
from tests.released import links
from tests.released.internals import analyses
from tests.released.records import FOLDER, RELEASES, TOLERANCE, differences, exact_differences, read

LINKS = [(release, label) for release in RELEASES for label in read(release, "links")]
BUNDLED = [(release, label) for release, label in LINKS if read(release, "links")[label]["bundled"]]
PREFIX = "/germon"


class Saved(NamedTuple):
    """What a release showed at a link, and the document that it stored."""

    shown: dict
    document: dict


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    by_link = {}
    for release in RELEASES:
        links.restore(release, home := tmp_path_factory.mktemp("documents"))
        documents = links.documents(home)
        for label, shown in read(release, "links").items():
            by_link[release, label] = Saved(shown, documents[shown["id"]])
    return by_link


@pytest.fixture(scope="module", params=RELEASES)
def upgraded(request, tmp_path_factory):
    """A release, its folder, and a visitor to this version's `germon serve` on that folder.

    The analyses are past the default expiry, so they last only if the host's longer one is obeyed.
    """
    links.restore(request.param, home := tmp_path_factory.mktemp("upgraded"), unopened_days=95)
    with driver.serving(home, GERMON_EXPIRY_DAYS="100") as (address, _):
        yield request.param, home, Visitor(address)


@pytest.fixture(scope="module")
def new_server(tmp_path_factory):
    """A server behind a proxy, with an empty store outside its home. Gives its address and that store."""
    store = tmp_path_factory.mktemp("elsewhere") / "named.sqlite"
    settings = {
        "GERMON_DATABASE_URL": f"sqlite:///{store}",
        "GERMON_URL_PREFIX": PREFIX,
        "GERMON_PROXIES": "1",
    }
    with driver.serving(tmp_path_factory.mktemp("new"), **settings) as (address, _):
        yield address + PREFIX, store


def assert_same_stock(document, stock):
    current = stock.as_dict()
    assert exact_differences(document["stock"], current) == []
    for section in ("trajectories", "rules", "sensitivity", "fleets"):
        assert list(current[section]) == list(document["stock"][section])


def assert_same_analysis(saved):
    analysis = analyses.load(saved.shown["id"])
    assert_same_stock(saved.document, analysis.stock)
    assert dict(analysis.view) == saved.document["view"]
    assert dict(analysis.colours) == saved.document["colours"]


@pytest.mark.parametrize(("release", "label"), LINKS)
def test_a_stored_analysis_loads_whole(saved, release, label, tmp_path, monkeypatch):
    links.restore(release, tmp_path)
    monkeypatch.setenv("GERMON_HOME", str(tmp_path))
    assert_same_analysis(saved[release, label])


@pytest.mark.parametrize(("release", "label"), BUNDLED)
def test_a_link_to_a_bundled_stock_loads_whole_from_an_empty_store(
    saved, release, label, tmp_path, monkeypatch
):
    monkeypatch.setenv("GERMON_HOME", str(tmp_path))
    assert_same_analysis(saved[release, label])


@pytest.mark.parametrize(("release", "label"), LINKS)
def test_a_stock_zip_and_its_folder_load_whole_with_the_same_estimates(saved, release, label, tmp_path):
    shown, document = saved[release, label]
    shutil.unpack_archive(archive := FOLDER / release / "zips" / f"{label}.zip", tmp_path)
    for source in (archive, next(tmp_path.rglob("stock.toml")).parent):
        assert_same_stock(document, assessment.load(source))
    assert differences(shown["estimates"], links.estimates(assessment.load(archive))) == []


def test_a_job_that_was_left_queued_does_not_stay_so(upgraded):
    """A job's id holds the version of the code, so no page of a later release waits for its result."""
    _, home, _ = upgraded
    deadline = time.monotonic() + 240
    while links.query(home, "SELECT id FROM jobs WHERE status IN ('queued', 'running')"):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    assert set(links.query(home, "SELECT status FROM jobs")) <= {("done",), ("failed",)}


@pytest.mark.parametrize("release", RELEASES)
def test_every_link_opens_on_every_page_with_its_view_and_its_stock(saved, release, visitor, tmp_path):
    links.restore(release, tmp_path)
    for label, shown in read(release, "links").items():
        assert exact_differences(shown["view_choices"], links.view_choices(visitor, shown["id"])) == [], label
        (download := tmp_path / f"{label}.zip").write_bytes(links.stock_zip(visitor, shown["id"]))
        assert_same_stock(saved[release, label].document, assessment.load(download))


def test_every_link_shows_the_same_risks(upgraded):
    release, _, visitor = upgraded
    for label, shown in read(release, "links").items():
        if "risk_table" not in shown:
            continue
        table = links.risk_table(visitor, shown["id"])
        assert list(table) == list(shown["risk_table"]), label
        for scenario, recorded in shown["risk_table"].items():
            remaining = iter(table[scenario])  # in the same order, though new columns may come between
            for number in recorded:
                assert pytest.approx(number, rel=TOLERANCE, abs=1e-9) in remaining, (label, scenario)


@pytest.mark.parametrize("release", RELEASES)
def test_named_analyses_outlast_the_others(release, tmp_path, monkeypatch):
    links.restore(release, tmp_path, unopened_days=1000)
    monkeypatch.setenv("GERMON_HOME", str(tmp_path))
    recorded = read(release, "links").values()
    deadline = time.monotonic() + 60
    with driver.running(tmp_path, "worker"):
        while len(links.query(tmp_path, "SELECT id FROM analyses")) == len(recorded):
            assert time.monotonic() < deadline
            time.sleep(0.05)
    for shown in recorded:
        if shown["kept"] or shown["bundled"]:
            assert analyses.load(shown["id"]).stock.name
        else:
            with pytest.raises(assessment.InputError):
                analyses.load(shown["id"])


def test_links_to_the_bundled_stocks_open_on_a_new_server(new_server):
    visitor = Visitor(new_server[0])
    for release, label in BUNDLED:
        assert links.opens(visitor, f"{PREFIX}/data", read(release, "links")[label]["id"]), label
    assert not links.opens(visitor, f"{PREFIX}/data", "f" * 32)


def test_the_routes_answer_under_the_prefix(new_server):
    visitor = Visitor(new_server[0])
    assert visitor.request("/health") == "OK"
    for path in links.PAGES:
        assert f'src="{PREFIX}/' in visitor.request(path)
        assert links.opens(visitor, PREFIX + path, None), path
    assert not links.opens(visitor, f"{PREFIX}/nowhere", None)


def test_the_store_is_at_the_database_url(new_server):
    address, store = new_server
    link = Visitor(address).open(f"{PREFIX}/")["analysis"]["data"]
    with closing(sqlite3.connect(store)) as database:
        assert (link,) in database.execute("SELECT id FROM analyses").fetchall()


def test_a_proxy_is_believed(new_server):
    request = urllib.request.Request(f"{new_server[0]}/", headers={"X-Forwarded-Proto": "https"})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as answer:
        assert "Secure" in answer.headers["Set-Cookie"]
