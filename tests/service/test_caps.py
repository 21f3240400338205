"""What analyses take in the store, and the caps on that and on the rate of requests."""

import json
from types import SimpleNamespace

import pytest
import sqlalchemy as sa

from assessment.errors import InputError
from assessment.hashing import digest
from assessment.io import stock_zip
from assessment.service import rates
from assessment.service.storage import analyses, caps, database, documents, store, uploads
from assessment.service.storage.analyses import Analysis
from assessment.service.storage.caps import StoreFullError
from assessment.service.storage.store import get_store
from tests.released import links

ROOM, ELSEWHERE = caps.network_of("192.0.2.1"), caps.network_of("192.0.2.2")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("GERMON_HOME", str(tmp_path))
    return tmp_path


def large(first_catch=1.0):
    """With some 230 kB of tables."""
    columns = {f"Fleet {fleet}": [first_catch, *[1 / 3] * 299] for fleet in range(40)}
    data = {"catch": {"rows": list(range(1700, 2000)), "columns": columns}}
    return Analysis(documents.build_stock({"data": data, "trajectories": {"A": [5]}}))


def run(statement):
    with get_store().engine.begin() as connection:
        result = connection.execute(statement)
        return result.all() if result.returns_rows else None


def used(account=database.EVERYONE):
    return dict(run(database.usage.select())).get(account, 0)


def expire_all():
    """Then nothing is left in this process's memory to hide a loss."""
    run(database.analyses.update().values(opened=0))
    get_store().expire()
    forget()


def forget():
    for remembered in (analyses._parsed, documents._stock, documents._tables, documents._part):
        remembered.cache_clear()


def test_an_id_is_still_the_hash_of_the_whole_document():
    for example in analyses.bundled().values():
        analysis = example.changed({"source": '{"$part":"' + "0" * 32 + '"} é'}).viewed(scale="f")
        whole = {"format": 1, "stock": analysis.stock.as_dict(), "view": {"scale": "f"}, "colours": {}}
        assert analyses.save(analysis) == digest(whole)
        assert analyses.load(digest(whole)) == analysis


def test_changes_of_view_and_of_tacs_do_not_store_the_tables_again():
    analyses.save(analysis := large())
    first = used()
    for number in range(10):
        analyses.save(analysis.viewed(year=number))
        analyses.save(analysis.changed({"trajectories.A": [number]}))
    assert first > 200_000
    assert used() - first < 20 * 2000
    texts = run(sa.select(database.analyses.c.document)) + run(sa.select(database.parts.c.text))
    assert sum(len(text) for (text,) in texts) < used()


def test_tables_last_as_long_as_any_analysis_needs_them():
    with caps.charged_to(ROOM):
        analyses.save(large())
        named = analyses.keep(large().viewed(year=1))
        analyses.save(large(2.0))
    before = used(ROOM)
    expire_all()
    assert analyses.load(named) == large().viewed(year=1)
    assert used() == used(ROOM) < 0.51 * before
    run(database.analyses.update().values(kept=False))
    expire_all()
    assert run(database.parts.select()) == run(database.usage.select()) == []


def test_damaged_tables_are_reported_and_mended_by_storing_them_again():
    link = analyses.save(large())
    run(database.parts.update().values(text=sa.func.replace(database.parts.c.text, "1.0", "7.0")))
    forget()
    with pytest.raises(InputError, match="damaged"):
        analyses.load(link)
    analyses.save(large().viewed(year=1))
    assert analyses.load(link) == large()


def test_a_store_of_schema_2_keeps_its_documents_and_is_counted(home):
    links.restore("0.1.0", home)
    before = links.query(home, "SELECT id, document FROM analyses")
    assert used() == sum(len(document) for _, document in before)
    assert all(get_store().get_analysis(link) == document for link, document in before)
    assert analyses.load(analyses.save(large())) == large()


def test_naming_keeps_the_origin_and_what_that_is_compared_against():
    old = analyses.save(large(2.0))
    origin = analyses.save(large().viewed(against=old))
    named = analyses.keep(Analysis(large(3.0).stock, origin=origin))
    analyses.keep(Analysis(large(3.0).stock, origin="albacore"))
    expire_all()
    assert analyses.load(named).origin == origin
    assert analyses.load(analyses.load(origin).view["against"]) == large(2.0)


