"""Every form of PostgreSQL URL reaches both store and queue, and no refusal shows a password."""

import socket
import traceback
from urllib.parse import quote

import psycopg
import pytest

from assessment.errors import InputError
from assessment.service.jobs.broker import open_broker
from assessment.service.storage.store import Store

PASSWORD = "sesame one@two%three+four/five?six#7:8"
AT = "127.0.0.1:{port}"


@pytest.fixture(scope="module")
def gaps(postgres):
    postgres.create_user("keeper", PASSWORD)
    with psycopg.connect(postgres.create_database("urls"), autocommit=True) as connection:
        connection.execute("GRANT ALL ON SCHEMA public TO keeper")
        connection.execute("CREATE SCHEMA apart AUTHORIZATION keeper")
    return {
        "port": postgres.port,
        "folder": postgres.folder,
        "escaped_folder": quote(postgres.folder, safe=""),
        "password": quote(PASSWORD, safe="+"),
    }


def assert_store_and_queue_work(url, home):
    store = Store(url)
    queue = open_broker(store.engine, home).storage
    store.put_result("key", url.encode())
    queue.enqueue(url.encode())
    assert store.get_result("key") == queue.dequeue() == url.encode()
    queue.close()
    store.engine.dispose()


@pytest.mark.parametrize(
    "url",
    [
        f"postgres://keeper:{{password}}@{AT}/urls",
        f"postgresql+psycopg://keeper:{PASSWORD}@{AT}/urls?connect_timeout=9",
        f"postgresql://{AT}/urls?user=keeper&password={{password}}&application_name=me@here",
        f"postgresql://keeper:{{password}}@{AT}?dbname=urls&options=-c statement_timeout=9000",
        "postgresql://keeper:{password}@/urls?host={folder}&port={port}",
        "postgresql://keeper:{password}@{escaped_folder}:{port}/urls",
        f"postgresql://keeper:{{password}}@{{escaped_folder}}:1,{AT}/urls?target_session_attrs=read-write",
    ],
)
def test_store_and_queue_take_the_url(url, gaps, tmp_path):
    assert_store_and_queue_work(url.format(**gaps), tmp_path)


def test_an_ipv6_address(gaps, tmp_path):
    try:
        socket.create_connection(("::1", gaps["port"])).close()
    except OSError:
        pytest.skip("This computer has no IPv6 loopback.")
    assert_store_and_queue_work("postgresql://keeper:{password}@[::1]:{port}/urls".format(**gaps), tmp_path)


def test_the_search_path_holds_the_tables_of_both(gaps, tmp_path):
    url = f"postgresql://keeper:{{password}}@{AT}/urls?options=-c%20search_path%3Dapart".format(**gaps)
    assert_store_and_queue_work(url, tmp_path)
    with psycopg.connect(url) as connection:
        tables = connection.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'apart'").fetchall()
    assert {("analyses",), ("huey_task",)} <= set(tables)


@pytest.mark.parametrize(
    ("url", "reason"),
    [
        (f"postgresql://keeper:sesame@{AT}/urls", "password authentication failed"),
        (f"postgresql://keeper:open@sesame@{AT}/urls", "password authentication failed"),
        (f"postgresql://keeper:sesame/sesame%zz@{AT}/urls", "password authentication failed"),
        (f"postgresql://keeper@{AT}/urls?password=sesame", "password authentication failed"),
        (f"postgresql://keeper@{AT}/urls?password=open&sesame", "not a PostgreSQL URL"),
        (f"postgresql://keeper:sesame@{AT}/urls?sslmod=require", "not a PostgreSQL URL"),
        (f"postgresql://keeper:sesame%ff@{AT}/urls", "not a PostgreSQL URL"),
        ("postgresql://127.0.0.1:sesame/urls", "not a PostgreSQL URL"),
        ("postgresql://keeper:sesame@[::1/urls", "not a PostgreSQL URL"),
        (f"postgresql://germon@{AT}/urls&password=sesame", "may quote the password"),
        (f"postgresql://germon@{AT}/urls?sslmode=disable;password=sesame", "may quote the password"),
        (f"postgresql://keeper%3Asesame@{AT}/urls", "may quote the password"),
        (f"postgresql:/keeper:sesame@{AT}/urls", "not a database address"),
        ("host=127.0.0.1 password=sesame", "not a database address"),
        ("mysql://127.0.0.1:sesame/urls", "not a database address"),
        ("sqlite://keeper:sesame@127.0.0.1/urls", "not a database address"),
    ],
)
def test_no_refusal_shows_the_password(url, reason, gaps):
    with pytest.raises(InputError, match=reason) as refusal:
        Store(url.format(**gaps))
    assert "sesame" not in "".join(traceback.format_exception(refusal.value))
