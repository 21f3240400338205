"""What a visitor meets when the store fails or a request is out of bounds."""

import json
import urllib.error

import pytest
import sqlalchemy as sa

import assessment
from app import server
from assessment.analysis.study import DRAWS, FIT, Study
from assessment.service.results.cache import StoreCache
from assessment.service.storage import analyses, database
from assessment.service.storage.analyses import Analysis
from assessment.service.storage.store import get_store
from tests.hosting.visitor import click, in_grid, risks_saved, setting

CERTAIN = {"risk.method": "a"}


def change(statement):
    with get_store().engine.begin() as connection:
        connection.execute(statement)


@pytest.mark.parametrize("damage", ["emptied", "cut short", "one byte", "another's"])
def test_a_damaged_cache_changes_no_number(visitor, damage):
    stock = assessment.load("albacore", CERTAIN)
    link = analyses.save(Analysis(stock))
    Study(stock, StoreCache(must_store=True)).get(DRAWS)  # for the checks; this server has no worker
    before = visitor.draw(link)
    fit = get_store().get_result(Study(stock).key(FIT))
    content = {"emptied": b"", "cut short": fit[:200], "one byte": fit[:-1] + b"x", "another's": fit}[damage]
    change(database.results.update().values(content=content))
    after = visitor.draw(link)
    assert visitor.memory["awaited"]  # the draws are asked for again
    assert all(after[part] == before[part] for part in ("fan", "paths", "indices", "indices-csv"))
    Study(stock, StoreCache(must_store=True)).get(DRAWS)
    assert visitor.draw(link)["risk-finding"] == before["risk-finding"]


def test_a_store_that_cannot_be_written_shows_saved_work_and_refuses_edits(visitor):
    stock = assessment.load("albacore", {"risk.seed": 5})
    link = analyses.keep(Analysis(stock))
    change(database.analyses.update().values(opened=0))
    get_store().engine.dispose()
    sa.event.listen(
        get_store().engine, "connect", lambda connection, _: connection.execute("PRAGMA query_only = ON")
    )
    for opened in (link, None):
        assert "Try a TAC" in str(visitor.open("/trajectories", opened))
    drawn = visitor.draw(link)
    assert "best fit only" in drawn["indices-title"]["children"]
    assert "cannot write to its store" in str(drawn["risk-finding"])
    assert not visitor.memory["awaited"]
    assert {(row["risk"], row["p_green"]) for row in drawn["indices"]["rowData"]} == {("", "")}
    assert round(risks_saved(drawn, "Mean B/K")[2], 2) == 0.27
    refused = visitor.type_tac(stock, 5)
    assert "cannot write to its store" in str(refused["message"])
    assert visitor.analysis == link


def test_links_that_are_unknown_expired_or_damaged_say_so(visitor):
    expired, damaged = (
        analyses.save(Analysis(assessment.load("albacore", {"risk.seed": n}))) for n in (5, 6)
    )
    bundled = analyses.save(analyses.default())
    change(database.analyses.update().where(database.analyses.c.id != damaged).values(opened=0))
    change(database.analyses.update().where(database.analyses.c.id == damaged).values(document="{"))
    get_store().expire()
    for link in (expired, "f" * 32, "\x00", "x" * 5000):
        assert "expires 90 days after" in str(visitor.open("/", link))
    assert "is damaged" in str(visitor.open("/", damaged))
    assert "Try a TAC" in str(visitor.open("/trajectories", bundled))


def test_the_limits_hold_whatever_the_browser_sends(visitor):
    stock = assessment.load("albacore", CERTAIN)
    link = analyses.save(Analysis(stock))
    visitor.draw(link)
    too_many = "".join(f"path {n}\t5\n" for n in range(61))
    for step in (
        in_grid("trajectories", 0, "name", too_many, pasted=True),
        in_grid("trajectories", 0, "1993", "-1"),
        in_grid("trajectories", None, "1993", "1"),
        in_grid("", 0, "", ""),
        click("no-such-button"),
        {"id": 5},
    ):
        answer = visitor.send(step)
        assert "Nothing was changed" in str(answer["message"])
        assert visitor.analysis == link and "Traceback" not in str(answer)
    for key, value in (("risk.bootstraps", 10_001), ("risk.horizon", 101)):
        assert "the limit of" in str(visitor.send(setting(key, value))["message"])


def test_an_oversized_or_senseless_request_gets_no_traceback(visitor):
    client = server.test_client()
    assert client.post("/_dash-update-component", json="x" * 23_000_000).status_code == 413
    for body in (b"{", b"[]", json.dumps({"output": "nothing", "inputs": []}).encode()):
        with pytest.raises(urllib.error.HTTPError) as refusal:
            visitor.request("/_dash-update-component", body)
        assert not any(word in refusal.value.read() for word in (b"Traceback", b".py"))


def test_security_headers():
    answer = server.test_client().get("/")
    scripts = next(
        part for part in answer.headers["Content-Security-Policy"].split("; ") if part.startswith("script")
    )
    assert "unsafe-inline" not in scripts and "sha256-" in scripts
    assert answer.headers["X-Content-Type-Options"] == "nosniff"
    assert answer.headers["Referrer-Policy"] == "no-referrer"
    assert "HttpOnly" in answer.headers["Set-Cookie"]
