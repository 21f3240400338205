import os
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
import sqlalchemy as sa

from assessment.errors import InputError
from assessment.service.storage import database, store
from assessment.service.storage.store import Store, get_store


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("GERMON_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("GERMON_DATABASE_URL", raising=False)


def saved_row():
    with get_store().engine.connect() as connection:
        return connection.execute(database.analyses.select()).one()


def let_days_pass(days):
    with get_store().engine.begin() as connection:
        connection.execute(
            database.analyses.update().values(opened=database.analyses.c.opened - days * 86400)
        )


def test_an_analysis_is_read_back_by_another_store():
    get_store().put_analysis("a", '{"name": "germon é"}')
    assert Store(get_store().engine.url).get_analysis("a") == '{"name": "germon é"}'
    assert get_store().get_analysis("unknown") is None


def test_saving_again_leaves_an_analysis_kept():
    get_store().put_analysis("a", "{}")
    first = saved_row()
    get_store().keep_analysis("a")
    get_store().put_analysis("a", "{}")
    assert not first.kept
    assert saved_row().kept
    assert saved_row().created == first.created


def test_a_result_is_cached_replaced_and_dropped():
    cache = get_store()
    cache.put_result("r", b"old")
    cache.put_result("r", b"\x00\xff")
    assert cache.get_result("r")
    assert cache.get_result("r") == b"\x00\xff"
    cache.drop_result("r")
    assert not cache.get_result("r")
    assert cache.get_result("r") is None


def test_the_least_recently_used_result_goes_first(monkeypatch):
    monkeypatch.setenv("GERMON_CACHE_MB", "1")
    monkeypatch.setattr(store, "TOUCH_SECONDS", 0)
    cache = get_store()
    for key in "abc":
        cache.put_result(key, bytes(300_000))
    cache.get_result("a")
    cache.put_result("d", bytes(300_000))
    assert [key for key in "abcd" if cache.get_result(key)] == ["a", "c", "d"]


def test_a_result_in_use_outlasts_a_flood_that_fills_the_cache_in_twenty_seconds(monkeypatch):
    monkeypatch.setenv("GERMON_CACHE_MB", "1")
    clock = SimpleNamespace(time=lambda: 0)
    monkeypatch.setattr(store, "time", clock)
    cache = get_store()
    cache.put_result("in use", b"draws")
    for second in range(1, 70):
        clock.time = lambda now=second: now
        cache.put_result(f"flood {second}", bytes(50_000))
        assert cache.get_result("in use")
    assert not cache.get_result("flood 40")


def test_a_result_larger_than_the_cache_can_still_be_collected(monkeypatch):
    monkeypatch.setenv("GERMON_CACHE_MB", "1")
    get_store().put_result("large", bytes(2_000_000))
    assert get_store().get_result("large")


def test_reading_what_was_just_used_writes_nothing():
    cache = get_store()
    statements = []
    cache.put_analysis("a", "{}")
    cache.put_result("r", b"1")
    sa.event.listen(cache.engine, "before_cursor_execute", lambda *call: statements.append(call[2]))
    cache.get_analysis("a")
    cache.get_result("r")
    assert [statement.split()[0] for statement in statements] == ["SELECT", "SELECT"]


def test_many_may_open_a_new_database_together(tmp_path):
    url = f"sqlite:///{tmp_path / 'shared.sqlite'}"
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda key: Store(url).put_result(key, b"1"), "abcdef"))
    assert all(map(Store(url).get_result, "abcdef"))


def test_the_store_follows_the_environment(tmp_path, monkeypatch):
    first = get_store()
    assert get_store() is first
    monkeypatch.setenv("GERMON_HOME", str(tmp_path / "other"))
    assert get_store() is not first
    monkeypatch.setenv("GERMON_DATABASE_URL", f"sqlite:///{tmp_path / 'named.sqlite'}")
    get_store()
    assert (tmp_path / "named.sqlite").is_file()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="Forks.")
def test_no_connection_is_carried_over_a_fork():
    get_store().put_analysis("a", "{}")
    assert get_store().engine.pool.checkedin() == 1
    if (child := os.fork()) == 0:
        os._exit(get_store().engine.pool.checkedin())
    assert os.waitpid(child, 0)[1] == 0
    assert get_store().get_analysis("a") == "{}"


def test_a_newer_schema_is_refused():
    with get_store().engine.begin() as connection:
        connection.execute(database.versions.insert().values(version=database.SCHEMA_VERSION + 1))
    with pytest.raises(InputError, match="newer Germon"):
        Store(get_store().engine.url)


@pytest.mark.parametrize(
    ("variable", "setting"),
    [
        ("GERMON_CACHE_MB", "plenty"),
        ("GERMON_DATABASE_URL", "nonsense"),
        ("GERMON_DATABASE_URL", "sqlite:///{file}"),
        ("GERMON_HOME", "{file}"),
    ],
)
def test_a_bad_setting_is_named(variable, setting, tmp_path, monkeypatch):
    file = tmp_path / "notes.txt"
    file.write_text("Neither a folder nor a database.")
    monkeypatch.setenv(variable, setting.format(file=file))
    with pytest.raises(InputError, match=variable):
        get_store()


def test_unnamed_analyses_expire_and_named_ones_do_not(monkeypatch):
    for id in ("named", "unnamed", "reopened"):
        get_store().put_analysis(id, "{}")
    get_store().keep_analysis("named")
    let_days_pass(89)
    assert get_store().expire() == 0
    get_store().get_analysis("reopened")
    let_days_pass(2)
    assert get_store().expire() == 1
    assert [id for id in ("named", "unnamed", "reopened") if get_store().get_analysis(id)] == [
        "named",
        "reopened",
    ]
    let_days_pass(1000)
    monkeypatch.setenv("GERMON_EXPIRY_DAYS", "0")
    assert get_store().expire() == 0


def test_links_from_a_store_of_schema_1_never_expire():
    get_store().put_analysis("old", "{}")
    with get_store().engine.begin() as connection:
        connection.execute(database.versions.update().values(version=1))
    Store(get_store().engine.url).put_analysis("new", "{}")
    let_days_pass(1000)
    assert Store(get_store().engine.url).expire() == 1
    assert get_store().get_analysis("old") == "{}"