@pytest.mark.parametrize(
    "show", [analyses.link_to, lambda shown: analyses.load(analyses._document(shown).id)]
)
def test_a_link_to_a_bundled_stock_outlasts_a_release_that_changes_the_stock(show, monkeypatch):
    shown = analyses.default()
    link = analyses._document(shown).id
    show(shown)
    monkeypatch.setattr(analyses, "_bundled_by_id", dict)
    monkeypatch.setattr(analyses, "_RELEASED_IDS", {})
    expire_all()
    assert analyses.load(link) == shown


@pytest.mark.parametrize("variable", ["GERMON_MAX_ADDRESS_MB", "GERMON_MAX_STORE_MB"])
def test_at_a_cap_nothing_new_is_taken_and_nothing_is_lost(variable, monkeypatch):
    monkeypatch.setenv(variable, "1")
    with caps.charged_to(ROOM):
        stored = [analyses.keep(large(catch)) for catch in (1.0, 2.0, 3.0, 4.0)]
        before = used()
        with pytest.raises(StoreFullError, match=variable):
            analyses.save(large(5.0))
        assert analyses.link_to(large(5.0)) == analyses._document(large(5.0)).id
        assert (
            used()
            == before
            == sum(
                size
                for table in (database.analyses, database.parts)
                for (size,) in run(sa.select(table.c.size))
            )
        )
        assert analyses.save(large()) == stored[0]
        analyses.keep_link(stored[0])
        assert stock_zip(analyses.load(stored[0]).stock)
        assert analyses.load(analyses.save(analyses.default())) == analyses.default()
    with caps.charged_to(ELSEWHERE):
        if variable == "GERMON_MAX_ADDRESS_MB":
            assert analyses.load(analyses.save(large(5.0))) == large(5.0)
        else:
            with pytest.raises(StoreFullError):
                analyses.save(large(5.0))


def test_one_network_cannot_fill_the_cache_with_uploads(monkeypatch):
    monkeypatch.setenv("GERMON_MAX_ADDRESS_UPLOADS_MB", "1")
    with caps.charged_to(ROOM):
        key = uploads.hold(b"a" * 600_000, "a.csv")
        assert uploads.hold(b"a" * 600_000, "a.csv") == key
        with pytest.raises(StoreFullError, match="uploads"):
            uploads.hold(b"b" * 600_000, "b.csv")
    assert get_store().get_result(f"upload-{key}")
    with caps.charged_to(ELSEWHERE):
        uploads.hold(b"c" * 600_000, "c.csv")
    run(database.results.update().values(used=database.results.c.used - store.UPLOAD_SECONDS - 1))
    with caps.charged_to(ROOM):
        uploads.hold(b"b" * 600_000, "b.csv")
    assert len(run(database.results.select())) == 2


def test_the_addresses_of_one_subscriber_count_as_one():
    assert (
        caps.network_of("2001:db8::1") == caps.network_of("2001:db8::2") != caps.network_of("2001:db8:0:1::1")
    )
    assert caps.network_of("::ffff:192.0.2.1") == ROOM != ELSEWHERE


def test_a_network_gets_a_burst_and_then_its_rate(monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 0.0)
    monkeypatch.setattr(rates, "time", clock)
    cap = rates.RateCap(5)
    assert [cap.delay(ROOM) for _ in range(51)] == [*[0] * 50, 0.2]
    assert cap.delay(ELSEWHERE) == 0
    clock.monotonic = lambda: 1.0
    assert [cap.delay(ROOM) for _ in range(6)] == [*[0] * 5, 0.2]
    assert not any(rates.RateCap(0).delay(ROOM) for _ in range(3))


def test_past_its_rate_a_network_is_told_to_wait_but_health_is_answered(monkeypatch):
    import flask

    from pages import web

    monkeypatch.setattr(rates, "time", SimpleNamespace(monotonic=lambda: 0.0))
    server = flask.Flask(__name__)
    server.add_url_rule("/<page>", view_func=lambda page: json.dumps(caps.current_network()))
    server.wsgi_app = web._capped(server.wsgi_app, rates.RateCap(1))

    def get(path):
        return server.test_client().get(path, environ_base={"REMOTE_ADDR": "192.0.2.1"})

    assert [json.loads(get("/data").text) for _ in range(10)] == [ROOM] * 10
    assert (get("/data").status_code, get("/data").headers["Retry-After"]) == (429, "1")
    assert get("/health").status_code == 200
